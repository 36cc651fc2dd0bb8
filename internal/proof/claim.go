package proof

// From a plant's tables to a file. This only copies: what the tables mean is worked out by the check.

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// Claim is a question as it was put to a plant, and its answer.
type Claim struct {
	Plant    *plant.Plant
	Problem  string
	Flags    map[string]string // with their defaults filled in
	From     *design.Design    // the --from design, if there is one
	Solution *design.Solution  // nil claims that there is none
}

// NewFile puts a claim and its certificate in the form that is checked.
func NewFile(claim Claim, certificate Certificate) (*File, error) {
	p := claim.Plant
	f := &File{Format: Format, Goal: claim.Problem, Certificate: certificate}
	if err := f.readFlags(claim.Flags); err != nil {
		return nil, err
	}
	f.Data.Machines = p.MachineNames()
	if claim.Problem == Traffic {
		f.Data.addRoutes(p)
	} else {
		f.Goal = claim.Flags["objective"]
		f.Data.addIncidence(p)
	}
	f.Data.addRules(p)
	var homes design.Design
	if f.Limits.MaxMoves != nil {
		homes = wholeToday(p)
		if claim.From != nil {
			homes = *claim.From
		}
		f.Data.Homes = f.Data.cellsOf(homes)
	}
	if claim.Solution != nil {
		f.addDesign(claim.Solution, homes)
	}
	return f, nil
}

func (f *File) readFlags(flags map[string]string) (err error) {
	limits := &f.Limits
	for name, text := range flags {
		switch name {
		case "min-cell-size":
			limits.MinCellSize, err = strconv.Atoi(text)
		case "max-cell-size":
			limits.MaxCellSize, err = strconv.Atoi(text)
		case "max-cells":
			limits.MaxCells, err = strconv.Atoi(text)
		case "min-family-size":
			limits.MinFamilySize, err = strconv.Atoi(text)
		case "max-family-size":
			limits.MaxFamilySize, err = strconv.Atoi(text)
		case "max-moves":
			limits.MaxMoves = new(int)
			*limits.MaxMoves, err = strconv.Atoi(text)
		case "void-weight":
			f.VoidWeight, err = strconv.ParseFloat(text, 64)
		}
		if err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
	}
	return nil
}

func (d *Data) addRoutes(p *plant.Plant) {
	stated := func(n plant.Number) *float64 {
		if !n.Stated {
			return nil
		}
		return &n.Value
	}
	for _, product := range p.Products() {
		part := Part{Name: product.Name, Demand: stated(product.Demand), TransferBatch: stated(product.TransferBatch), CostFactor: stated(product.CostFactor)}
		for _, step := range product.Steps {
			part.Machines = append(part.Machines, step.Machine)
		}
		d.Parts = append(d.Parts, part)
	}
	for _, flow := range p.Flows {
		d.Flows = append(d.Flows, Flow(flow))
	}
}

func (d *Data) addIncidence(p *plant.Plant) {
	visits := map[string][]string{}
	for one := range p.Incidence() {
		visits[one.Part] = append(visits[one.Part], one.Machine)
	}
	for _, product := range p.Products() {
		d.Parts = append(d.Parts, Part{Name: product.Name, Machines: visits[product.Name]})
	}
}

func (d *Data) addRules(p *plant.Plant) {
	for _, rule := range p.Rules {
		if rule.Kind != plant.Inside { // which is about the floor
			d.Rules = append(d.Rules, Rule(rule))
		}
	}
	for _, feature := range p.Site {
		if feature.Kind == plant.Dock && slices.Contains(d.Machines, feature.Name) {
			d.Docks = append(d.Docks, feature.Name)
		}
	}
	if slices.ContainsFunc(d.Rules, func(rule Rule) bool { return rule.Kind == plant.Fixed }) {
		d.Today = d.cellsOf(wholeToday(p))
	}
}

// wholeToday is today's shop with each work centre in the first of the cells that hold most of it.
func wholeToday(p *plant.Plant) (whole design.Design) {
	today, _ := design.Today(p)
	most := map[string]int{}
	for _, cell := range today.Cells {
		for _, machine := range cell.Machines {
			most[machine] = max(most[machine], cell.Count(machine))
		}
	}
	seated := map[string]bool{}
	for _, cell := range today.Cells {
		kept := design.Cell{Name: cell.Name}
		for _, machine := range cell.Machines {
			if !seated[machine] && cell.Count(machine) == most[machine] {
				seated[machine] = true
				kept.Machines = append(kept.Machines, machine)
			}
		}
		if len(kept.Machines) > 0 {
			whole.Cells = append(whole.Cells, kept)
		}
	}
	return whole
}

// cellsOf leaves out the machines that the plant no longer has.
func (d *Data) cellsOf(shop design.Design) (cells []Cell) {
	gone := func(machine string) bool { return !slices.Contains(d.Machines, machine) }
	for _, cell := range shop.Cells {
		cells = append(cells, Cell{Name: cell.Name, Machines: slices.DeleteFunc(slices.Clone(cell.Machines), gone)})
	}
	return cells
}

// addDesign names each cell's home. The check counts the moves for itself, so a poor match could only make it fail.
func (f *File) addDesign(solution *design.Solution, homes design.Design) {
	f.Objective = new(solution.Objective)
	match, _ := design.Match(homes, solution.Design)
	for k, from := range solution.Cells {
		cell := Cell{Name: from.Name, Machines: slices.Clone(from.Machines)}
		if f.Goal != Traffic { // whose families have no bearing on its objective
			cell.Parts = slices.Clone(from.Parts)
		}
		if match[k] >= 0 {
			cell.Home = &match[k]
		}
		f.Design = append(f.Design, cell)
	}
}
