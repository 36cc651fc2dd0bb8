package proof

// What both problems share: the machines, the rules, and the limits on cells.
//
// Machines that the rules put in one cell make a unit, and the proof partitions the units. It is sound
// as long as every design that keeps the rules is among those partitions. The claimed design is
// held to each rule by name, apart from all that.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// nowhere is the unit, or the cell, of a machine that stands outside all cells.
const nowhere = -1

// shop is a file's machines, rules and limits. Machines and units go by their indices.
type shop struct {
	machines []string
	index    map[string]int
	shared   []bool
	rules    []Rule // only together, apart and pin

	unitOf []int    // of each machine
	size   []int    // the machines of each unit
	placed int      // the machines of all units
	apart  [][2]int // units that may not share a cell
	pinned []int    // a unit for each cell that the rules name

	minSize, maxSize int // machines in a cell
	maxCells         int
}

func newShop(f *File) (*shop, error) {
	machines, limits := f.Data.Machines, f.Limits
	if len(machines) > MostMachines {
		return nil, fmt.Errorf("there are %d machines, and the checker takes up to %d", len(machines), MostMachines)
	}
	if min(limits.MinCellSize, limits.MaxCellSize, limits.MaxCells, limits.MinFamilySize, limits.MaxFamilySize) < 0 {
		return nil, errors.New("a limit is negative")
	}
	s := &shop{machines: machines, index: plant.Index(machines), shared: make([]bool, len(machines))}
	if len(s.index) < len(machines) {
		return nil, errors.New("two machines have the same name")
	}
	if err := s.readRules(&f.Data); err != nil {
		return nil, err
	}
	s.formUnits()
	s.minSize = limits.MinCellSize
	if f.Goal == Traffic {
		s.minSize = max(1, s.minSize)
	}
	s.maxSize = lowered(len(machines), limits.MaxCellSize)
	s.maxCells = lowered(len(machines)+len(f.Data.Parts), limits.MaxCells)
	return s, nil
}

// lowered applies a maximum, of which 0 is none.
func lowered(all, most int) int { return min(all, cmp.Or(most, all)) }

// find returns the indices of some machines.
func (s *shop) find(names ...string) ([]int, error) {
	machines := make([]int, len(names))
	for i, name := range names {
		machine, known := s.index[name]
		if !known {
			return nil, fmt.Errorf("%.80q is not among the machines", name)
		}
		machines[i] = machine
	}
	return machines, nil
}

// readRules marks the shared machines, and pins each fixed one to today's cell.
func (s *shop) readRules(data *Data) error {
	shared := slices.Clone(data.Docks)
	var fixed []int
	for _, rule := range data.Rules {
		named := []string{rule.A}
		switch rule.Kind {
		case plant.Together, plant.Apart:
			named = append(named, rule.B)
			s.rules = append(s.rules, rule)
		case plant.Pin:
			s.rules = append(s.rules, rule)
		case plant.Shared, plant.Outside:
			shared = append(shared, rule.A)
		case plant.Fixed:
			fixed = append(fixed, s.index[rule.A])
		default:
			return fmt.Errorf("there is no rule %.40q", rule.Kind)
		}
		if _, err := s.find(named...); err != nil {
			return err
		}
	}
	outside, err := s.find(shared...)
	if err != nil {
		return err
	}
	for _, machine := range outside {
		s.shared[machine] = true
	}
	today, err := s.seat(data.Today)
	if err != nil {
		return fmt.Errorf("in today's shop, %w", err)
	}
	for _, machine := range fixed {
		if cell := today[machine]; cell != nowhere && !s.shared[machine] {
			s.rules = append(s.rules, Rule{Kind: plant.Pin, A: s.machines[machine], B: data.Today[cell].Name})
		}
	}
	return nil
}

// seat returns the index of each machine's cell.
func (s *shop) seat(cells []Cell) ([]int, error) {
	cellOf := slices.Repeat([]int{nowhere}, len(s.machines))
	for k, cell := range cells {
		machines, err := s.find(cell.Machines...)
		if err != nil {
			return nil, err
		}
		for _, machine := range machines {
			if cellOf[machine] != nowhere {
				return nil, fmt.Errorf("%.80q is listed twice", s.machines[machine])
			}
			cellOf[machine] = k
		}
	}
	return cellOf, nil
}

