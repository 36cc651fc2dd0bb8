package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve"
)

// Part ranks a design's cells for one part, the best first.
type Part struct {
	Name  string  `json:"part"`
	Cell  *string `json:"cell"` // that the design gives it; nil for a new part
	Trips float64 `json:"part_trips"`
	Cells []Home  `json:"cells"`
}

// Home is how a part would fare in a cell, which then does every step of it that it can.
type Home struct {
	Cell         string   `json:"cell"`
	TripsOutside float64  `json:"trips_outside"` // between cells, by the best way through the others
	Steps        int      `json:"steps"`         // that the cell does
	Lacks        []string `json:"lacks"`         // the machines for which it must go to other cells

	// Of the machines that the part needs here, Tightest has the fewest hours to spare for it. SpareHours are
	// those that it has without the part, and nil if no capacity is known. Both are in the busiest scenario.
	Tightest   string   `json:"tightest"`
	Hours      float64  `json:"hours"`
	SpareHours *float64 `json:"spare_hours"`
	Fits       bool     `json:"fits"`

	Similar []Similar `json:"similar_parts"`
}

// Similar is a part of a cell. Its similarity is Jaccard's: the machines that both visit, over those that either does.
type Similar struct {
	Part       string  `json:"part"`
	Similarity float64 `json:"similarity"`
}

const mostSimilar = 3

// placing is what is known of a part and a design before any cell is tried.
type placing struct {
	plant     *plant.Plant
	product   plant.Product
	scenarios []plant.Scenario
	weight    float64                  // of one of its moves, over the scenarios
	choices   [][]choice               // for each step, the places that can do it
	spare     []map[flow.Place]float64 // by scenario: the hours that other parts leave, where the capacity is known
}

type choice struct {
	flow.Place
	runMinutes float64
}

// OfPart explains a part, which the solution need not know. maxUtilisation is the share of capacity that may be loaded.
func OfPart(p *plant.Plant, s *design.Solution, name string, maxUtilisation float64) (Part, error) {
	pl := placing{plant: p, scenarios: review.Scenarios(p, s)}
	machinesOf := map[string][]string{}
	for product := range p.EachProduct() {
		machinesOf[product.Name] = machineSet(product.Steps)
		if product.Name == name {
			pl.product = product
		}
	}
	if len(pl.product.Steps) == 0 {
		return Part{}, fault.NotFound("there is no routing for a part %q", name).Fix("check the name; for a new part, import it and give that revision as --on")
	}
	for _, scenario := range pl.scenarios {
		pl.weight += scenario.Weight * scenario.Part(pl.product.Part).Weight()
	}
	pl.findChoices(s)
	pl.findSpareHours(s, maxUtilisation)

	part := Part{Name: name, Trips: solve.Tidy(pl.weight), Cells: []Home{}}
	for _, cell := range s.Cells {
		home := pl.in(cell.Name)
		home.Similar = similarParts(name, cell.Parts, machinesOf)
		part.Cells = append(part.Cells, home)
		if slices.Contains(cell.Parts, name) {
			part.Cell = &cell.Name
		}
	}
	slices.SortStableFunc(part.Cells, compareHomes)
	return part, nil
}

// compareHomes puts first the cells that do any of the work, by their trips, and among equals those that have the hours.
func compareHomes(a, b Home) int {
	isFirst := func(x, y bool) int {
		switch {
		case x == y:
			return 0
		case x:
			return -1
		default:
			return 1
		}
	}
	return cmp.Or(isFirst(a.Steps > 0, b.Steps > 0), cmp.Compare(a.TripsOutside, b.TripsOutside), isFirst(a.Fits, b.Fits), cmp.Compare(b.Steps, a.Steps))
}

// findChoices lets a step choose among its operation's options only where the design's own steps did.
func (pl *placing) findChoices(s *design.Solution) {
	holdings := s.Holdings(pl.plant)
	for _, step := range pl.product.Steps {
		minutes := map[string]float64{}
		for _, option := range pl.plant.Options {
			if option.Operation == step.Operation && (s.Facets.Assignments || step.Machine == "") {
				minutes[option.Machine] = option.RunMinutes
			}
		}
		if len(minutes) == 0 {
			minutes[step.Machine] = step.RunMinutes.Value
		}
		var choices []choice
		for _, holding := range holdings {
			if runMinutes, can := minutes[holding.Type]; can {
				choices = append(choices, choice{flow.Place{Machine: holding.Type, Cell: holding.Cell}, runMinutes})
			}
		}
		if choices == nil { // a machine that the design does not know stands alone
			choices = []choice{{Place: flow.Place{Machine: cmp.Or(step.Machine, step.Operation)}}}
		}
		pl.choices = append(pl.choices, choices)
	}
}

