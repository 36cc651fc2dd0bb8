package sim

// A redesign's --max-utilisation holds for every type of machine, in every scenario. A type that is
// over it even pooled is bought if it has a price, and otherwise keeps its load. So a lower limit
// may cost much, or do nothing, and this file works out which before it is advised.

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/workload"
)

const (
	// Limits are advised in twentieths, for the approximation deserves no finer ones.
	limitSteps = 20
	// leastLimit leaves every machine of the shop idle for half its time. A queue that needs less needs another remedy.
	leastLimit = 0.5
)

// Relief is what a lower limit on the loads would do for the crowded stations.
type Relief struct {
	// MaxUtilisation is the limit under which they would not queue so, leaving aside the Unrelieved
	// where it Helps.
	MaxUtilisation float64 `json:"max_utilisation"`
	// Helps is false if most of the waiting is at the Unrelieved.
	Helps bool `json:"helps"`
	// Unrelieved are the crowded types that are too busy even pooled and have no price, or need too low a limit.
	Unrelieved []string `json:"unrelieved"`
	// Purchases are the machines, of any type, that the limit would force beyond those of the design.
	Purchases []design.Purchase `json:"purchases"`
}

// pool is all the machines of one type that a design has.
type pool struct {
	count     int
	capacity  float64
	hours     float64 // with the demand for which the queues were estimated
	peakHours float64 // in the busiest scenario
}

func poolsOf(subject Subject, scenario string) (map[string]pool, error) {
	scenarios, err := subject.Plant.Scenarios(scenario)
	if err != nil {
		return nil, err
	}
	demanded, err := underScenario(subject.Plant, scenario)
	if err != nil {
		return nil, err
	}
	pools := poolLoads(flow.New(demanded, *subject.Design))
	work := flow.New(subject.Plant, *subject.Design)
	for _, forecast := range scenarios {
		for machine, under := range poolLoads(work.Under(forecast)) {
			pooled := pools[machine]
			pooled.peakHours = max(pooled.peakHours, under.hours)
			pools[machine] = pooled
		}
	}
	return pools, nil
}

func poolLoads(work *flow.Shop) map[string]pool {
	pools := map[string]pool{}
	for _, load := range work.Loads() {
		pooled := pools[load.Machine]
		pooled.count += load.Count
		pooled.capacity += load.Capacity
		pooled.hours += load.Hours
		pools[load.Machine] = pooled
	}
	return pools
}

func findRelief(subject Subject, scenario string, crowded []CrowdedStation) (Relief, error) {
	pools, err := poolsOf(subject, scenario)
	if err != nil {
		return Relief{}, err
	}
	relief := Relief{MaxUtilisation: 1, Unrelieved: []string{}, Purchases: []design.Purchase{}}
	lowest := 1.0
	var relieved, remaining float64 // orders that wait
	for _, station := range crowded {
		pooled := pools[station.Machine]
		limit := pooled.limitFor(station.tolerableLoad)
		lowest = min(lowest, limit)
		if pooled.canMeet(limit, subject.Plant.Machine(station.Machine)) {
			relieved += station.addedOrders
			relief.MaxUtilisation = min(relief.MaxUtilisation, limit)
			continue
		}
		remaining += station.addedOrders
		if !slices.Contains(relief.Unrelieved, station.Machine) {
			relief.Unrelieved = append(relief.Unrelieved, station.Machine)
		}
	}
	relief.Helps = relieved > remaining
	if !relief.Helps {
		relief.MaxUtilisation = lowest
		return relief, nil
	}
	for _, machine := range subject.Plant.Machines {
		if more := pools[machine.Name].shortAt(relief.MaxUtilisation); more > 0 && machine.Price.Stated {
			relief.Purchases = append(relief.Purchases, design.Purchase{Machine: machine.Name, Count: more, Cost: float64(more) * machine.Price.Value})
		}
	}
	return relief, nil
}

// limitFor is the limit on the busiest scenario that keeps a station to a load.
func (p pool) limitFor(load float64) float64 {
	steps := math.Floor(limitSteps * load * p.peakHours / p.hours)
	return min(max(steps, 1), limitSteps) / limitSteps
}

// canMeet reports whether a redesign would bring the type down to a limit, or to within a step of it.
func (p pool) canMeet(limit float64, machine plant.Machine) bool {
	if limit < leastLimit || p.capacity == 0 {
		return false
	}
	return machine.Price.Stated || p.shortAt(limit+1.0/limitSteps) <= 0
}

// shortAt is how many more machines the type needs under a limit.
func (p pool) shortAt(limit float64) int {
	if p.capacity == 0 {
		return 0
	}
	return workload.Machines(float64(p.count)*p.peakHours/(p.capacity*limit)) - p.count
}
