package design

import (
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// CheckNames refuses cells that have no name, or the same one.
func (d Design) CheckNames() error {
	seen := map[string]bool{}
	for _, cell := range d.Cells {
		if cell.Name == "" || seen[cell.Name] {
			return fault.New("two cells are called %q", cell.Name).Fix("give each cell a name of its own")
		}
		seen[cell.Name] = true
	}
	return nil
}

// CheckOnce refuses lists that do not hold each of the names exactly once.
func CheckOnce(kind string, names []string, lists ...[]string) error {
	index := plant.Index(names)
	count := make([]int, len(names))
	var unknown, twice, missing []string
	for _, list := range lists {
		for _, name := range list {
			i, known := index[name]
			if !known {
				unknown = append(unknown, name)
				continue
			}
			count[i]++
			if count[i] == 2 {
				twice = append(twice, name)
			}
		}
	}
	for i, n := range count {
		if n == 0 {
			missing = append(missing, names[i])
		}
	}
	switch {
	case len(unknown) > 0:
		return fault.New("the plant has no such %s: %s", kind, fault.List(unknown)).Fix("correct the names, or remove their rows")
	case len(twice) > 0:
		return fault.New("a %s is in more than one cell: %s", kind, fault.List(twice)).Fix("keep one row for each")
	case len(missing) > 0:
		return fault.New("a %s is in no cell: %s", kind, fault.List(missing)).Fix("give each a row with its cell")
	}
	return nil
}

// MachineLists returns the machines of each cell, and then the shared ones.
func (d Design) MachineLists() [][]string {
	var lists [][]string
	for _, cell := range d.Cells {
		lists = append(lists, cell.Machines)
	}
	return append(lists, d.Shared)
}

// PartLists returns the parts of each cell.
func (d Design) PartLists() (lists [][]string) {
	for _, cell := range d.Cells {
		lists = append(lists, cell.Parts)
	}
	return lists
}

// CheckPartition refuses a design that does not have each of the machines once.
func (d Design) CheckPartition(machines []string) error {
	if err := d.CheckNames(); err != nil {
		return err
	}
	return CheckOnce("machine", machines, d.MachineLists()...)
}

// PartitionBreaches holds a partition to the plant's together, apart, pin and shared rules.
func (d Design) PartitionBreaches(p *plant.Plant) Breaches {
	var breaches Breaches
	shared := SharedMachines(p)
	for _, machine := range d.Shared {
		if !slices.Contains(shared, machine) {
			breaches.Add(BrokenRule("%s is in no cell, and no rule makes it shared", machine), "", machine)
		}
	}
	cellOf := d.MachineCells()
	for _, rule := range p.Rules {
		a, inCell := cellOf[rule.A]
		b, alsoInCell := cellOf[rule.B]
		together := inCell && alsoInCell && a == b
		switch {
		case rule.Kind == plant.Together && !together:
			breaches.Add(BrokenRule("%s and %s must be together", rule.A, rule.B), "", rule.A, rule.B)
		case rule.Kind == plant.Apart && together:
			breaches.Add(BrokenRule("%s and %s must be apart", rule.A, rule.B), "", rule.A, rule.B)
		case rule.Kind == plant.Pin && (!inCell || d.Cells[a].Name != rule.B):
			breaches.Add(BrokenRule("%s is pinned to cell %s", rule.A, rule.B), "", rule.A)
		}
	}
	for _, machine := range shared {
		if _, inCell := cellOf[machine]; inCell {
			breaches.Add(fault.New("%s is shared, and belongs in no cell", machine).Fix("leave its cell blank"), "", machine)
		}
	}
	return breaches
}

// CheckSize holds what a cell has of something to the limits that two flags set. A most of 0 means none.
func CheckSize(cell, things string, size, least, most int, flag string) error {
	switch {
	case most > 0 && size > most:
		return fault.New("cell %s has %d %s, and --max-%s is %d", cell, size, things, flag, most).Fix("split the cell, or raise the limit")
	case size < least:
		return fault.New("cell %s has %d %s, and --min-%s is %d", cell, size, things, flag, least).Fix("join it to another, or lower the limit")
	}
	return nil
}

// CheckCount holds the number of cells to --max-cells, of which 0 means none.
func (d Design) CheckCount(most int) error {
	if most > 0 && len(d.Cells) > most {
		return fault.New("there are %d cells, and --max-cells is %d", len(d.Cells), most).Fix("join some, or raise the limit")
	}
	return nil
}
