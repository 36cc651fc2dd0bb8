// Package solve is what the problems have in common: how one is posed, the
// budget that stops a search, the incumbent and bound that it leaves, and the
// checks between a search and a stored result.
//
// Each problem lives in a package below this one and is pure: no SQL, files or
// printing. Package catalog lists them.
package solve

import (
	"io"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Problem is one kind of question that can be asked of a plant.
type Problem struct {
	Name       string
	Summary    string
	Flags      []Flag
	Algorithms []Algorithm

	// Facets say what its designs decide.
	Facets design.Facets
	// Objective gives the unit and the sense of the objective under some flags. Its key is left empty.
	Objective func(Params) design.Measure
	// Scoring may spell out what absent flags mean, and drop those that the others make idle, before two
	// sets of flags are compared by [Flag.Scores]. It may be nil, and may change its argument.
	Scoring func(Params)
	// Measures describe every key of its solutions' Metrics and Objectives, in the order in which they are shown.
	Measures []design.Measure

	// Pose builds the instance. It runs when a run is queued as well as when it
	// is worked, so it is quick, and it refuses whatever is cheap to check.
	Pose func(Request) (Instance, error)

	// Carry scores a design that was made for other data: machines that the plant
	// has lost are dropped, and those that the design does not know stand alone.
	// It holds the design to no limit that its score does not need, and fails
	// where the design cannot serve the plant. Callers use [Problem.Rescore].
	Carry func(Request, design.Design) (design.Solution, error)
}

// Request is a problem as a user put it.
type Request struct {
	Plant     *plant.Plant
	Algorithm string // empty when designs are only evaluated
	Params    Params
	From      *design.Design // the design to start from, of any problem and revision

	// Pins are what [PinFlag] says. [Problem.Prepare] reads them.
	Pins []Pin

	// FromProblem and FromParams are the problem and the flags of the --from version. They are
	// known only when a question is first posed: see [Flag.InheritFrom].
	FromProblem string
	FromParams  Params
}

// Instance is a posed problem. Its methods may be called while a search runs.
type Instance interface {
	Terms() Terms

	// Evaluate checks a design against every rule and limit, fills in what
	// follows from it, and scores it. It shares no code with the search, does
	// not change its argument, and accepts the design that it returns.
	Evaluate(design.Design) (design.Solution, error)
}

// Completer is an [Instance] that can make the decisions which a hand-made design
// leaves open, such as the cells of its parts.
type Completer interface {
	Complete(design.Design) (design.Design, error)
}

// Modeller is an [Instance] that can write itself as an integer programme, in MPS.
type Modeller interface {
	Model() (io.WriterTo, error)
}

// Terms describe a posed problem.
type Terms struct {
	// Goal names the objective for people, with any parameter that changes its
	// value. [Problem.ScoreDifferences] tells whether two objectives can be compared.
	Goal  string
	Sense Sense
	// ProofScope says what "optimal" covers, where that is less than the whole problem.
	ProofScope string
	// Settled holds the flags that were absent and have been taken from the data.
	Settled  Params
	Warnings []string
}

// Sense says which of two objectives is the better.
type Sense = design.Sense

// The senses of an objective.
const (
	Minimise = design.Minimise
	Maximise = design.Maximise
	Pareto   = design.Pareto
)

// Algorithm is one way to solve a problem.
type Algorithm struct {
	Name      string
	Summary   string
	Node      string // the unit of work that --nodes counts
	Certifies bool   // it takes --certify
	run       func(Instance, *Search) Stop
}

// NewAlgorithm describes an algorithm for the instances of type I.
//
// run hands its designs and bounds to the [Search], and returns within a second
// of [Search.Spend] saying no. It returns [Proved] if no design is better than
// the best one offered, [Infeasible] if it has proved that there is none, and
// otherwise [Finished].
func NewAlgorithm[I Instance](name, summary, node string, run func(I, *Search) Stop) Algorithm {
	return Algorithm{Name: name, Summary: summary, Node: node, run: func(in Instance, s *Search) Stop { return run(in.(I), s) }}
}

// Algorithm looks one up by name.
func (p *Problem) Algorithm(name string) (Algorithm, error) {
	names := p.AlgorithmNames()
	i := slices.Index(names, name)
	if i < 0 {
		return Algorithm{}, fault.Usage("the %s problem has no algorithm %q", p.Name, name).
			Fix("choose one of %s", strings.Join(names, ", "))
	}
	return p.Algorithms[i], nil
}

// AlgorithmNames lists the problem's algorithms.
func (p *Problem) AlgorithmNames() []string {
	names := make([]string, len(p.Algorithms))
	for i, algorithm := range p.Algorithms {
		names[i] = algorithm.Name
	}
	return names
}
