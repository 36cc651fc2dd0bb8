package engine

import "github.com/cellwright/cellwright/internal/sim/model"

// order is what a lot carries from step to step.
type order struct {
	part     *model.Part
	luck     stream
	released float64
	delays   Delays
}

// An order's first two random numbers serve its release, and each later pair one step.
const (
	gapDraw       = 0
	firstForkDraw = 1
)

func timeDraw(step int) int { return 2*step + 2 }
func forkDraw(step int) int { return 2*step + 3 }

// lot is an order at one step. It has at most one event ahead: the end of its move, or of the work in hand.
type lot struct {
	order
	slot   int
	state  lotState
	visit  *model.Visit
	wayOut *model.Branch // nil at the last step
	behind *lot          // in the queue
	ahead  *lot          // holds the batches that have gone on to the next step

	arrived int // transfer batches that have reached this step
	begun   int // those of them that are done or in hand

	runHours  float64 // for the whole order, with its luck
	wholeAt   float64 // when the last batch arrived
	startedAt float64 // when it last took a machine
	setUpAt   float64 // when its setup ended
}

type lotState uint8

const (
	starved lotState = iota // it has no batch to run
	queued
	working
	moving
)

func (r *Replication) newLot(of order) *lot {
	if len(r.spare) == 0 {
		if len(r.lots) == r.events.slots() {
			r.events.double()
		}
		added := &lot{slot: len(r.lots)}
		r.lots = append(r.lots, added)
		r.spare = append(r.spare, added)
	}
	l := r.spare[len(r.spare)-1]
	r.spare = r.spare[:len(r.spare)-1]
	l.order = of
	return l
}

func (r *Replication) discard(l *lot) {
	r.events.set(l.slot, never)
	r.spare = append(r.spare, l)
}

// release lets a part's next order into the shop.
func (r *Replication) release(index int) {
	part := &r.shop.Parts[index]
	source := &r.sources[index]
	source.released++
	luck := source.luck.child(source.released)
	r.releases.set(index, r.now+r.gaps.quantile(luck.uniform(gapDraw))/part.OrderRate)
	r.countOrders(+1)
	l := r.newLot(order{part: part, luck: luck, released: r.now})
	r.bindFor(l, choose(part.First, luck, firstForkDraw))
	r.deliver(l, part.Batches)
}

// choose takes one of the branches by their shares, and returns nil if there is none.
func choose(branches []model.Branch, luck stream, draw int) *model.Branch {
	switch len(branches) {
	case 0:
		return nil
	case 1:
		return &branches[0]
	}
	rest := luck.uniform(draw)
	for i := range branches {
		rest -= branches[i].Share
		if rest < 0 {
			return &branches[i]
		}
	}
	return &branches[len(branches)-1]
}

// bindFor readies a lot for its next step, which no batch has reached yet.
func (r *Replication) bindFor(l *lot, way *model.Branch) {
	l.visit = &r.shop.Visits[way.Visit]
	l.wayOut = choose(l.visit.Next, l.luck, forkDraw(l.visit.Step))
	l.state = starved
	l.ahead = nil
	l.arrived = 0
	l.begun = 0
}

// deliver brings batches to a lot's step. The lot takes a machine or queues, unless it has done so.
func (r *Replication) deliver(l *lot, batches int) {
	l.arrived += batches
	l.wholeAt = r.now
	if l.state != starved {
		return
	}
	at := &r.stations[l.visit.Station]
	if at.idle > 0 {
		r.start(l, at)
		return
	}
	l.state = queued
	at.enqueue(l)
	r.events.set(l.slot, never)
}

// start puts a lot on an idle machine.
func (r *Replication) start(l *lot, at *station) {
	alreadySet := at.takeMachine(l.part.SetupGroup)
	l.state = working
	l.startedAt = r.now
	if l.begun > 0 {
		r.runBatches(l, r.now)
		return
	}
	stretch := r.stepTime.quantile(l.luck.uniform(timeDraw(l.visit.Step)))
	setup := stretch * l.visit.SetupHours
	tally := &r.tally.Stations[l.visit.Station]
	tally.SetupHours += setup
	if alreadySet {
		tally.SavedHours += setup * (1 - r.shop.FamilySetup)
		setup *= r.shop.FamilySetup
	}
	l.runHours = stretch * l.visit.RunHours
	l.setUpAt = r.now + setup
	r.runBatches(l, l.setUpAt)
}

// runBatches takes in hand the next batch if it will go on alone, and otherwise all that have arrived.
func (r *Replication) runBatches(l *lot, from float64) {
	before := float64(l.begun) * l.part.BatchShare
	if l.sendsAhead() {
		l.begun++
	} else {
		l.begun = l.arrived
	}
	after := 1.0
	if l.begun < l.part.Batches {
		after = float64(l.begun) * l.part.BatchShare
	}
	r.events.set(l.slot, from+(after-before)*l.runHours)
}

func (l *lot) sendsAhead() bool { return l.wayOut != nil && l.wayOut.Passage == model.BatchByBatch }

// wake handles a lot's event.
func (r *Replication) wake(l *lot) {
	switch {
	case l.state == moving:
		l.state = starved
		r.deliver(l, l.part.Batches)
	case l.begun < l.part.Batches:
		r.finishBatches(l)
	default:
		r.finishStep(l)
	}
}

// finishBatches ends the work on batches that are not the order's last.
func (r *Replication) finishBatches(l *lot) {
	if l.begun < l.arrived {
		r.runBatches(l, r.now)
	} else {
		l.state = starved
		r.events.set(l.slot, never)
		r.leaveMachine(l)
	}
	if !l.sendsAhead() {
		return
	}
	if l.ahead == nil {
		l.ahead = r.newLot(l.order)
		r.bindFor(l.ahead, l.wayOut)
	}
	r.deliver(l.ahead, 1)
}

func (r *Replication) leaveMachine(l *lot) {
	at := &r.stations[l.visit.Station]
	at.returnMachine(l.part.SetupGroup)
	if at.first != nil {
		r.start(at.dequeue(), at)
	}
}

// finishStep ends the work on the order's last batch, and sends it on.
func (r *Replication) finishStep(l *lot) {
	r.recordDelays(l)
	r.leaveMachine(l)
	switch {
	case l.wayOut == nil:
		r.finishOrder(l)
	case l.ahead != nil:
		l.ahead.delays = l.delays
		r.deliver(l.ahead, 1)
		r.discard(l)
	case l.wayOut.Passage == model.BetweenCells && r.shop.MoveHours > 0:
		r.bindFor(l, l.wayOut)
		l.state = moving
		l.delays.Moving += r.shop.MoveHours
		r.events.set(l.slot, r.now+r.shop.MoveHours)
	default:
		r.bindFor(l, l.wayOut)
		r.deliver(l, l.part.Batches)
	}
}

// recordDelays counts the waiting and the setup that came after the last batch had arrived.
// From then on the lot cannot starve, so it has queued at most once.
func (r *Replication) recordDelays(l *lot) {
	onMachineAt := max(l.startedAt, l.wholeAt)
	waiting := onMachineAt - l.wholeAt
	l.delays.Waiting += waiting
	l.delays.Setup += max(0, l.setUpAt-onMachineAt)
	tally := &r.tally.Stations[l.visit.Station]
	tally.Orders++
	tally.WaitHours += waiting
}

func (r *Replication) finishOrder(l *lot) {
	r.countOrders(-1)
	r.tally.Families[l.part.Family].add(FamilyTally{Orders: 1, LeadHours: r.now - l.released, Delays: l.delays})
	r.discard(l)
}
