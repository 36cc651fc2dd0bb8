// Package rules turns a shop's rules into what a search over whole work centres needs:
// units of machines that move as one, and the pairs of units that may not share a cell.
package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

const remedy = "change or remove one of these rules"

// OnCells returns the rules that bear on which machines share a cell, as together, apart, pin and
// shared alone. A fixed machine is pinned to today's cell, and whatever takes no floor is shared.
// An inside rule is about the floor, and has no counterpart.
func OnCells(p *plant.Plant) []plant.Rule {
	var onCells []plant.Rule
	for _, rule := range p.Rules {
		if rule.Kind == plant.Together || rule.Kind == plant.Apart || rule.Kind == plant.Pin {
			onCells = append(onCells, rule)
		}
	}
	for _, machine := range design.SharedMachines(p) {
		onCells = append(onCells, plant.Rule{Kind: plant.Shared, A: machine})
	}
	return append(onCells, fixedAsPins(p)...)
}

// Compile refuses rules that plainly clash, by name. A maxSize of 0 means none.
func Compile(p *plant.Plant, machines []string, maxSize int) (*Units, error) {
	u := &Units{Shared: design.SharedMachines(p), unitOf: map[string]int32{}}
	index := plant.Index(machines)
	for _, rule := range p.Rules {
		if err := u.checkNames(rule, index); err != nil {
			return nil, err
		}
	}
	onCells := OnCells(p)
	u.group(machines, index, onCells)
	for _, members := range u.Machines {
		if maxSize > 0 && len(members) > maxSize {
			return nil, fault.New("the rules put %d machines in one cell, and a cell holds %d: %s", len(members), maxSize, fault.List(members)).
				Fix("raise --max-cell-size, or remove a together, pin or fixed rule")
		}
	}
	return u, u.separate(onCells)
}

func (u *Units) checkNames(rule plant.Rule, index map[string]int) error {
	var names []string
	switch rule.Kind {
	case plant.Together, plant.Apart:
		names = []string{rule.A, rule.B}
	case plant.Inside: // it is for the floor problem to check
	default:
		names = []string{rule.A}
	}
	needsCell := rule.Kind == plant.Together || rule.Kind == plant.Pin
	for _, name := range names {
		if _, known := index[name]; !known {
			return fault.New("the rule %q names %s, which is no machine of the plant", spell(rule), name).Fix("correct the name, or remove the rule")
		}
		if needsCell && slices.Contains(u.Shared, name) {
			return fault.New("%s is shared, and so in no cell, against the rule %q", name, spell(rule)).Fix(remedy)
		}
	}
	return nil
}

func spell(rule plant.Rule) string {
	return strings.TrimSpace(fmt.Sprint(rule.Kind, " ", rule.A, " ", rule.B))
}

// group makes a unit of the machines that are together, or pinned to one cell, directly or through others.
func (u *Units) group(machines []string, index map[string]int, rules []plant.Rule) {
	sets := newDisjointSets(len(machines))
	firstPinned := map[string]string{} // by cell
	for _, rule := range rules {
		switch rule.Kind {
		case plant.Together:
			sets.unite(index[rule.A], index[rule.B])
		case plant.Pin:
			firstPinned[rule.B] = cmp.Or(firstPinned[rule.B], rule.A)
			sets.unite(index[rule.A], index[firstPinned[rule.B]])
		}
	}
	unitOfSet := map[int]int32{}
	for i, machine := range machines {
		if slices.Contains(u.Shared, machine) {
			continue
		}
		unit, known := unitOfSet[sets.find(i)]
		if !known {
			unit = int32(len(u.Machines))
			unitOfSet[sets.find(i)] = unit
			u.Machines = append(u.Machines, nil)
		}
		u.Machines[unit] = append(u.Machines[unit], machine)
		u.unitOf[machine] = unit
		u.Count++
	}
}

// separate records the pins, and keeps apart what the rules and the pins to different cells do.
func (u *Units) separate(rules []plant.Rule) error {
	u.Pin = make([]string, len(u.Machines))
	u.Apart = make([][]int32, len(u.Machines))
	for _, rule := range rules {
		var err error
		switch rule.Kind {
		case plant.Apart:
			err = u.addApart(rule)
		case plant.Pin:
			err = u.addPin(rule)
		}
		if err != nil {
			return err
		}
	}
	for unit := range u.Apart {
		slices.Sort(u.Apart[unit])
		u.Apart[unit] = slices.Compact(u.Apart[unit])
	}
	return nil
}

func (u *Units) addApart(rule plant.Rule) error {
	a, inCell := u.unitOf[rule.A]
	b, alsoInCell := u.unitOf[rule.B]
	if !inCell || !alsoInCell {
		return nil // a shared machine is apart from all
	}
	if a == b {
		return fault.New("%s and %s must be apart, but other rules put them in one cell: %s", rule.A, rule.B, fault.List(u.Machines[a])).Fix(remedy)
	}
	u.keepApart(a, b)
	return nil
}

func (u *Units) addPin(rule plant.Rule) error {
	unit := u.unitOf[rule.A]
	switch u.Pin[unit] {
	case rule.B:
	case "":
		for other, cell := range u.Pin {
			if cell != "" {
				u.keepApart(unit, int32(other))
			}
		}
		u.Pin[unit] = rule.B
	default:
		return fault.New("the rules pin %s to both cell %s and cell %s", fault.List(u.Machines[unit]), u.Pin[unit], rule.B).
			Fix(remedy + "; a fixed machine counts as pinned to today's cell")
	}
	return nil
}

func (u *Units) keepApart(a, b int32) {
	u.Apart[a] = append(u.Apart[a], b)
	u.Apart[b] = append(u.Apart[b], a)
}

// disjointSets is union-find with path halving. Each element holds its parent.
type disjointSets []int

func newDisjointSets(n int) disjointSets {
	sets := make(disjointSets, n)
	for i := range sets {
		sets[i] = i
	}
	return sets
}

func (s disjointSets) find(i int) int {
	for s[i] != i {
		s[i] = s[s[i]]
		i = s[i]
	}
	return i
}

func (s disjointSets) unite(a, b int) { s[s.find(a)] = s.find(b) }
