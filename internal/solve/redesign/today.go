package redesign

// Today's shop is what every design is set against, and it must itself be a design. Where its work
// does not fit its machines, this file settles what it must buy, and whose limit must rise.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve/redesign/anneal"
	"github.com/cellwright/cellwright/internal/solve/redesign/shop"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	// shortSearch is the moves for routing a design that will be stored, and quickSearch those for
	// one of the many that a command compares.
	shortSearch = 20_000
	quickSearch = 300

	// mostMachines keeps a slip in a count or a time from filling the memory with cells.
	mostMachines = 20_000
)

func (in *instance) settleToday() error {
	in.provideForFixedWork()
	if err := in.checkScale(); err != nil {
		return err
	}
	in.shop = in.buildShop()
	if len(in.shop.Choices) > len(in.shop.Steps) {
		in.provideForOptions()
		if err := in.checkScale(); err != nil {
			return err
		}
	}
	pooled := slices.Clone(in.types)
	plan := in.fitByRaisingLimits(in.todayShop, in.todayStocks())
	settled := plan.Solution()
	in.todayPlan = settled
	if anneal.Route(plan, shortSearch) {
		in.todayPlan = plan.Solution()
	}
	in.warnOfCapacity(pooled)

	var err error
	in.today, err = in.count(in.todayDesign())
	in.restoreLimits(pooled)
	return err
}

// restoreLimits takes back the limits that rose only so that today's division of a type could be scored.
// The machines have the hours, so a design must keep to them, and today's shop is then no answer.
func (in *instance) restoreLimits(pooled []machineType) {
	for t := range in.types {
		if in.hasToday && in.types[t].utilisation > pooled[t].utilisation {
			in.types[t].utilisation = pooled[t].utilisation
			in.todayIsOverloaded = true
		}
	}
	if in.todayIsOverloaded {
		in.shop = in.buildShop()
	}
}

// provideForFixedWork sees to the types that cannot do, even pooled, the steps that have no other option.
func (in *instance) provideForFixedWork() {
	hours := make([][]float64, len(in.types))
	for j := range in.jobs {
		for step, options := range in.jobs[j].options {
			if len(options) > 1 {
				continue
			}
			t := options[0].machineType
			if hours[t] == nil {
				hours[t] = make([]float64, len(in.scenarios))
			}
			for scenario := range in.scenarios {
				hours[t][scenario] += in.jobs[j].hours(step, options[0], scenario)
			}
		}
	}
	for t := range in.types {
		machine := &in.types[t]
		if hours[t] == nil {
			continue
		}
		need := machine.need(slices.Max(hours[t]))
		switch {
		case workload.Machines(need) <= machine.Owned():
		case machine.Price.Stated:
			machine.forced = workload.Machines(need) - machine.Owned()
			machine.required = machine.forced
		default:
			machine.utilisation *= need / float64(machine.Owned())
		}
	}
}

func (in *instance) checkScale() error {
	total, largest := 0, 0
	held := func(t int) int { return in.types[t].Owned() + in.types[t].required }
	for t := range in.types {
		total += held(t)
		if held(t) > held(largest) {
			largest = t
		}
	}
	if total <= mostMachines {
		return nil
	}
	return fault.New("the shop would have %d machines, %d of them %s, and a redesign takes at most %d", total, held(largest), in.types[largest].Name, mostMachines).
		Fix("check that machine's count and capacity_hours, and the units of its times")
}

// provideForOptions does the same for the steps that have a choice. Limits rise only where buying
// cannot help. Then the purchases are cut back, the dearest type first, while the work still fits.
func (in *instance) provideForOptions() {
	pooledShop := func() *shop.Shop { return in.shop.Pooled() }
	counts := make([]int, len(in.types))
	for t := range counts {
		counts[t] = in.shop.Types[t].Least
	}
	plan := shop.NewPlan(pooledShop())
	if plan.Load(pooledStocks(counts), nil) < 0 && anneal.Route(plan, quickSearch) {
		return
	}

	var buyable []int
	for t := range in.types {
		if in.types[t].Price.Stated {
			buyable = append(buyable, t)
			counts[t] = shop.Unlimited
		}
	}
	plan = in.fitByRaisingLimits(pooledShop, pooledStocks(counts))
	for _, t := range buyable {
		counts[t] = max(in.shop.Types[t].Least, workload.Machines(plan.Peak(t, shop.Outside)))
	}
	slices.SortStableFunc(buyable, func(a, b int) int { return cmp.Compare(in.types[b].Price.Value, in.types[a].Price.Value) })
	picks := plan.Solution().Picks
	for _, t := range buyable {
		for cut := counts[t] - in.shop.Types[t].Least; cut > 0; {
			counts[t] -= cut
			if plan.Load(pooledStocks(counts), picks) < 0 && plan.Settle() {
				picks = plan.Solution().Picks
				cut = min(cut, counts[t]-in.shop.Types[t].Least)
			} else {
				counts[t] += cut
				cut /= 2
			}
		}
		in.types[t].required = counts[t] - in.types[t].Owned()
	}
	in.shop = in.buildShop()
}

