package solve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// CurrencyFlag names the flag that labels money.
const CurrencyFlag = "currency"

// UnitOfObjective stands, in [Problem.Measures], for whatever unit the flags give the objective.
const UnitOfObjective design.Unit = "as the objective"

// Minimising is a [Problem.Objective] that no flag changes.
func Minimising(unit design.Unit) func(Params) design.Measure {
	return func(Params) design.Measure { return design.Measure{Unit: unit, Sense: Minimise} }
}

// ObjectiveMeasure describes the objective under some flags.
func (p *Problem) ObjectiveMeasure(params Params) design.Measure {
	var measure design.Measure
	if p.Objective != nil {
		measure = p.Objective(params)
	}
	measure.Key = design.ObjectiveKey
	return inCurrency(measure, params)
}

func inCurrency(measure design.Measure, params Params) design.Measure {
	rest, isMoney := strings.CutPrefix(string(measure.Unit), string(design.Money))
	if isMoney && params.Has(CurrencyFlag) {
		measure.Unit = design.Unit(params[CurrencyFlag] + rest)
	}
	return measure
}

// Describe gives one of the problem's solutions its facets and its measures.
func (p *Problem) Describe(params Params, solution design.Solution) design.Solution {
	solution.Facets = p.Facets
	solution.Measures = []design.Measure{p.ObjectiveMeasure(params)}
	for _, measure := range p.Measures {
		if measure.Unit == UnitOfObjective {
			measure.Unit = solution.Measures[0].Unit
		}
		if _, known := solution.Value(measure.Key); known {
			solution.Measures = append(solution.Measures, inCurrency(measure, params))
		}
	}
	return solution
}

// Rescore scores a design that was made for other data, as [Problem.Carry] says.
func (p *Problem) Rescore(request Request, d design.Design) (design.Solution, error) {
	solution, err := p.Carry(request, d)
	if err != nil {
		return design.Solution{}, err
	}
	return p.finish(request, solution), nil
}

// finish adds what every problem's solutions have, and no evaluator need supply.
func (p *Problem) finish(request Request, solution design.Solution) design.Solution {
	solution.Cells = design.Listed(solution.Cells)
	for _, cell := range solution.Cells {
		slices.SortFunc(cell.Parts, plant.CompareNames)
	}
	if p.Facets.WholeCentres {
		solution.Design = solution.WithOwnedCounts(request.Plant)
	}
	return p.Describe(request.Params, solution)
}

// ScoreDifferences names the flags by which one design would score differently under a
// and under b. Two objectives can be compared only if there are none.
func (p *Problem) ScoreDifferences(a, b Params) []string {
	a = p.scoring(a)
	b = p.scoring(b)
	var names []string
	for _, flag := range p.Flags {
		if flag.Scores && flag.valueIn(a) != flag.valueIn(b) {
			names = append(names, flag.Name)
		}
	}
	return names
}

func (p *Problem) scoring(params Params) Params {
	scoring := Params{}
	maps.Copy(scoring, params)
	if p.Scoring != nil {
		p.Scoring(scoring)
	}
	return scoring
}

// valueIn falls back on the default, which a question from before the flag was added does not hold.
func (f Flag) valueIn(params Params) string {
	if params.Has(f.Name) {
		return params[f.Name]
	}
	return f.Default
}

// inherit adds to a request's flags those that its --from version hands down, and says which they are.
func (p *Problem) inherit(request Request) (given Params, warnings []string) {
	given = Params{}
	maps.Copy(given, request.Params)
	inherited := Params{}
	for _, flag := range p.Flags {
		_, isGiven := given[flag.Name]
		honoured := flag.Algorithms == nil || slices.Contains(flag.Algorithms, request.Algorithm)
		differs := flag.valueIn(request.FromParams) != flag.Default
		if !isGiven && honoured && differs && slices.Contains(flag.InheritFrom, request.FromProblem) {
			inherited[flag.Name] = request.FromParams[flag.Name]
		}
	}
	if len(inherited) == 0 {
		return given, nil
	}
	maps.Copy(given, inherited)
	return given, []string{fmt.Sprintf("as for the --from design, this has %s", strings.Join(inherited.Args(), " "))}
}
