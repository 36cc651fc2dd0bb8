package equipment

import (
	"cmp"
	"math"
	"slices"
)

// journal remembers what a plan was, so that a search can try a change and take it back.
type journal struct {
	changes   []change
	oldPieces []piece
	oldVisits []oldVisit
}

// change is a step that was set, and where its former pieces begin in oldPieces.
type change struct{ step, first int }

type oldVisit struct {
	job  int
	cost float64
}

// checkpoint is a state that [plan.rollBack] can return to, until the next [plan.commit].
type checkpoint struct {
	totals
	changes, visits int
}

func (p *plan) checkpoint() checkpoint {
	p.settle()
	return checkpoint{totals: p.totals, changes: len(p.changes), visits: len(p.oldVisits)}
}

// set replaces a step's pieces, in a way that can be taken back.
func (p *plan) set(s int, pieces ...piece) {
	p.changes = append(p.changes, change{step: s, first: len(p.oldPieces)})
	p.oldPieces = append(p.oldPieces, p.pieces[s]...)
	p.assign(s, pieces...)
}

// transfer moves some of a step's piece to another cell or choice.
func (p *plan) transfer(s, from int, to piece) {
	var buffer [8]piece
	pieces := append(buffer[:0], p.pieces[s]...)
	pieces[from].share -= to.share
	if pieces[from].share < crumb {
		to.share += pieces[from].share
		pieces = slices.Delete(pieces, from, from+1)
	}
	p.set(s, withPiece(pieces, to)...)
}

// rollBack restores the totals exactly, so trying a very dear change leaves no error in them.
func (p *plan) rollBack(to checkpoint) {
	for _, c := range slices.Backward(p.changes[to.changes:]) {
		p.reload(c.step, p.oldPieces[c.first:])
		p.oldPieces = p.oldPieces[:c.first]
	}
	p.changes = p.changes[:to.changes]
	for _, old := range slices.Backward(p.oldVisits[to.visits:]) {
		p.visits[old.job] = old.cost
	}
	p.oldVisits = p.oldVisits[:to.visits]
	for _, job := range p.unsettled {
		p.changed[job] = false
	}
	p.unsettled = p.unsettled[:0]
	p.totals = to.totals
}

// commit forgets the way back.
func (p *plan) commit() {
	p.changes = p.changes[:0]
	p.oldPieces = p.oldPieces[:0]
	p.oldVisits = p.oldVisits[:0]
}

// score orders plans: first by how far they break the limits, and then by cost.
type score struct {
	excess int
	cost   float64
}

var worstScore = score{excess: math.MaxInt}

func (a score) better(b score) bool {
	return cmp.Or(cmp.Compare(a.excess, b.excess), cmp.Compare(a.cost, b.cost)) < 0
}

func (p *plan) score() score {
	p.settle()
	return score{p.excess, p.cost}
}

// try returns the score after a change, and takes the change back.
func (p *plan) try(change func()) score {
	before := p.checkpoint()
	change()
	after := p.score()
	p.rollBack(before)
	return after
}

// bestChoice returns the piece for a whole step in a cell that adds the least.
func (p *plan) bestChoice(s, cell int) (best piece, least score) {
	least = worstScore
	for k := range p.steps[s].choices {
		x := wholePiece(cell, k)
		if after := p.try(func() { p.set(s, x) }); after.better(least) {
			best, least = x, after
		}
	}
	return best, least
}
