package sim

import (
	"math"
	"slices"

	"github.com/cellwright/cellwright/internal/sim/engine"
	"github.com/cellwright/cellwright/internal/sim/model"
	"github.com/cellwright/cellwright/internal/sim/queueing"
	"github.com/cellwright/cellwright/internal/solve"
)

// side is one shop of an experiment, with what its replications have shown so far.
type side struct {
	shop       *model.Shop
	engine     *engine.Engine
	setupSaved []float64 // by station: the share of its setup time that family setups save
	flooded    []bool    // by station: whether orders piled up there, whatever its load

	total    engine.Tally
	leadTime ratio
	wip      ratio
	families []ratio // of lead time
}

func newSide(shop *model.Shop) *side {
	return &side{
		shop:       shop,
		engine:     engine.New(shop),
		flooded:    make([]bool, len(shop.Stations)),
		families:   make([]ratio, len(shop.Families)),
		setupSaved: make([]float64, len(shop.Stations)),
	}
}

// record adds the next replication.
func (s *side) record(tally engine.Tally) {
	s.total.Add(tally)
	all := tally.Total()
	s.leadTime.add(all.LeadHours, all.Orders)
	s.wip.add(tally.OrderHours, tally.Hours)
	for i, family := range tally.Families {
		s.families[i].add(family.LeadHours, family.Orders)
	}
	s.learnSetups(s.total)
}

func (s *side) learnSetups(tally engine.Tally) {
	for i, station := range tally.Stations {
		s.setupSaved[i] = station.SetupSaved()
	}
}

// overloaded reports whether a station's queue grows without end. At a utilisation of
// exactly 1 it does so too, unless nothing varies.
func (s *side) overloaded(station int) bool {
	return s.flooded[station] || s.shop.Stations[station].Utilisation(s.setupSaved[station]) >= 1-solve.ProofTolerance
}

func (s *side) keepsUp() bool {
	for station := range s.shop.Stations {
		if s.overloaded(station) {
			return false
		}
	}
	return true
}

func (s *side) network() queueing.Network { return queueing.SolveSaving(s.shop, s.setupSaved) }

func (s *side) performance() Performance {
	p := Performance{
		OrdersPerPeriod: s.shop.OrderRate() * s.shop.PeriodHours,
		MovesPerOrder:   s.shop.MovesPerOrder(),
		Overloaded:      []string{},
	}
	measured := s.keepsUp()
	if measured {
		all := s.total.Total()
		p.LeadTimeHours = s.leadTime.estimate()
		p.WIPOrders = s.wip.estimate()
		p.Hours = breakdown(all)
		p.ApproximateHours = new(s.network().LeadTimeHours())
		p.Orders = int64(all.Orders)
	}
	for i, station := range s.shop.Stations {
		p.Stations = append(p.Stations, s.station(i, measured))
		if s.overloaded(i) {
			p.Overloaded = append(p.Overloaded, station.Name())
		}
	}
	p.Families = s.describeFamilies(measured)
	return p
}

func (s *side) station(i int, measured bool) Station {
	modelled := s.shop.Stations[i]
	station := Station{
		Cell:            modelled.Cell,
		Machine:         modelled.Machine,
		Count:           modelled.Count,
		OrdersPerPeriod: modelled.OrderRate * s.shop.PeriodHours,
		Overloaded:      s.overloaded(i),
	}
	utilisation := modelled.Utilisation(s.setupSaved[i])
	if !modelled.Unlimited && !math.IsInf(utilisation, 1) {
		station.Utilisation = &utilisation
	}
	if measured {
		tally := s.total.Stations[i]
		station.WaitHours = new(tally.WaitHours / max(1, tally.Orders))
	}
	return station
}

func (s *side) describeFamilies(measured bool) []Family {
	families := make([]Family, len(s.shop.Families))
	for _, part := range s.shop.Parts {
		families[part.Family].Parts++
		families[part.Family].OrdersPerPeriod += part.OrderRate * s.shop.PeriodHours
	}
	for i, name := range s.shop.Families {
		families[i].Name = name
		if measured {
			families[i].LeadTimeHours = s.families[i].estimate()
			families[i].Hours = breakdown(s.total.Families[i])
		}
	}
	// The parts with no family come first by name, and last in interest.
	if families[0].Name == "" {
		families = slices.Concat(families[1:], families[:1])
	}
	return families
}

// breakdown is nil if no order was finished.
func breakdown(tally engine.FamilyTally) *Breakdown {
	if tally.Orders == 0 {
		return nil
	}
	return &Breakdown{
		Waiting: tally.Waiting / tally.Orders,
		Setup:   tally.Setup / tally.Orders,
		Running: max(0, tally.LeadHours-tally.Waiting-tally.Setup-tally.Moving) / tally.Orders,
		Moving:  tally.Moving / tally.Orders,
	}
}
