package equipment

// The proof climbs three relaxations, and stops at the first whose bound meets the incumbent: the
// linear bound, the model with all cells pooled, and the model with each cell its own. The last has
// enough cells for some best design, so its optimum is the problem's.
//
// Every model holds the incumbent or a design as good, so no bound may be above it. The bound that
// branch and cut ends with owes nothing to the incumbent, and is handed to the search as it is, like
// the finding that a model has no solution. If either contradicts a design, the run fails as a defect.

import (
	"math"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/lp"
)

const (
	// The simplex method's dense inverse copes with models up to this size.
	mostModelRows   = 1200
	mostModelShares = 60_000

	// pivotWorkPerNode makes a node about as much work as an annealer's move.
	pivotWorkPerNode = 1000

	// pooledNodes is all that the pooled model gets, since it can seldom give the proof.
	pooledNodes = 3_000_000

	// A model charges at most a multiple of the incumbent's cost for anything. Charging less only relaxes
	// it, and a cost that dwarfs the objective would drown it in rounding errors. But a small share of a
	// step may then look cheaper than it is, so if there is no proof, the multiple grows up to the last.
	firstCostCap = 10
	costCapStep  = 100
	lastCostCap  = 1e9
)

// prover is the state of one proof.
type prover struct {
	*solver
	spend func(work int) bool

	// matched is the least cost of a model's solution that the incumbent is taken to match (see polish.go).
	matched float64

	costCap float64 // as a multiple of the incumbent's cost
	capped  bool    // whether that changed the last model
}

func (s *solver) newProver(spend func(work int) bool) *prover {
	return &prover{solver: s, spend: spend, matched: math.Inf(1), costCap: firstCostCap}
}

// prove bounds the cost, as far as the budget and the models' size allow.
func (s *solver) prove(spend func(work int) bool) solve.Stop {
	p := s.newProver(spend)
	verdict := p.conclude(s.linearBound())
	if verdict == solve.Finished && s.enoughCells(s.bestCost()) > 1 {
		verdict = p.solvePooled()
	}
	for verdict == solve.Finished && !s.budget.Stopped() {
		costBefore := s.bestCost()
		verdict = p.solveWithCells(s.enoughCells(costBefore))
		// A model that gave no verdict is worth building again only with another cap on its costs.
		switch {
		case s.bestCost() < costBefore/2:
		case p.capped && p.costCap < lastCostCap:
			p.costCap *= costCapStep
		default:
			return verdict
		}
	}
	return verdict
}

// target is the cost that the bound must reach.
func (p *prover) target() float64 { return min(p.matched, p.bestCost()) }

// conclude records a lower bound, and says what follows from it.
func (p *prover) conclude(bound float64) solve.Stop {
	p.recordBound(bound)
	switch {
	case bound == math.Inf(1):
		return solve.Infeasible
	case closesGap(max(0, bound), p.target()):
		return solve.Proved
	default:
		return solve.Finished
	}
}

func (p *prover) recordBound(bound float64) {
	if p.search != nil {
		p.search.Bound(bound)
	}
}

func (p *prover) canSolve(cells int) bool {
	const rowsOfACell = 2 // besides those of its slots
	return !p.budget.Stopped() &&
		len(p.steps)+cells*(len(p.Types)+rowsOfACell) <= mostModelRows &&
		cells*p.choiceCount() <= mostModelShares
}

// newBrancher sets up branch and cut on a model, within some nodes of the budget.
func (p *prover) newBrancher(m *model, nodes int) *lp.Brancher {
	dearest := p.costCap * p.bestCost()
	p.capped = false
	for j, c := range m.Columns {
		if c.Cost > dearest && dearest > 0 {
			m.Columns[j].Cost = dearest
			p.capped = true
		}
	}
	return &lp.Brancher{
		Model:     &m.Model,
		Separate:  m.separate,
		Incumbent: p.target,
		Bound:     p.recordBound,
		Spend: func(work int) bool {
			cost := 1 + work/pivotWorkPerNode
			nodes -= cost
			return nodes > 0 && p.spend(cost)
		},
	}
}

// solvePooled finds the optimum of the pooled model, which is a design only if it fits one cell.
func (p *prover) solvePooled() solve.Stop {
	if !p.canSolve(1) {
		return solve.Finished
	}
	m := p.newModel(1, true)
	brancher := p.newBrancher(m, pooledNodes)
	reader := p.newReader(m, brancher)
	relaxed := math.Inf(1)
	brancher.Incumbent = func() float64 { return min(relaxed, p.target()) }
	brancher.Accept = func(x []float64) {
		relaxed = min(relaxed, m.costOf(x))
		reader.accept(x)
	}
	brancher.Solve()
	return p.conclude(brancher.LowerBound())
}

func (p *prover) solveWithCells(cells int) solve.Stop {
	if !p.canSolve(cells) {
		return solve.Finished
	}
	m := p.newModel(cells, false)
	brancher := p.newBrancher(m, math.MaxInt)
	reader := p.newReader(m, brancher)
	brancher.Accept = reader.accept
	brancher.Round = reader.round
	brancher.Solve()
	return p.conclude(brancher.LowerBound())
}
