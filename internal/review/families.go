package review

import (
	"cmp"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

// Family is the work of one cell's parts, averaged over the scenarios by their weights.
type Family struct {
	Cell          string
	Parts         int
	Trips         float64  // of its parts, between any two places
	TripsOutside  float64  // those of them that are between cells
	TripsComplete float64  // those of the parts that leave their cell only for shared machines
	Hours         float64  // that its parts take, wherever they are worked
	Chief         []string // the few parts that make most trips
}

const chiefParts = 3

// Families has an entry for each of a solution's cells.
func Families(p *plant.Plant, s *design.Solution) []Family {
	families := make([]Family, len(s.Cells))
	for k, cell := range s.Cells {
		families[k] = Family{Cell: cell.Name, Parts: len(cell.Parts)}
	}
	familyOf := s.PartCells()
	shop := flow.New(p, s.Design)
	tripsOf := map[string]float64{}
	for _, scenario := range Scenarios(p, s) {
		for route := range shop.Under(scenario).Routes() {
			if k, placed := familyOf[route.Name]; placed {
				tripsOf[route.Name] += families[k].add(route, scenario.Weight)
			}
		}
	}
	for k, cell := range s.Cells {
		busiestFirst := slices.SortedStableFunc(slices.Values(cell.Parts), func(a, b string) int { return cmp.Compare(tripsOf[b], tripsOf[a]) })
		families[k].Chief = busiestFirst[:min(len(busiestFirst), chiefParts)]
	}
	return families
}

// add counts a part in one scenario, and returns its trips.
func (f *Family) add(route flow.Route, weight float64) (partTrips float64) {
	complete := true
	for _, step := range route.Steps {
		for _, stop := range step.Stops {
			f.Hours += weight * stop.Hours
			complete = complete && (stop.Cell == "" || stop.Cell == f.Cell)
		}
	}
	for move := range route.Moves() {
		trips := weight * move.Traffic
		partTrips += trips
		if move.LeavesCell() {
			f.TripsOutside += trips
		}
	}
	f.Trips += partTrips
	if complete {
		f.TripsComplete += partTrips
	}
	return partTrips
}

// CellDrift is what newer data do to one cell's family.
type CellDrift struct {
	Cell          string  `json:"cell"`
	PartsAdded    int     `json:"parts_added"`
	PartsRemoved  int     `json:"parts_removed"`
	PartsRerouted int     `json:"parts_rerouted"`
	DemandChanged int     `json:"parts_with_other_demand"`
	TripsBefore   float64 `json:"trips_before"` // of its parts, between cells
	TripsAfter    float64 `json:"trips_after"`
	HoursBefore   float64 `json:"hours_before"`
	HoursAfter    float64 `json:"hours_after"`
}

// DriftByCell rolls up the changes between two plants by the cells of a design, which was made for
// the one and has been carried over to the other. It leaves out the cells that nothing touches.
func DriftByCell(old *plant.Plant, made *design.Solution, current *plant.Plant, carried *design.Solution) []CellDrift {
	var drifts []CellDrift
	index := map[string]int{}
	of := func(cell string) *CellDrift {
		if _, known := index[cell]; !known {
			index[cell] = len(drifts)
			drifts = append(drifts, CellDrift{Cell: cell})
		}
		return &drifts[index[cell]]
	}
	for _, family := range Families(old, made) {
		of(family.Cell).TripsBefore = family.TripsOutside
		of(family.Cell).HoursBefore = family.Hours
	}
	for _, family := range Families(current, carried) {
		of(family.Cell).TripsAfter = family.TripsOutside
		of(family.Cell).HoursAfter = family.Hours
	}

	was, is := productsByName(old, made), productsByName(current, carried)
	for _, cell := range made.Cells {
		for _, part := range cell.Parts {
			of(cell.Name).countChange(was[part], is[part])
		}
	}
	for _, cell := range carried.Cells {
		for _, part := range cell.Parts {
			if len(was[part].Steps) == 0 && len(is[part].Steps) > 0 {
				of(cell.Name).PartsAdded++
			}
		}
	}
	return slices.DeleteFunc(drifts, func(d CellDrift) bool {
		parts := d.PartsAdded + d.PartsRemoved + d.PartsRerouted + d.DemandChanged
		return parts == 0 && d.TripsBefore == d.TripsAfter && d.HoursBefore == d.HoursAfter
	})
}

func (d *CellDrift) countChange(was, is plant.Product) {
	if len(was.Steps) > 0 && len(is.Steps) == 0 {
		d.PartsRemoved++
		return
	}
	if !slices.Equal(was.Steps, is.Steps) {
		d.PartsRerouted++
	}
	if was.Units() != is.Units() {
		d.DemandChanged++
	}
}

// productsByName gives each part the demand that a solution expects of it, over its scenarios.
func productsByName(p *plant.Plant, s *design.Solution) map[string]plant.Product {
	scenarios := Scenarios(p, s)
	products := make(map[string]plant.Product, len(p.Routings))
	for product := range p.EachProduct() {
		expected := 0.0
		for _, scenario := range scenarios {
			expected += scenario.Weight * scenario.Part(product.Part).Units()
		}
		product.Demand = plant.Some(expected)
		products[product.Name] = product
	}
	return products
}
