// Package queueing estimates a shop's waits at once, from the first two moments of its times.
//
// It is the decomposition of Whitt, "The Queueing Network Analyzer" (1983). Each station is
// taken as a queue on its own, with m machines, utilisation ρ, mean step time t, and squared
// coefficients of variation a for the gaps between arrivals and s for the step times:
//
//	wait = (a + s)/2 × ErlangC(m, ρ) × t / (m (1 − ρ))
//
// The a of all stations solve linear equations, by three rules:
//
//	departures   d = 1 + (1 − ρ²)(a − 1) + ρ² (s − 1)/√m
//	a share p of a stream with d has   1 + p (d − 1)
//	streams with shares q of a station's arrivals merge into   1 + w (Σ q d − 1),
//	where 1/w = 1 + 4 (1 − ρ)² (1/Σ q² − 1)
//
// The result is exact for M/M/m and M/G/1 queues and for Jackson networks. It knows nothing
// of overlap or of family setups, but can be told what share of the setups they save.
package queueing

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cellwright/cellwright/internal/sim/model"
)

const (
	// The equations contract, and take a few dozen sweeps to settle far within the method's own error.
	mostSweeps    = 200
	settledChange = 1e-9

	// leastStepSpread is Whitt's floor under s in the rule for departures: even constant steps leave some disorder.
	leastStepSpread = 0.2
)

// Queue is one station, taken on its own.
type Queue struct {
	Machines      int // 0 where nothing waits
	Utilisation   float64
	OrderRate     float64
	StepHours     float64 // the mean, with setup
	ArrivalSpread float64 // a
	StepSpread    float64 // s
}

// WaitHours is the mean wait, which is infinite if the station cannot keep up.
func (q Queue) WaitHours() float64 {
	switch {
	case q.Utilisation >= 1:
		return math.Inf(1)
	case q.Utilisation == 0:
		return 0
	}
	machines := float64(q.Machines)
	markovian := erlangC(q.Machines, q.Utilisation) * q.StepHours / (machines * (1 - q.Utilisation))
	return markovian * (q.ArrivalSpread + q.StepSpread) / 2
}

// Orders is the mean number of orders at the station, waiting or on a machine.
func (q Queue) Orders() float64 { return q.OrderRate * (q.WaitHours() + q.StepHours) }

// OrdersLacking is how far below [Queue.Orders] the mean is, so long after an empty start.
//
// The queue is taken to fill as reflected Brownian motion does, which at a time u in its own
// scale lacks the share 2(1 + u)(1 − Φ(√u)) − 2√u φ(√u) (Abate and Whitt, "Transient Behavior
// of Regulated Brownian Motion", 1987). The scale has the time of a step added, for a quiet station.
func (q Queue) OrdersLacking(hours float64) float64 {
	if q.StepHours == 0 {
		return 0
	}
	scale := q.StepHours * (1 + q.StepSpread)
	if q.Machines > 0 {
		idle := 1 - q.Utilisation
		scale += (q.ArrivalSpread + q.StepSpread) * q.StepHours / (float64(q.Machines) * idle * idle)
	}
	u := hours / scale
	root := math.Sqrt(u)
	return q.Orders() * 2 * ((1+u)*distuv.UnitNormal.Survival(root) - root*distuv.UnitNormal.Prob(root))
}

// Pool returns the one queue that the machines and the work of two would make.
func (q Queue) Pool(other Queue) Queue {
	pooled := Queue{Machines: q.Machines + other.Machines, OrderRate: q.OrderRate + other.OrderRate}
	var load, squares float64
	for _, part := range []Queue{q, other} {
		load += part.OrderRate * part.StepHours
		squares += part.OrderRate * part.StepHours * part.StepHours * (1 + part.StepSpread)
		pooled.ArrivalSpread += part.OrderRate * part.ArrivalSpread
	}
	if load == 0 {
		return Queue{Machines: pooled.Machines, OrderRate: pooled.OrderRate}
	}
	pooled.ArrivalSpread /= pooled.OrderRate
	pooled.StepHours = load / pooled.OrderRate
	pooled.StepSpread = max(0, squares*pooled.OrderRate/(load*load)-1)
	if pooled.Machines > 0 {
		pooled.Utilisation = load / float64(pooled.Machines)
	}
	return pooled
}

// erlangC is the chance that an order must wait in an M/M/m queue, by the recursion for Erlang's B.
func erlangC(machines int, utilisation float64) float64 {
	load := float64(machines) * utilisation
	blocked := 1.0
	for m := 1; m <= machines && blocked > 0; m++ {
		blocked = load * blocked / (float64(m) + load*blocked)
	}
	return blocked / (1 - utilisation*(1-blocked))
}

