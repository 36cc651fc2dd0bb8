package sim

// Five lathes with one queue rarely all are busy. One lathe on its own, at the same load,
// mostly is. This file finds, by the queueing approximation alone, where a design pays for that.

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/sim/queueing"
)

const (
	// A wait is tolerable up to so many times the step itself. A lone machine reaches that at a
	// load of about 70%, where its queue begins to climb steeply.
	tolerableSteps = 2
	// It is also tolerable up to so many times the wait at the whole work centre, for dividing is then not to blame.
	tolerableGrowth = 1.5
	// loadSteps are the loads that are tried, in per cent.
	loadSteps = 100
)

// Crowding says where the divided work centres of a design will queue.
type Crowding struct {
	Stations []CrowdedStation `json:"stations"` // those that add most to the lead time come first
	// LeadTimeHours is the design's, and PooledHours what it would be if each type of machine had one queue.
	LeadTimeHours float64 `json:"lead_time_hours"`
	PooledHours   float64 `json:"pooled_lead_time_hours"`
	Relief
}

// CrowdedStation is a part of a divided work centre, at which orders wait far longer than at the whole.
type CrowdedStation struct {
	Cell            string  `json:"cell"`
	Machine         string  `json:"machine"`
	Count           int     `json:"count"`
	Utilisation     float64 `json:"utilisation"`
	WaitHours       float64 `json:"wait_hours"`
	PooledWaitHours float64 `json:"pooled_wait_hours"`

	addedOrders   float64 // that wait there, beyond those that would at the whole
	tolerableLoad float64
}

// FindCrowding looks at a design under the default assumptions, with the demand of a scenario
// unless that is empty. It returns nil if nothing queues, and if the tables or an overload allow no estimate.
func FindCrowding(subject Subject, scenario string) *Crowding {
	params, err := Parse(nil)
	if err != nil {
		return nil
	}
	params[ScenarioFlag] = scenario
	study, err := Prepare(subject, nil, params)
	if err != nil {
		return nil
	}
	network := queueing.Solve(study.Shop())
	crowding := &Crowding{LeadTimeHours: network.LeadTimeHours()}
	if math.IsInf(crowding.LeadTimeHours, 1) {
		return nil
	}
	crowding.PooledHours = crowding.LeadTimeHours
	for _, centre := range workCentres(network) {
		if len(centre.stations) > 1 {
			crowding.addDivided(network, centre)
		}
	}
	if len(crowding.Stations) == 0 {
		return nil
	}
	slices.SortStableFunc(crowding.Stations, func(a, b CrowdedStation) int { return cmp.Compare(b.addedOrders, a.addedOrders) })
	crowding.Relief, err = findRelief(subject, scenario, crowding.Stations)
	if err != nil {
		return nil
	}
	return crowding
}

// workCentre is all the machines of one type.
type workCentre struct {
	stations []int
	pooled   queueing.Queue
}

func workCentres(network queueing.Network) []*workCentre {
	var centres []*workCentre
	byMachine := map[string]*workCentre{}
	for i, station := range network.Shop.Stations {
		centre := byMachine[station.Machine]
		if centre == nil {
			centre = &workCentre{}
			byMachine[station.Machine] = centre
			centres = append(centres, centre)
		}
		centre.stations = append(centre.stations, i)
		centre.pooled = centre.pooled.Pool(network.Queues[i])
	}
	return centres
}

func (c *Crowding) addDivided(network queueing.Network, centre *workCentre) {
	pooledWait := centre.pooled.WaitHours()
	for _, i := range centre.stations {
		queue := network.Queues[i]
		station := network.Shop.Stations[i]
		added := queue.WaitHours() - pooledWait
		c.PooledHours -= added * queue.OrderRate / network.Shop.OrderRate()
		if isTolerable(queue, pooledWait) {
			continue
		}
		c.Stations = append(c.Stations, CrowdedStation{
			Cell:            station.Cell,
			Machine:         station.Machine,
			Count:           station.Count,
			Utilisation:     queue.Utilisation,
			WaitHours:       queue.WaitHours(),
			PooledWaitHours: pooledWait,
			addedOrders:     added * queue.OrderRate,
			tolerableLoad:   tolerableLoad(queue, pooledWait),
		})
	}
}

func isTolerable(queue queueing.Queue, pooledWait float64) bool {
	return queue.WaitHours() <= max(tolerableSteps*queue.StepHours, tolerableGrowth*pooledWait)
}

// tolerableLoad is the highest load at which one machine with a station's kind of work has a tolerable wait.
// It is one machine, whatever the station has, since a new design is free to divide them further.
func tolerableLoad(queue queueing.Queue, pooledWait float64) float64 {
	queue.Machines = 1
	for step := loadSteps - 1; step > 1; step-- {
		queue.Utilisation = float64(step) / loadSteps
		if isTolerable(queue, pooledWait) {
			return queue.Utilisation
		}
	}
	return 1.0 / loadSteps
}
