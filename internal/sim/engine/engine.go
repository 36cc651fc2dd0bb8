// Package engine runs one replication of a shop, event by event.
//
// Each part's orders are released at gamma-distributed gaps. At each step an order joins the
// queue of a station, first come first served, takes one machine, sets it up and runs. One
// gamma-distributed factor stretches both the setup and the run.
//
// Under overlap an order is at several steps at once, with a lot at each. A lot queues when its
// first transfer batch arrives, and keeps its machine for as long as it has batches to run. If
// it runs out, the machine takes other work, and the lot queues again with its next batch. It
// is set up only once, so overlap changes no machine's load.
package engine

import (
	"context"
	"errors"
	"math"

	"github.com/cellwright/cellwright/internal/sim/model"
)

const (
	// MostLots bounds a replication's memory, at about 50 MB. No shop that keeps up holds so many orders.
	MostLots = 1 << 18

	// eventsBetweenChecks of the context take about a millisecond.
	eventsBetweenChecks = 1 << 14
)

// ErrFlooded says that orders have piled up beyond any shop that keeps up.
var ErrFlooded = errors.New("orders pile up without end")

// Engine starts replications of one shop. It is safe for concurrent use.
type Engine struct {
	shop     *model.Shop
	gaps     *gamma
	stepTime *gamma
}

// New prepares to simulate a shop.
func New(shop *model.Shop) *Engine {
	return &Engine{shop: shop, gaps: newGamma(shop.ArrivalVariability), stepTime: newGamma(shop.Variability)}
}

// Replication is one history of a shop, which starts empty.
type Replication struct {
	Engine
	now      float64
	sources  []source
	releases calendar // a slot for each part
	events   calendar // a slot for each lot
	lots     []*lot   // by slot
	spare    []*lot
	stations []station

	inShop    int     // orders
	countedTo float64 // the time up to which they are in the tally
	tally     Tally
}

// source releases the orders of one part.
type source struct {
	luck     stream
	released int
}

// Start begins a replication. With one seed and number, every shop gets the same orders.
func (e *Engine) Start(seed uint64, number int) *Replication {
	r := &Replication{
		Engine:   *e,
		sources:  make([]source, len(e.shop.Parts)),
		releases: newCalendar(len(e.shop.Parts)),
		events:   newCalendar(0),
		stations: make([]station, len(e.shop.Stations)),
	}
	luck := stream(seed).child(0).child(number)
	for i, part := range e.shop.Parts {
		// A part's first stream times its first order, and each later one belongs to an order.
		r.sources[i].luck = luck.named(part.Name)
		r.releases.set(i, e.gaps.residual(r.sources[i].luck.child(0))/part.OrderRate)
	}
	for i, described := range e.shop.Stations {
		r.stations[i] = station{idle: described.Count, remembers: e.shop.FamilySetup < 1}
		if described.Unlimited {
			r.stations[i] = station{idle: math.MaxInt}
		}
	}
	return r
}

// Advance runs on for so many hours, and returns what happened in them.
func (r *Replication) Advance(ctx context.Context, hours float64) (Tally, error) {
	r.tally = Tally{
		Hours:    hours,
		Families: make([]FamilyTally, len(r.shop.Families)),
		Stations: make([]StationTally, len(r.shop.Stations)),
	}
	end := r.now + hours
	for r.handleNextEvent(end) {
		r.tally.Events++
		if r.tally.Events%eventsBetweenChecks != 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return Tally{}, err
		}
		if len(r.lots) > MostLots {
			return r.tally, ErrFlooded
		}
	}
	r.now = end
	r.countOrders(0)
	return r.tally, nil
}

// handleNextEvent reports whether there was an event before the end.
func (r *Replication) handleNextEvent(end float64) bool {
	slot, due := r.events.earliest()
	part, releaseDue := r.releases.earliest()
	switch {
	case due <= releaseDue && due < end:
		r.now = due
		r.wake(r.lots[slot])
	case releaseDue < end:
		r.now = releaseDue
		r.release(part)
	default:
		return false
	}
	return true
}

// countOrders changes the number of orders in the shop.
func (r *Replication) countOrders(change int) {
	r.tally.OrderHours += float64(r.inShop) * (r.now - r.countedTo)
	r.countedTo = r.now
	r.inShop += change
}

// LongestQueue returns the index of the station at which most lots wait.
func (r *Replication) LongestQueue() int {
	longest := 0
	most := 0
	for i := range r.stations {
		length := 0
		for l := r.stations[i].first; l != nil; l = l.behind {
			length++
		}
		if length > most {
			longest = i
			most = length
		}
	}
	return longest
}