// formUnits joins the machines that are together, or pinned to one cell. A rule that names a shared machine joins and parts nothing.
func (s *shop) formUnits() {
	var joined, parted [][2]int
	var pinned []int
	firstPinned := map[string]int{}
	for _, rule := range s.rules {
		a, b := s.index[rule.A], s.index[rule.B]
		switch {
		case s.shared[a], rule.Kind != plant.Pin && s.shared[b]:
		case rule.Kind == plant.Together:
			joined = append(joined, [2]int{a, b})
		case rule.Kind == plant.Apart:
			parted = append(parted, [2]int{a, b})
		default:
			if _, named := firstPinned[rule.B]; !named {
				firstPinned[rule.B] = a
				pinned = append(pinned, a)
			}
			joined = append(joined, [2]int{a, firstPinned[rule.B]})
		}
	}
	s.unitOf = slices.Repeat([]int{nowhere}, len(s.machines))
	for _, machines := range classes(len(s.machines), joined) {
		if s.shared[machines[0]] {
			continue
		}
		for _, machine := range machines {
			s.unitOf[machine] = len(s.size)
		}
		s.size = append(s.size, len(machines))
		s.placed += len(machines)
	}
	for _, pair := range parted {
		s.apart = append(s.apart, [2]int{s.unitOf[pair[0]], s.unitOf[pair[1]]})
	}
	for _, machine := range pinned {
		s.pinned = append(s.pinned, s.unitOf[machine])
	}
}

// classes divides the numbers below n so that each pair is in one class. The classes are in the order of their first members.
func classes(n int, pairs [][2]int) (members [][]int) {
	neighbours := make([][]int, n)
	for _, pair := range pairs {
		neighbours[pair[0]] = append(neighbours[pair[0]], pair[1])
		neighbours[pair[1]] = append(neighbours[pair[1]], pair[0])
	}
	seen := make([]bool, n)
	for first := range n {
		if seen[first] {
			continue
		}
		seen[first] = true
		class := []int{first}
		for i := 0; i < len(class); i++ {
			for _, next := range neighbours[class[i]] {
				if !seen[next] {
					seen[next] = true
					class = append(class, next)
				}
			}
		}
		members = append(members, class)
	}
	return members
}

// cellsWithMachines is how many of them a design can have, by the machines alone. There must be a machine to place.
func (s *shop) cellsWithMachines() span {
	return span{
		least: max(len(s.pinned), int(ceilDiv(int64(s.placed), int64(s.maxSize)))),
		most:  min(len(s.size), s.placed/max(1, s.minSize)),
	}
}

// checkDesign holds the machines of a design to the rules and limits.
func (s *shop) checkDesign(design []Cell) error {
	cellOf, err := s.seat(design)
	if err != nil {
		return fmt.Errorf("in the design, %w", err)
	}
	for machine, cell := range cellOf {
		if s.shared[machine] != (cell == nowhere) {
			return fmt.Errorf("the design must place every machine but the shared ones, and %.80q is the exception", s.machines[machine])
		}
	}
	if len(design) > s.maxCells {
		return fmt.Errorf("the design has %d cells, and the limit is %d", len(design), s.maxCells)
	}
	named := map[string]bool{}
	for _, cell := range design {
		if named[cell.Name] {
			return fmt.Errorf("two cells of the design are called %.80q", cell.Name)
		}
		named[cell.Name] = true
		if size := len(cell.Machines); size < s.minSize || size > s.maxSize {
			return fmt.Errorf("cell %.80q has %d machines, and the limits are %d to %d", cell.Name, size, s.minSize, s.maxSize)
		}
	}
	for _, rule := range s.rules {
		if !s.keeps(rule, design, cellOf) {
			return fmt.Errorf("the design breaks the rule %s %.80q %.80q", rule.Kind, rule.A, rule.B)
		}
	}
	return nil
}

func (s *shop) keeps(rule Rule, design []Cell, cellOf []int) bool {
	cell := cellOf[s.index[rule.A]]
	if rule.Kind == plant.Pin {
		return cell != nowhere && design[cell].Name == rule.B
	}
	together := cell != nowhere && cell == cellOf[s.index[rule.B]]
	return together == (rule.Kind == plant.Together)
}