// Network is a shop's stations as queues.
type Network struct {
	Shop   *model.Shop
	Queues []Queue // by station
}

// Solve approximates a shop in which every setup is done in full.
func Solve(shop *model.Shop) Network { return SolveSaving(shop, make([]float64, len(shop.Stations))) }

// SolveSaving approximates a shop in which each station saves a share of its setup time.
func SolveSaving(shop *model.Shop, setupSaved []float64) Network {
	n := Network{Shop: shop, Queues: stepMoments(shop, setupSaved)}
	inflows := findInflows(shop)
	for range mostSweeps {
		change := 0.0
		for i := range n.Queues {
			spread := n.arrivalSpread(n.Queues[i], inflows[i])
			change = max(change, math.Abs(spread-n.Queues[i].ArrivalSpread))
			n.Queues[i].ArrivalSpread = spread
		}
		if change < settledChange {
			break
		}
	}
	return n
}

// LeadTimeHours is the mean over orders, which is infinite if a station cannot keep up.
func (n Network) LeadTimeHours() float64 {
	orders := 0.0
	for _, queue := range n.Queues {
		orders += queue.Orders()
	}
	return orders/n.Shop.OrderRate() + n.Shop.MoveHours*n.Shop.MovesPerOrder()
}

// stepMoments mixes the steps of all the parts that visit each station.
func stepMoments(shop *model.Shop, setupSaved []float64) []Queue {
	hours := make([]float64, len(shop.Stations))
	squares := make([]float64, len(shop.Stations))
	for _, visit := range shop.Visits {
		mean := visit.RunHours + visit.SetupHours*(1-setupSaved[visit.Station])
		hours[visit.Station] += visit.OrderRate * mean
		squares[visit.Station] += visit.OrderRate * mean * mean * (1 + shop.Variability*shop.Variability)
	}
	queues := make([]Queue, len(shop.Stations))
	for i, station := range shop.Stations {
		queue := Queue{Utilisation: station.Utilisation(setupSaved[i]), OrderRate: station.OrderRate, ArrivalSpread: 1}
		if !station.Unlimited {
			queue.Machines = station.Count
		}
		if hours[i] > 0 {
			queue.StepHours = hours[i] / station.OrderRate
			queue.StepSpread = max(0, squares[i]*station.OrderRate/(hours[i]*hours[i])-1)
		}
		queues[i] = queue
	}
	return queues
}

// inflow is a stream of orders into a station.
type inflow struct {
	from      int // a station, or released
	orderRate float64
	share     float64 // of a released part's orders
}

const released = -1

func findInflows(shop *model.Shop) [][]inflow {
	inflows := make([][]inflow, len(shop.Stations))
	for _, part := range shop.Parts {
		for _, branch := range part.First {
			to := shop.Visits[branch.Visit].Station
			inflows[to] = append(inflows[to], inflow{from: released, orderRate: part.OrderRate * branch.Share, share: branch.Share})
		}
	}
	index := map[[2]int]int{}
	for _, visit := range shop.Visits {
		for _, branch := range visit.Next {
			to := shop.Visits[branch.Visit].Station
			ends := [2]int{visit.Station, to}
			if _, known := index[ends]; !known {
				index[ends] = len(inflows[to])
				inflows[to] = append(inflows[to], inflow{from: visit.Station})
			}
			inflows[to][index[ends]].orderRate += visit.OrderRate * branch.Share
		}
	}
	return inflows
}

// arrivalSpread merges the streams into a queue.
func (n Network) arrivalSpread(queue Queue, inflows []inflow) float64 {
	if len(inflows) == 0 {
		return 1
	}
	excess := 0.0
	concentration := 0.0
	for _, stream := range inflows {
		share := stream.orderRate / queue.OrderRate
		excess += share * (n.streamSpread(stream) - 1)
		concentration += share * share
	}
	idle := max(0, 1-queue.Utilisation)
	return max(0, 1+excess/(1+4*idle*idle*(1/concentration-1)))
}

func (n Network) streamSpread(stream inflow) float64 {
	if stream.from == released {
		return 1 + stream.share*(n.Shop.ArrivalVariability*n.Shop.ArrivalVariability-1)
	}
	from := n.Queues[stream.from]
	return 1 + stream.orderRate/from.OrderRate*(from.departureSpread()-1)
}

func (q Queue) departureSpread() float64 {
	if q.Utilisation == 0 || q.Machines == 0 {
		return q.ArrivalSpread
	}
	busy := min(1, q.Utilisation*q.Utilisation)
	ofSteps := (max(q.StepSpread, leastStepSpread) - 1) / math.Sqrt(float64(q.Machines))
	return 1 + (1-busy)*(q.ArrivalSpread-1) + busy*ofSteps
}
