package tables

import (
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// knownNames are the names in the plant as it stands, and in the tables that the
// import has read so far. They are evidence of what a column holds. Few tables need
// them, so they are gathered only when first asked for.
type knownNames struct {
	waiting  []*plant.Plant
	routed   bool // whether any part has a routing
	machines map[string]bool
	parts    map[string]bool
	cells    map[string]bool
}

func newKnownNames(current *plant.Plant) *knownNames {
	known := &knownNames{machines: map[string]bool{}, parts: map[string]bool{}, cells: map[string]bool{}}
	if current != nil {
		known.add(current)
	}
	return known
}

func (k *knownNames) add(p *plant.Plant) {
	k.waiting = append(k.waiting, p)
	k.routed = k.routed || len(p.Routings) > 0
}

func (k *knownNames) gather() {
	for _, p := range k.waiting {
		for _, name := range p.MachineNames() {
			k.machines[name] = true
		}
		for product := range p.EachProduct() {
			k.parts[product.Name] = true
		}
		for _, seat := range p.Cells {
			k.cells[seat.Cell] = true
		}
	}
	k.waiting = nil
}

func (k *knownNames) isMachine(name string) bool {
	k.gather()
	return k.machines[name]
}

func (k *knownNames) isPart(name string) bool {
	k.gather()
	return k.parts[name]
}

func (k *knownNames) isCell(name string) bool {
	k.gather()
	return k.cells[name]
}

// areMachines reports whether most of the names are machines of the plant. Small
// numbers do not count, as they are also what steps and demands are.
func (k *knownNames) areMachines(names []string) bool {
	worded := slices.ContainsFunc(names, func(name string) bool { return !isNumberLike(name) })
	return worded && share(names, k.isMachine) >= most
}
