// Package model turns a plant and a design into a network of queues, which the simulator
// runs and the approximation solves. It learns where steps are done, and how long they
// take, from package flow. All times are working hours.
package model

import "github.com/cellwright/cellwright/internal/flow"

// Assumptions are what the tables do not say about a shop.
type Assumptions struct {
	PeriodHours        float64 // working hours in the period of the demand
	ArrivalVariability float64 // coefficient of variation of the time between a part's orders
	Variability        float64 // coefficient of variation of the time of a step
	MoveHours          float64 // for an order to pass between two cells
	FamilySetup        float64 // the share of a setup that is needed after an order of the same family
	Overlap            bool    // inside a cell, transfer batches do not wait for their order
}

// Shop is a network of queues. Nothing changes it once it is built, so threads may share it.
type Shop struct {
	Assumptions
	Stations []Station
	Parts    []Part   // those with a demand
	Visits   []Visit  // those of one part stand together, by rising Step
	Families []string // the name of the parts that have no family is empty
	Warnings []string // about what the tables lack
}

// Station is the like machines of one cell, which share a queue.
type Station struct {
	flow.Place
	Count     int
	Unlimited bool // a dock or a subcontractor with no capacity, where nothing waits

	// These count every setup in full, and are for an hour of the shop's time.
	OrderRate float64 // orders that arrive
	SetupLoad float64 // hours of setup that they bring
	RunLoad   float64 // hours of running that they bring
}

// Utilisation is the share of the time for which the machines are busy, if a share of all
// setup time is saved. It is infinite where there is work and no machine.
func (s Station) Utilisation(setupSaved float64) float64 {
	load := s.RunLoad + s.SetupLoad*(1-setupSaved)
	if s.Unlimited || load == 0 {
		return 0
	}
	return load / float64(s.Count)
}

// Name is how a sentence names the station.
func (s Station) Name() string {
	if s.Cell == "" {
		return s.Machine
	}
	return s.Machine + " in " + s.Cell
}

// Part is a stream of like orders.
type Part struct {
	Name      string
	OrderRate float64 // orders in an hour
	Family    int     // an index of Families
	// SetupGroup is equal for parts that save each other's setups. A part with no family is alone in its group.
	SetupGroup int
	Batches    int     // transfer batches in an order; 1 without overlap
	BatchShare float64 // the share of an order in each batch but the last
	First      []Branch
}

// Visit is a step of a part, in one of the places where it is done.
type Visit struct {
	Part       int
	Step       int // the index in the part's route
	Station    int
	OrderRate  float64
	SetupHours float64  // the mean for an order
	RunHours   float64  // the mean for a whole order
	Next       []Branch // none after the last step
}

// Branch is a way on to a visit.
type Branch struct {
	Visit   int
	Share   float64 // of the orders that come to the fork
	Passage Passage
}

// Passage is how an order gets to its next step.
type Passage int

// The passages.
const (
	AtOnce       Passage = iota // whole, and in no time
	BatchByBatch                // each transfer batch as soon as it is done
	BetweenCells                // whole, after MoveHours
)

// OrderRate is the number of orders that the shop receives in an hour.
func (s *Shop) OrderRate() float64 {
	total := 0.0
	for _, part := range s.Parts {
		total += part.OrderRate
	}
	return total
}

// MovesPerOrder is how often the mean order passes between two cells.
func (s *Shop) MovesPerOrder() float64 {
	moves := 0.0
	for _, visit := range s.Visits {
		for _, branch := range visit.Next {
			if branch.Passage == BetweenCells {
				moves += visit.OrderRate * branch.Share
			}
		}
	}
	return moves / s.OrderRate()
}

// OrdersAtWork is the mean number of orders that are on a machine or on the move.
func (s *Shop) OrdersAtWork() float64 {
	orders := s.OrderRate() * s.MovesPerOrder() * s.MoveHours
	for _, station := range s.Stations {
		load := station.SetupLoad + station.RunLoad
		if !station.Unlimited {
			load = min(load, float64(station.Count))
		}
		orders += load
	}
	return orders
}

// WithFamilySetup returns the same shop under another assumption about setups.
func (s *Shop) WithFamilySetup(share float64) *Shop {
	changed := *s
	changed.FamilySetup = share
	return &changed
}