func (pl *placing) findSpareHours(s *design.Solution, maxUtilisation float64) {
	others := *pl.plant
	others.Routings = slices.DeleteFunc(slices.Clone(others.Routings), func(r plant.Routing) bool { return r.Part == pl.product.Name })
	shop := flow.New(&others, s.Design)
	for _, scenario := range pl.scenarios {
		spare := map[flow.Place]float64{}
		for _, load := range shop.Under(scenario).Loads() {
			if load.Capacity > 0 {
				spare[load.Place] = maxUtilisation*load.Capacity - load.Hours
			}
		}
		pl.spare = append(pl.spare, spare)
	}
}

// in tries one cell.
func (pl *placing) in(cell string) Home {
	home := Home{Cell: cell, Lacks: []string{}, Fits: true}
	allowed := make([][]choice, len(pl.choices))
	here := map[int]choice{} // by step
	for step, choices := range pl.choices {
		inCell := slices.DeleteFunc(slices.Clone(choices), func(c choice) bool { return c.Cell != cell })
		if len(inCell) > 0 {
			here[step] = slices.MinFunc(inCell, func(a, b choice) int { return cmp.Compare(a.runMinutes, b.runMinutes) })
			allowed[step] = []choice{here[step]}
			continue
		}
		allowed[step] = choices
		if first := choices[0]; first.Cell != "" && !slices.Contains(home.Lacks, first.Machine) {
			home.Lacks = append(home.Lacks, first.Machine)
		}
	}
	home.Steps = len(here)
	home.TripsOutside = solve.Tidy(pl.weight * float64(fewestCrossings(allowed)))
	pl.findTightest(&home, here)
	return home
}

// fewestCrossings is the shortest path through the steps, where leaving a cell costs 1.
func fewestCrossings(allowed [][]choice) int {
	crossings := make([]int, len(allowed[0]))
	for step := 1; step < len(allowed); step++ {
		next := slices.Repeat([]int{math.MaxInt}, len(allowed[step]))
		for j, to := range allowed[step] {
			for i, from := range allowed[step-1] {
				soFar := crossings[i]
				if !from.SharesCell(to.Place) {
					soFar++
				}
				next[j] = min(next[j], soFar)
			}
		}
		crossings = next
	}
	return slices.Min(crossings)
}

func (pl *placing) findTightest(home *Home, here map[int]choice) {
	leastLeft := math.Inf(1)
	for i, scenario := range pl.scenarios {
		part := scenario.Part(pl.product.Part)
		hours := map[flow.Place]float64{}
		for step, routed := range pl.product.Steps {
			c, isHere := here[step]
			if !isHere {
				continue
			}
			hours[c.Place] += part.Hours(c.runMinutes, routed.SetupMinutes.Value)
			spare, known := pl.spare[i][c.Place]
			if left := spare - hours[c.Place]; known && left < leastLeft {
				leastLeft = left
				home.Tightest = c.Machine
				home.Hours = solve.Tidy(hours[c.Place])
				home.SpareHours = new(solve.Tidy(spare))
				home.Fits = left >= 0 || solve.Near(spare, hours[c.Place], solve.AgreementTolerance)
			}
		}
	}
}

// machineSet is what a routing visits, sorted. A step that names no machine counts by its operation.
func machineSet(steps []plant.Step) []string {
	machines := make([]string, len(steps))
	for i, step := range steps {
		machines[i] = cmp.Or(step.Machine, step.Operation)
	}
	slices.Sort(machines)
	return slices.Compact(machines)
}

func similarParts(name string, family []string, machinesOf map[string][]string) []Similar {
	own := machinesOf[name]
	similar := []Similar{}
	for _, other := range family {
		common := 0
		for _, machine := range machinesOf[other] {
			if _, found := slices.BinarySearch(own, machine); found {
				common++
			}
		}
		if other != name && common > 0 {
			either := len(own) + len(machinesOf[other]) - common
			similar = append(similar, Similar{Part: other, Similarity: solve.Tidy(float64(common) / float64(either))})
		}
	}
	slices.SortStableFunc(similar, func(a, b Similar) int { return cmp.Compare(b.Similarity, a.Similarity) })
	return similar[:min(len(similar), mostSimilar)]
}
