package flow

import "github.com/cellwright/cellwright/internal/plant"

// Summary is the size of a plant.
type Summary struct {
	Machines     int     `json:"machines"`
	Parts        int     `json:"parts"`
	TotalTraffic float64 `json:"total_traffic"`
}

// Summarise counts the machine types and the parts that any table names.
func Summarise(p *plant.Plant) Summary {
	parts := make(map[string]bool, len(p.Routings))
	for product := range p.EachProduct() {
		parts[product.Name] = true
	}
	for _, mark := range p.Matrix {
		parts[mark.Part] = true
	}
	delete(parts, "")
	return Summary{Machines: len(p.MachineNames()), Parts: len(parts), TotalTraffic: TotalTraffic(p)}
}
