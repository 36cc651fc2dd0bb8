package design

import (
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
)

const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

// NameCells names the cells of d that have no name. A cell takes the name of its
// match in the reference design if that is free, and otherwise the first of A, B,
// … Z, AA, AB, … that neither design uses. The reference may be empty.
func NameCells(d, reference Design) {
	taken := map[string]bool{}
	for _, cell := range d.Cells {
		taken[cell.Name] = true
	}
	match, _ := Match(reference, d)
	for i, j := range match {
		if d.Cells[i].Name == "" && j >= 0 && !taken[reference.Cells[j].Name] {
			d.Cells[i].Name = reference.Cells[j].Name
			taken[d.Cells[i].Name] = true
		}
	}
	for _, cell := range reference.Cells {
		taken[cell.Name] = true
	}
	next := 0
	for i := range d.Cells {
		for d.Cells[i].Name == "" {
			if name := letters(next); !taken[name] {
				d.Cells[i].Name = name
			}
			next++
		}
	}
}

// letters counts as spreadsheets name their columns.
func letters(n int) string {
	last := alphabet[n%len(alphabet):][:1]
	if n < len(alphabet) {
		return last
	}
	return letters(n/len(alphabet)-1) + last
}

// SortCells puts the cells that people named first, in natural order, and then A, B, …, Z, AA.
func (d Design) SortCells() {
	slices.SortFunc(d.Cells, func(a, b Cell) int {
		switch {
		case isGenerated(a.Name) && !isGenerated(b.Name):
			return 1
		case !isGenerated(a.Name) && isGenerated(b.Name):
			return -1
		case isGenerated(a.Name) && len(a.Name) != len(b.Name):
			return len(a.Name) - len(b.Name)
		default:
			return plant.CompareNames(a.Name, b.Name)
		}
	})
}

// isGenerated reports whether [letters] could have made a name.
func isGenerated(name string) bool {
	const longest = 3 // enough for 18,278 cells
	return len(name) <= longest && strings.Trim(name, alphabet) == ""
}
