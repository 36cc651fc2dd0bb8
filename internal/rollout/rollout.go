// Package rollout takes a shop from today to a design: in phases that each keep to a limit, and at
// last into the plant's own tables. It is pure.
package rollout

import (
	"fmt"
	"math"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/money"
)

// Limit is the most that one phase may do. What is nil is not limited.
type Limit struct {
	Budget   *float64 `json:"budget"`
	MaxMoves *int     `json:"max_moves"`
}

func (l Limit) allows(spent effort) bool {
	return (l.Budget == nil || spent.cost <= *l.Budget*(1+solve.RoundingTolerance)) && (l.MaxMoves == nil || spent.moves <= *l.MaxMoves)
}

// share is how much of the limit an effort takes.
func (l Limit) share(spent effort) float64 {
	share := 0.0
	if l.Budget != nil && spent.cost > 0 {
		share = spent.cost / *l.Budget
	}
	if l.MaxMoves != nil && spent.moves > 0 {
		share = max(share, float64(spent.moves)/float64(*l.MaxMoves))
	}
	return share
}

// Doubled allows twice as much.
func (l Limit) Doubled() Limit {
	if l.Budget != nil {
		l.Budget = new(2 * *l.Budget)
	}
	if l.MaxMoves != nil {
		l.MaxMoves = new(2 * *l.MaxMoves)
	}
	return l
}

// effort is what some actions take of a [Limit].
type effort struct {
	cost  float64
	moves int
}

func (e effort) plus(other effort) effort  { return effort{e.cost + other.cost, e.moves + other.moves} }
func (e effort) minus(other effort) effort { return effort{e.cost - other.cost, e.moves - other.moves} }

func (e effort) String() string {
	if e.moves == 1 {
		return fmt.Sprintf("1 move and an outlay of %.12g", e.cost)
	}
	return fmt.Sprintf("%d moves and an outlay of %.12g", e.moves, e.cost)
}

// Phase is one stage on the way, and the shop in which it ends.
type Phase struct {
	Number      int                 `json:"phase"`
	Relocations []design.Relocation `json:"relocations"`
	Purchases   []design.Purchase   `json:"purchases"`
	Outlay      float64             `json:"outlay"` // of this phase alone
	// YearlySaving is that of the shop at its end against today's, and nil if the design has no money.
	YearlySaving *float64 `json:"yearly_saving"`
	Trips        float64  `json:"trips"`        // between cells, in a period
	BrokenRules  []string `json:"broken_rules"` // until a later phase

	// Only the phases of a floor design have these: the metres in a period at its end, and the rigger's list.
	Metres *float64 `json:"metres,omitempty"`
	Steps  []Step   `json:"steps,omitempty"`
	// NarrowGaps are the pairs of machines that stand nearer than the machine gap until a later phase.
	NarrowGaps [][2]string `json:"narrow_gaps,omitempty"`

	Shop `json:"shop"`
}

// Plan is the phases of one design under one limit. Its JSON is stored.
type Plan struct {
	Limit
	Phases []Phase `json:"phases"`
}

// Shop is what stands where.
type Shop struct {
	Holdings   []design.Holding   `json:"holdings"`
	Placements []design.Placement `json:"placements,omitempty"` // in a building
}

// ShopOf is the shop in which a solution on a plant ends.
func ShopOf(p *plant.Plant, s *design.Solution) Shop {
	shop := Shop{Holdings: s.Holdings(p)}
	if s.Facets.Building {
		shop.Placements = s.Placements
	}
	return shop
}

// stages is how many parts [Ladder] aims to divide a design into.
const stages = 5

// Ladder is the limit under which a design's phases show what each further sum buys: a round fifth of its
// outlay, or of its moves if they cost nothing. It is false if there is too little to divide.
func Ladder(target *design.Solution) (Limit, bool) {
	var total effort
	dearest := 0.0
	actions := actionsOf(target)
	for _, action := range actions {
		total = total.plus(action.effort)
		dearest = max(dearest, action.cost)
	}
	switch {
	case len(actions) < 2:
		return Limit{}, false
	case target.HasMoney() && target.Metrics[money.Outlay] > 0:
		return Limit{Budget: new(roundUp(max(dearest, total.cost/stages)))}, true
	default:
		return Limit{MaxMoves: new(max(1, (total.moves+stages-1)/stages))}, true
	}
}

// roundUp keeps two significant digits.
func roundUp(x float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(x))-1)
	return solve.Tidy(math.Ceil(x/step) * step)
}
