package engine

// Tally is what happened in a stretch of simulated time.
type Tally struct {
	Hours      float64 // its length
	OrderHours float64 // the orders in the shop, integrated over it
	Events     int64   // releases, and ends of work and of moves
	Families   []FamilyTally
	Stations   []StationTally
}

// FamilyTally sums over the orders of a family that were finished.
type FamilyTally struct {
	Orders    float64
	LeadHours float64
	Delays
}

// Delays are the hours in which an order was not running. Where its transfer batches go on
// ahead, they are those of the last batch, so that with the running they add up to the lead time.
type Delays struct {
	Waiting float64
	Setup   float64
	Moving  float64
}

// StationTally sums over the steps that were done at a station.
type StationTally struct {
	Orders     float64
	WaitHours  float64
	SetupHours float64 // had every setup been done in full
	SavedHours float64 // of those, by following an order of the same family
}

// SetupSaved is the share of the setup time that was not needed.
func (s StationTally) SetupSaved() float64 {
	if s.SetupHours == 0 {
		return 0
	}
	return s.SavedHours / s.SetupHours
}

// Total sums the families.
func (t *Tally) Total() FamilyTally {
	var total FamilyTally
	for _, family := range t.Families {
		total.add(family)
	}
	return total
}

// Add adds another tally of the same shop. The zero Tally is ready for it.
func (t *Tally) Add(other Tally) {
	if t.Stations == nil {
		t.Families = make([]FamilyTally, len(other.Families))
		t.Stations = make([]StationTally, len(other.Stations))
	}
	t.Hours += other.Hours
	t.OrderHours += other.OrderHours
	t.Events += other.Events
	for i, family := range other.Families {
		t.Families[i].add(family)
	}
	for i, station := range other.Stations {
		sum := &t.Stations[i]
		sum.Orders += station.Orders
		sum.WaitHours += station.WaitHours
		sum.SetupHours += station.SetupHours
		sum.SavedHours += station.SavedHours
	}
}

func (f *FamilyTally) add(other FamilyTally) {
	f.Orders += other.Orders
	f.LeadHours += other.LeadHours
	f.Waiting += other.Waiting
	f.Setup += other.Setup
	f.Moving += other.Moving
}