func pooledStocks(counts []int) []shop.Stock {
	var stocks []shop.Stock
	for t, count := range counts {
		if count > 0 {
			stocks = append(stocks, shop.Stock{Type: t, Cell: shop.Outside, Count: count})
		}
	}
	return stocks
}

// fitByRaisingLimits routes the work on some machines. While it does not fit, the limits of the
// overloaded types rise, by ever larger steps. In the end each is only as high as its load.
func (in *instance) fitByRaisingLimits(shopNow func() *shop.Shop, stocks []shop.Stock) *shop.Plan {
	const firstRise = 0.002
	before := slices.Clone(in.types)
	plan := shop.NewPlan(shopNow())
	plan.Load(stocks, nil)
	if plan.Settle() || anneal.Route(plan, shortSearch) {
		return plan
	}
	for rise := firstRise; !plan.Fits(); rise *= 2 {
		for t := range in.types {
			if plan.Overloaded(t) {
				in.types[t].utilisation *= 1 + rise
			}
		}
		in.shop = in.buildShop()
		plan = shop.NewPlan(shopNow())
		plan.Load(stocks, nil)
		plan.Settle()
	}
	for t := range in.types {
		busiest := 0.0
		for _, cell := range plan.Where(t) {
			busiest = max(busiest, plan.Peak(t, cell)/float64(plan.Count(t, cell)))
		}
		if in.types[t].utilisation > before[t].utilisation {
			in.types[t].utilisation = max(before[t].utilisation, busiest*in.types[t].utilisation)
		}
	}
	picks := plan.Solution().Picks
	in.shop = in.buildShop()
	plan = shop.NewPlan(shopNow())
	plan.Load(stocks, picks)
	return plan
}

func (in *instance) todayShop() *shop.Shop {
	if in.hasToday {
		return in.shop
	}
	return in.shop.Pooled()
}

func (in *instance) todayStocks() []shop.Stock {
	var stocks []shop.Stock
	for t, machine := range in.shop.Types {
		held := machine.Owned + in.types[t].required
		if machine.Unchanged == nil && held > 0 {
			stocks = append(stocks, shop.Stock{Type: t, Cell: shop.Outside, Count: held})
		}
		for cell, count := range machine.Unchanged {
			if count > 0 {
				stocks = append(stocks, shop.Stock{Type: t, Cell: cell, Count: count})
			}
		}
	}
	return stocks
}

// todayDesign is today's shop by name. With no cells table, each work centre is a cell.
func (in *instance) todayDesign() design.Design {
	return in.name(in.todayPlan, func(t, cell int) string {
		if cell == shop.Outside {
			return in.types[t].Name
		}
		return in.cells[cell]
	})
}

// warnOfCapacity is given the types as they were before today's cells were considered.
func (in *instance) warnOfCapacity(pooled []machineType) {
	flag := in.params.Float("max-utilisation")
	var bought, overloaded, divided []string
	for t, machine := range in.types {
		if machine.required > 0 {
			bought = append(bought, fmt.Sprintf("%d of %s", machine.required, machine.Name))
		}
		limit := fmt.Sprintf("%s to %.1f%%", machine.Name, 100*machine.utilisation)
		switch {
		case pooled[t].utilisation > flag:
			overloaded = append(overloaded, limit)
		case machine.utilisation > flag:
			divided = append(divided, limit)
		}
	}
	over := fmt.Sprintf("%.4g%% of capacity", 100*flag)
	in.warnOf(bought, "the machines owned cannot do the work within "+over+", so today's shop too is charged with buying")
	in.warnOf(overloaded, "these machines are loaded beyond "+over+" and have no price, so their limit rises")
	if in.hasToday {
		in.warnOf(divided, "no way was found to share whole steps among today's cells within "+over+
			", so a design must mend that, and may cost more than today's shop, which loads")
	} else {
		in.warnOf(divided, "no way was found to fit the work within "+over+", so the limit rises")
	}
}
