package edit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/solve"
)

// HighestLoad is the key of the figure that the editor adds to a problem's own: the highest utilisation of any machine.
const HighestLoad = "highest_utilisation"

// Score is what the evaluator says of a draft.
type Score struct {
	// Figures are the objective and the metrics. There are none if a breach leaves nothing to measure.
	Figures []Figure `json:"figures"`
	// Breaches are all the rules and limits that it breaks. It can be saved only if there is none.
	Breaches []Breach   `json:"breaches"`
	Machines []Standing `json:"machines"`
}

// Figure is one measure of a draft.
type Figure struct {
	design.Measure
	Value float64 `json:"value"`
	// Change is from the design that was opened, and nil if that has no such figure.
	Change *float64 `json:"change"`
}

// Breach is a broken rule or limit.
type Breach struct {
	Text string `json:"text"`
	Cell string `json:"cell,omitempty"`
	// Machines are those concerned, by their places in [Score.Machines].
	Machines []int `json:"machines"`
}

// Standing is how one machine fares in a draft.
type Standing struct {
	Type string `json:"machine"`
	Copy int    `json:"copy"`
	// Utilisation is that of all the machines of its type in its cell, and 0 if their capacity is not known.
	Utilisation float64 `json:"utilisation,omitempty"`
	Relocated   bool    `json:"relocated,omitempty"`
	From        string  `json:"from,omitempty"` // today's cell, if it has left that
	Bought      bool    `json:"bought,omitempty"`
	// Trips are those in a period between it and its like, and the cells that they have most to do with.
	Trips map[string]float64 `json:"trips,omitempty"`
}

// Score scores a draft.
func (e *Editor) Score(changes []Machine) (Score, error) {
	machines, sketch, err := e.sketch(changes)
	if err != nil {
		return Score{}, err
	}
	score := Score{Figures: []Figure{}, Breaches: []Breach{}, Machines: standings(machines, sketch)}
	if sketch.Scored {
		score.Figures = e.figuresOf(sketch)
		e.markChanges(score.Machines, machines, &sketch.Solution)
	}
	for _, breach := range sketch.Breaches {
		score.Breaches = append(score.Breaches, Breach{Text: InPlainWords(breach.Err.Error()), Cell: breach.Cell, Machines: concerned(breach, machines)})
	}
	return score, nil
}

// InPlainWords rewrites an evaluator's message for someone who has never seen a flag.
func InPlainWords(message string) string { return flagsInWords.Replace(message) }

var flagsInWords = strings.NewReplacer(
	"--max-cell-size is", "a cell may have at most",
	"--min-cell-size is", "a cell must have at least",
	"--max-family-size is", "a cell may have at most",
	"--min-family-size is", "a cell must have at least",
	"--max-cells is", "the most allowed is",
	"--max-moves is", "the most allowed is",
	"--budget is", "the budget is",
	"--machine-gap is", "the gap must be at least",
	"--keep-apart is", "the gap must be at least",
	"without --trip-cost", "with no cost for a trip",
)

// FiguresOf lists the objective and the metrics of a solution that its problem has described.
func FiguresOf(solution *design.Solution) []Figure {
	var figures []Figure
	for _, measure := range solution.Measures {
		value, _ := solution.Value(measure.Key)
		figures = append(figures, Figure{Measure: measure, Value: value})
	}
	return figures
}

func (e *Editor) figuresOf(sketch solve.Sketch) []Figure {
	figures := FiguresOf(new(e.task.Problem.Describe(e.task.Request.Params, sketch.Solution)))
	highest := 0.0
	for _, load := range sketch.Loads {
		highest = max(highest, load.Utilisation())
	}
	if highest > 0 {
		measure := design.Measure{Key: HighestLoad, Unit: design.Share, Sense: design.Minimise}
		figures = append(figures, Figure{Measure: measure, Value: solve.Tidy(highest)})
	}
	for i, figure := range figures {
		if k := slices.IndexFunc(e.unchanged.Figures, func(f Figure) bool { return f.Key == figure.Key }); k >= 0 {
			figures[i].Change = new(figure.Value - e.unchanged.Figures[k].Value)
		}
	}
	return figures
}

