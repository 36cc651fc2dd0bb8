package redesign

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
)

// buildShop states the problem in numbers, with only the named cells and no limits.
func (in *instance) buildShop() *shop.Shop {
	s := &shop.Shop{Scenarios: len(in.scenarios), Cells: len(in.cells), Named: len(in.cells), Limits: shop.NoLimits()}
	tripCost, runningCost := 1.0, 0.0
	if in.inMoney {
		runningCost = in.assumptions.PeriodsPerYear * in.assumptions.Annuity()
		tripCost = runningCost * in.assumptions.TripCost
	}
	for j := range in.jobs {
		in.addJob(s, j, tripCost, runningCost)
	}
	for _, entry := range in.plant.Flows {
		a, b := in.typeIndex[entry.From], in.typeIndex[entry.To]
		switch {
		case a == b || entry.Trips == 0:
		case in.types[a].shared || in.types[b].shared || !in.types[a].available() || !in.types[b].available():
			s.Constant += tripCost * entry.Trips
		default:
			s.Links = append(s.Links, shop.Link{A: a, B: b, Weight: tripCost * entry.Trips})
		}
	}
	for t := range in.types {
		s.Types = append(s.Types, in.numbersOf(t))
	}
	in.addRules(s)
	s.Index()
	if in.inMoney {
		in.allowPurchases(s)
	}
	return s
}

// addJob adds a job's steps, cut into strands.
func (in *instance) addJob(s *shop.Shop, index int, tripCost, runningCost float64) {
	j := &in.jobs[index]
	weight := 0.0
	for scenario, part := range j.demands {
		weight += in.scenarios[scenario].Weight * tripCost * part.Weight()
	}
	for step, options := range j.options {
		if step == 0 || !in.canMeet(j.options[step-1], options) {
			s.Strands = append(s.Strands, shop.Strand{First: len(s.Steps), Weight: weight, Part: index})
			if step > 0 {
				s.Constant += weight
			}
		}
		first := len(s.Choices)
		for _, o := range options {
			choice := shop.Choice{Type: o.machineType}
			for scenario := range in.scenarios {
				hours := j.hours(step, o, scenario)
				choice.Cost += in.scenarios[scenario].Weight * runningCost * hours * o.hourlyRate
				s.Needs = append(s.Needs, in.types[o.machineType].need(hours))
			}
			s.Choices = append(s.Choices, choice)
		}
		s.Steps = append(s.Steps, shop.Step{First: first, End: len(s.Choices)})
		s.Strands[len(s.Strands)-1].End = len(s.Steps)
	}
}

// canMeet reports whether two steps can be done in one place.
func (in *instance) canMeet(before, after []option) bool {
	for _, a := range before {
		for _, b := range after {
			if a.machineType == b.machineType || !in.types[a.machineType].shared && !in.types[b.machineType].shared {
				return true
			}
		}
	}
	return false
}

func (in *instance) numbersOf(t int) shop.Type {
	machine := &in.types[t]
	numbers := shop.Type{
		Owned:            machine.Owned(),
		Least:            machine.Owned() + machine.forced,
		Most:             machine.Owned() + machine.required,
		Outside:          machine.shared,
		RelocationOutlay: machine.RelocationCost.Value,
		PriceOutlay:      machine.Price.Value,
		Pin:              shop.Nowhere,
	}
	if in.inMoney {
		numbers.Relocation = numbers.RelocationOutlay
		numbers.Price = numbers.PriceOutlay
	}
	if machine.seats != nil {
		numbers.Today = make([]int, len(in.cells))
		for cell, name := range in.cells {
			numbers.Today[cell] = machine.seats[name]
		}
		numbers.Unchanged = slices.Clone(numbers.Today)
		numbers.Unchanged[slices.Index(in.cells, machine.mainCell())] += machine.required
	}
	return numbers
}

// mainCell is today's cell with most machines of the type, where today's shop puts those that it must buy.
func (m *machineType) mainCell() string {
	main := ""
	for cell, count := range m.seats {
		if main == "" || count > m.seats[main] || count == m.seats[main] && plant.CompareNames(cell, main) < 0 {
			main = cell
		}
	}
	return main
}

// addRules passes over those that name no type in a cell. Pose refuses them where they matter.
func (in *instance) addRules(s *shop.Shop) {
	for _, rule := range in.plant.Rules {
		a, knowsA := in.typeIndex[rule.A]
		b, knowsB := in.typeIndex[rule.B]
		if !knowsA || in.types[a].shared {
			continue
		}
		isPair := knowsB && a != b && !in.types[b].shared
		switch {
		case rule.Kind == plant.Fixed:
			s.Types[a].Fixed = true
		case rule.Kind == plant.Pin:
			s.Types[a].Pin = slices.Index(in.cells, rule.B)
		case rule.Kind == plant.Apart && isPair:
			s.Types[a].Apart = append(s.Types[a].Apart, b)
			s.Types[b].Apart = append(s.Types[b].Apart, a)
		case rule.Kind == plant.Together && isPair:
			s.Types[a].Together = append(s.Types[a].Together, b)
			s.Types[b].Together = append(s.Types[b].Together, a)
		}
	}
}

// allowPurchases lets each type that has a price be bought, up to a number beyond which one more
// cannot help. That is enough for each step to have machines of its own, besides those owned. A
// type with a together rule or a link may also be bought to stand idle beside another.
func (in *instance) allowPurchases(s *shop.Shop) {
	useful := make([]float64, len(s.Types))
	for choice := range s.Choices {
		useful[s.Choices[choice].Type] += max(1, math.Ceil(s.PeakNeed(choice)))
	}
	for t := range s.Types {
		machine := &s.Types[t]
		if !in.types[t].Price.Stated {
			continue
		}
		if len(machine.Together) > 0 || len(s.LinksOf[t]) > 0 {
			useful[t] = shop.Unlimited
		}
		machine.Most = max(machine.Most, int(min(shop.Unlimited, float64(machine.Owned)+useful[t])))
	}
}
