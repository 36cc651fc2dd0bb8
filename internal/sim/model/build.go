package model

import (
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
)

const (
	minutesInHour = 60

	// mostBatches bounds the events of one step. Joining smaller batches delays an order by
	// less than a thousandth of the step's time.
	mostBatches = 1000

	// negligibleShare of a step is what rounding leaves when its moves are subtracted from it.
	negligibleShare = 1e-9
)

// LargestCapacity is the most hours that any machine works in a period, and 0 if none says.
func LargestCapacity(p *plant.Plant) float64 {
	largest := 0.0
	for _, machine := range p.Machines {
		largest = max(largest, machine.CapacityHours.Value)
	}
	return largest
}

// Build models a plant's work in a design's cells. It refuses tables that lack what a lead time needs.
func Build(p *plant.Plant, d design.Design, families Families, assumptions Assumptions) (*Shop, error) {
	work := flow.New(p, d)
	warnings, err := checkTables(p, work, assumptions)
	if err != nil {
		return nil, err
	}
	b := builder{
		shop:         &Shop{Assumptions: assumptions, Warnings: warnings},
		stationIndex: map[flow.Place]int{},
		families:     families,
	}
	b.addStations(p, work)
	for route := range work.Routes() {
		if route.Orders() > 0 {
			b.addPart(route)
		}
	}
	b.numberFamilies()
	return b.shop, nil
}

type builder struct {
	shop         *Shop
	stationIndex map[flow.Place]int
	slowness     []float64 // by station: the shop's hours that pass in one hour of its work
	families     Families
}

func (b *builder) addStations(p *plant.Plant, work *flow.Shop) {
	floorless := design.Floorless(p)
	for _, load := range work.Loads() {
		capacity := p.Machine(load.Machine).CapacityHours.Value
		slowness := 1.0
		if capacity > 0 {
			slowness = max(1, b.shop.PeriodHours/capacity)
		}
		b.stationIndex[load.Place] = len(b.shop.Stations)
		b.slowness = append(b.slowness, slowness)
		b.shop.Stations = append(b.shop.Stations, Station{
			Place:     load.Place,
			Count:     load.Count,
			Unlimited: capacity == 0 && slices.Contains(floorless, load.Machine),
		})
	}
}

func (b *builder) addPart(route flow.Route) {
	part := Part{Name: route.Name, OrderRate: route.Orders() / b.shop.PeriodHours, Batches: 1, BatchShare: 1}
	size := orderSize(route.Part)
	if b.shop.Overlap && route.Batch() < size {
		part.BatchShare = max(route.Batch()/size, 1.0/mostBatches)
		part.Batches = int(plant.Ceil(1 / part.BatchShare))
	}
	visits := make([]map[flow.Place]int, len(route.Steps))
	for i := range route.Steps {
		visits[i] = b.addVisits(route, i, part.OrderRate)
	}
	for _, stop := range route.Steps[0].Stops {
		if stop.Share > 0 {
			part.First = append(part.First, Branch{Visit: visits[0][stop.Place], Share: stop.Share})
		}
	}
	b.linkVisits(route, visits, part.OrderRate)
	b.shop.Parts = append(b.shop.Parts, part)
}

func orderSize(part plant.Part) float64 { return part.OrderSize.Or(part.Units()) }

// addVisits adds a visit for each place in which a step is done, and returns their indices.
func (b *builder) addVisits(route flow.Route, step int, orderRate float64) map[flow.Place]int {
	visits := map[flow.Place]int{}
	for _, stop := range route.Steps[step].Stops {
		if stop.Share <= 0 {
			continue
		}
		at := b.stationIndex[stop.Place]
		visit := Visit{
			Part:       len(b.shop.Parts),
			Step:       step,
			Station:    at,
			OrderRate:  orderRate * stop.Share,
			SetupHours: b.slowness[at] * route.Steps[step].SetupMinutes.Value / minutesInHour,
			RunHours:   b.slowness[at] * orderSize(route.Part) * stop.RunMinutes / minutesInHour,
		}
		station := &b.shop.Stations[at]
		station.OrderRate += visit.OrderRate
		station.SetupLoad += visit.OrderRate * visit.SetupHours
		station.RunLoad += visit.OrderRate * visit.RunHours
		if known, repeated := visits[stop.Place]; repeated {
			b.shop.Visits[known].OrderRate += visit.OrderRate
			continue
		}
		visits[stop.Place] = len(b.shop.Visits)
		b.shop.Visits = append(b.shop.Visits, visit)
	}
	return visits
}

// linkVisits sends orders on in the proportions of the route's moves. What no move takes away stays on its machines.
func (b *builder) linkVisits(route flow.Route, visits []map[flow.Place]int, orderRate float64) {
	for move := range route.Moves() {
		from := &b.shop.Visits[visits[move.Step-1][move.From]]
		from.Next = append(from.Next, Branch{
			Visit:   visits[move.Step][move.To],
			Share:   move.Share * orderRate / from.OrderRate,
			Passage: b.passage(move.From, move.To),
		})
	}
	for step := range len(visits) - 1 {
		for place, index := range visits[step] {
			from := &b.shop.Visits[index]
			staying := 1.0
			for _, branch := range from.Next {
				staying -= branch.Share
			}
			next, canStay := visits[step+1][place]
			if canStay && staying > negligibleShare {
				from.Next = append(from.Next, Branch{Visit: next, Share: staying, Passage: b.passage(place, place)})
			}
		}
	}
}

func (b *builder) passage(from, to flow.Place) Passage {
	switch {
	case !from.SharesCell(to):
		return BetweenCells
	case b.shop.Overlap && from.Cell != "":
		return BatchByBatch
	default:
		return AtOnce
	}
}

func (b *builder) numberFamilies() {
	index := map[string]int{}
	for _, part := range b.shop.Parts {
		index[b.families[part.Name]] = 0
	}
	for name := range index {
		b.shop.Families = append(b.shop.Families, name)
	}
	slices.SortFunc(b.shop.Families, plant.CompareNames)
	for i, name := range b.shop.Families {
		index[name] = i
	}
	for i := range b.shop.Parts {
		part := &b.shop.Parts[i]
		family := b.families[part.Name]
		part.Family = index[family]
		part.SetupGroup = part.Family
		if family == "" {
			part.SetupGroup = len(b.shop.Families) + i
		}
	}
}