// mostPulls is how many cells a machine's trips are told for. More would not sway where to put it.
const mostPulls = 4

func standings(machines []Machine, sketch solve.Sketch) []Standing {
	utilisation := map[flow.Place]float64{}
	for _, load := range sketch.Loads {
		const digits = 1e4 // more than are ever shown
		utilisation[load.Place] = math.Round(load.Utilisation()*digits) / digits
	}
	slices.SortStableFunc(sketch.Pulls, func(a, b solve.Pull) int { return cmp.Compare(b.Trips, a.Trips) })
	trips := map[flow.Place]map[string]float64{}
	for _, pull := range sketch.Pulls {
		if trips[pull.Place] == nil {
			trips[pull.Place] = map[string]float64{}
		}
		if len(trips[pull.Place]) < mostPulls {
			trips[pull.Place][pull.Cell] = math.Ceil(solve.Tidy(pull.Trips))
		}
	}
	all := make([]Standing, len(machines))
	for i, m := range machines {
		place := flow.Place{Machine: m.Type, Cell: m.Cell}
		all[i] = Standing{Type: m.Type, Copy: m.Copy, Utilisation: utilisation[place], Trips: trips[place]}
	}
	return all
}

// markChanges says which machines are relocated and which are bought.
func (e *Editor) markChanges(all []Standing, machines []Machine, solution *design.Solution) {
	if e.facets.Building {
		for i, placement := range solution.Placements { // which are in the same order
			all[i].Relocated = placement.Relocated
			all[i].Bought = placement.Copy > e.task.Request.Plant.Machine(placement.Machine).Owned()
		}
		return
	}
	// Like machines in a cell cannot be told apart, so the marks go first to those that the draft has put there.
	mark := func(machineType, cell string, count int, set func(*Standing)) {
		for _, wantsEdited := range []bool{true, false} {
			for i := len(machines) - 1; i >= 0 && count > 0; i-- {
				isUnmarked := !all[i].Bought && !all[i].Relocated
				if machines[i].Type == machineType && machines[i].Cell == cell && isUnmarked && e.hasChangedCell(machines[i]) == wantsEdited {
					set(&all[i])
					count--
				}
			}
		}
	}
	for _, purchase := range solution.Purchases {
		mark(purchase.Machine, purchase.Cell, purchase.Count, func(s *Standing) { s.Bought = true })
	}
	for _, relocation := range solution.Relocations {
		mark(relocation.Machine, relocation.To, relocation.Count, func(s *Standing) {
			s.Relocated = true
			s.From = relocation.From
		})
	}
	e.callAddedOnesBought(all, machines)
}

// callAddedOnesBought exchanges marks within a type. Where it is both moved and bought, the evaluator may take any
// of the newcomers for the bought one at the same cost, but whoever is editing knows which they have added.
func (e *Editor) callAddedOnesBought(all []Standing, machines []Machine) {
	isAdded := func(i int) bool {
		_, isOpened := e.index[machines[i].which()]
		return !isOpened
	}
	for added := range all {
		if !all[added].Relocated || !isAdded(added) {
			continue
		}
		for i := range all {
			if all[i].Bought && all[i].Type == all[added].Type && !isAdded(i) {
				all[i].Bought, all[added].Bought = false, true
				all[i].Relocated, all[added].Relocated = true, false
				all[i].From, all[added].From = all[added].From, ""
				break
			}
		}
	}
}

func (e *Editor) hasChangedCell(m Machine) bool {
	i, isOpened := e.index[m.which()]
	return !isOpened || e.machines[i].Cell != m.Cell
}

// concerned finds the machines that a breach names, or else those of its cell.
func concerned(breach design.Breach, machines []Machine) []int {
	found := []int{}
	for i, m := range machines {
		inCell := breach.Cell != "" && m.Cell == breach.Cell
		isNamed := slices.ContainsFunc(breach.Machines, func(named design.Machine) bool {
			return named == m.which() || named == design.Machine{Type: m.Type} && (breach.Cell == "" || inCell)
		})
		if isNamed || len(breach.Machines) == 0 && inCell {
			found = append(found, i)
		}
	}
	return found
}
