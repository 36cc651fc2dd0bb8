package plant

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"
)

// Product is a part with its routing, which may be empty.
type Product struct {
	Part
	Steps []Step
}

// Products returns every part that the parts, routings or matrix table names,
// in natural order.
func (p *Plant) Products() []Product {
	products := make([]Product, 0, max(len(p.Parts), len(p.Routings)))
	index := make(map[string]int, cap(products))
	entry := func(name string) *Product {
		i, known := index[name]
		if !known {
			i = len(products)
			index[name] = i
			products = append(products, Product{Part: Part{Name: name}})
		}
		return &products[i]
	}
	for _, part := range p.Parts {
		entry(part.Name).Part = part
	}
	for _, routing := range p.Routings {
		entry(routing.Part).Steps = routing.Steps
	}
	for _, mark := range p.Matrix {
		if mark.Part != "" {
			entry(mark.Part)
		}
	}
	slices.SortFunc(products, func(a, b Product) int { return CompareNames(a.Name, b.Name) })
	return products
}

// MachineNames returns every machine that the machines, routings, options,
// flows, matrix or cells table names, in natural order.
func (p *Plant) MachineNames() []string {
	seen := map[string]bool{}
	for _, machine := range p.Machines {
		seen[machine.Name] = true
	}
	for _, routing := range p.Routings {
		for _, step := range routing.Steps {
			seen[step.Machine] = true
		}
	}
	for _, option := range p.Options {
		seen[option.Machine] = true
	}
	for _, flow := range p.Flows {
		seen[flow.From], seen[flow.To] = true, true
	}
	for _, mark := range p.Matrix {
		seen[mark.Machine] = true
	}
	for _, seat := range p.Cells {
		seen[seat.Machine] = true
	}
	delete(seen, "")
	return slices.SortedFunc(maps.Keys(seen), CompareNames)
}

// Machine returns the named row of the machines table, or one with nothing stated.
func (p *Plant) Machine(name string) Machine {
	i, found := slices.BinarySearchFunc(p.Machines, name, func(m Machine, name string) int {
		return strings.Compare(m.Name, name)
	})
	if !found {
		return Machine{Name: name}
	}
	return p.Machines[i]
}

// Index maps each name to its position.
func Index(names []string) map[string]int {
	index := make(map[string]int, len(names))
	for i, name := range names {
		index[name] = i
	}
	return index
}

// CompareNames is the natural order, in which M2 comes before M10. Names that
// differ only in leading zeros fall back on their bytes, so the order is total.
func CompareNames(a, b string) int {
	x, y := a, b
	for x != "" && y != "" {
		if !isDigit(x[0]) || !isDigit(y[0]) {
			if x[0] != y[0] {
				return cmp.Compare(x[0], y[0])
			}
			x, y = x[1:], y[1:]
			continue
		}
		var m, n string
		m, x = cutNumber(x)
		n, y = cutNumber(y)
		if order := cmp.Or(cmp.Compare(len(m), len(n)), strings.Compare(m, n)); order != 0 {
			return order
		}
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(a, b))
}

// cutNumber splits off the leading digits, less their leading zeros.
func cutNumber(s string) (digits, rest string) {
	end := 0
	for end < len(s) && isDigit(s[end]) {
		end++
	}
	return strings.TrimLeft(s[:end], "0"), s[end:]
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// EachProduct yields the parts of the parts and routings tables in key order,
// without the sorting that [Plant.Products] does.
func (p *Plant) EachProduct() iter.Seq[Product] {
	return func(yield func(Product) bool) {
		parts := p.Parts
		routings := p.Routings
		for len(parts)+len(routings) > 0 {
			var product Product
			if len(parts) > 0 && (len(routings) == 0 || parts[0].Name <= routings[0].Part) {
				product.Part = parts[0]
				parts = parts[1:]
			} else {
				product.Name = routings[0].Part
			}
			if len(routings) > 0 && routings[0].Part == product.Name {
				product.Steps = routings[0].Steps
				routings = routings[1:]
			}
			if !yield(product) {
				return
			}
		}
	}
}
