package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/sim"
)

// MostBottlenecks are shown where there is no room for every station.
const MostBottlenecks = 10

const (
	plusMinus = "±"
	noFamily  = "(no family)"
)

// leadTimeSections show the newest assessment, if there is one.
func (r Report) leadTimeSections() []Section {
	l, assessed := r.assessment()
	if !assessed {
		return nil
	}
	lead := l.Findings()
	for _, warning := range r.Assessments.Warnings() {
		lead = append(lead, "Warning: "+warning+".")
	}
	summary := l.Summary()
	inWorkbook := summary
	inWorkbook.Rows = append(slices.Clone(summary.Rows), []any{})
	for _, sentence := range lead {
		inWorkbook.Rows = append(inWorkbook.Rows, []any{sentence})
	}
	bottlenecks := l.Bottlenecks()
	assumptions := l.assumptions()
	if !r.inApplication {
		assumptions.Add("simulation", strconv.FormatInt(l.Number, 10), Shell(l.Command))
	}
	sections := []Section{{Table: inWorkbook, onPage: &summary, Lead: lead}}
	if len(r.Assessments) > 1 {
		series := Simulations(r.Assessments)
		series.Title = "Lead time by assumption"
		series.Note = fmt.Sprintf("The other tables on lead time are of simulation %d.", l.Number)
		sections = append(sections, Section{Table: series})
	}
	return append(sections,
		Section{Table: l.Families(), Pictures: []*Picture{l.draw()}},
		Section{Table: bottlenecks, onPage: new(bottlenecks.First(MostBottlenecks, "the workbook"))},
		Section{Table: assumptions},
	)
}

// estimateCells are a mean and its half width, or two empty cells.
func estimateCells(e *sim.Estimate) []any {
	if e == nil {
		return []any{nil, nil}
	}
	return []any{simulated(e.Mean), margin(*e)}
}

func changeCells(e *sim.Estimate) []any {
	if e == nil {
		return []any{nil, nil}
	}
	return []any{Change(simulated(e.Mean)), margin(*e)}
}

// shareOfTime is one of the things that a lead time is made of.
type shareOfTime struct {
	name  string
	hours float64
}

// sharesOfTime lists a breakdown, with the work first. It gives the names alone for nil.
func sharesOfTime(b *sim.Breakdown) []shareOfTime {
	if b == nil {
		b = &sim.Breakdown{}
	}
	return []shareOfTime{{"running", b.Running}, {"setup", b.Setup}, {"waiting", b.Waiting}, {"moving", b.Moving}}
}

// Summary sets the two sides beside each other, the earlier first.
func (l LeadTime) Summary() Table {
	t := NewTable("Lead time", "", l.otherHeading(), plusMinus, l.name(), plusMinus, "difference", plusMinus)
	other := sim.Comparison{}
	if l.Against != nil {
		other = *l.Against
	}
	addEstimates := func(label string, before, after, change *sim.Estimate) {
		t.Add(slices.Concat([]any{label}, estimateCells(before), estimateCells(after), changeCells(change))...)
	}
	addMeans := func(label string, before, after, whole float64) {
		row := []any{label, nil, nil, nil, nil, nil, nil}
		if other.Hours != nil {
			row[1] = partOf(whole, before)
		}
		if l.Hours != nil {
			row[3] = partOf(whole, after)
		}
		if other.Hours != nil && l.Hours != nil {
			row[5] = Change(partOf(whole, after-before))
		}
		t.Add(row...)
	}
	if l.Hours == nil && other.Hours == nil {
		return t
	}
	addEstimates("lead time (hours)", other.LeadTimeHours, l.LeadTimeHours, other.Difference)
	before := sharesOfTime(other.Hours)
	for i, after := range sharesOfTime(l.Hours) {
		addMeans("of which "+after.name, before[i].hours, after.hours, cmp.Or(l.LeadTimeHours, other.LeadTimeHours).Mean)
	}
	addEstimates("work in progress (orders)", other.WIPOrders, l.WIPOrders, other.WIPDifference)
	addMeans("moves between cells, for an order", other.MovesPerOrder, l.MovesPerOrder, max(other.MovesPerOrder, l.MovesPerOrder))
	return t.Tidy()
}

func (l LeadTime) otherHeading() string {
	if l.AgainstRef == nil {
		return ""
	}
	return l.otherName()
}

// otherFamily is the family of that name on the other side, which is empty if there is none.
func (l LeadTime) otherFamily(name string) sim.Family {
	if l.Against == nil {
		return sim.Family{}
	}
	i := slices.IndexFunc(l.Against.Families, func(f sim.Family) bool { return f.Name == name })
	if i < 0 {
		return sim.Family{}
	}
	return l.Against.Families[i]
}

// Families says where the mean order of each family spends its hours.
func (l LeadTime) Families() Table {
	t := NewTable("Where the time goes", "family", "orders a period", "in", "lead time (hours)", plusMinus)
	for _, share := range sharesOfTime(nil) {
		t.Headings = append(t.Headings, share.name)
	}
	add := func(family sim.Family, side string) {
		if family.Hours == nil {
			return
		}
		row := []any{cmp.Or(family.Name, noFamily), simulated(family.OrdersPerPeriod), side}
		row = append(row, estimateCells(family.LeadTimeHours)...)
		for _, share := range sharesOfTime(family.Hours) {
			row = append(row, partOf(family.LeadTimeHours.Mean, share.hours))
		}
		t.Add(row...)
	}
	for _, family := range l.Result.Families {
		if l.Against == nil {
			add(family, "")
			continue
		}
		add(l.otherFamily(family.Name), l.otherName())
		add(family, l.name())
	}
	return t.Tidy()
}

// waitOfMeanOrder is what a station adds to the lead time.
func waitOfMeanOrder(p sim.Performance, s sim.Station) float64 {
	if s.WaitHours == nil {
		return 0
	}
	return *s.WaitHours * s.OrdersPerPeriod / p.OrdersPerPeriod
}

// rankStations lists those that have work: by what they add to the lead time or, where there is none, by their load.
func rankStations(p sim.Performance) []sim.Station {
	load := func(s sim.Station) float64 {
		switch {
		case s.Utilisation != nil:
			return *s.Utilisation
		case s.Overloaded:
			return math.Inf(1)
		default:
			return 0
		}
	}
	stations := slices.DeleteFunc(slices.Clone(p.Stations), func(s sim.Station) bool { return s.OrdersPerPeriod == 0 })
	slices.SortStableFunc(stations, func(a, b sim.Station) int {
		return cmp.Or(cmp.Compare(waitOfMeanOrder(p, b), waitOfMeanOrder(p, a)), cmp.Compare(load(b), load(a)))
	})
	return stations
}

// otherWait is the mean wait of a step at a type of machine on the other side, or nil.
func (l LeadTime) otherWait(machine string) any {
	if l.Against == nil {
		return nil
	}
	var waited, orders float64
	for _, s := range l.Against.Stations {
		if s.Machine == machine && s.WaitHours != nil {
			waited += *s.WaitHours * s.OrdersPerPeriod
			orders += s.OrdersPerPeriod
		}
	}
	if orders == 0 {
		return nil
	}
	return simulated(waited / orders)
}

// Bottlenecks lists the stations, first those at which the mean order waits longest.
func (l LeadTime) Bottlenecks() Table {
	t := NewTable("Bottlenecks", "machine", "cell", "count", utilisation, "wait (hours)", "wait in "+l.otherHeading(), "share of lead time")
	for _, s := range rankStations(l.Performance) {
		var load, wait, share any
		if s.Utilisation != nil {
			load = Share(*s.Utilisation)
		}
		if s.WaitHours != nil && l.LeadTimeHours.Mean > 0 {
			wait = simulated(*s.WaitHours)
			share = Share(waitOfMeanOrder(l.Performance, s) / l.LeadTimeHours.Mean)
		}
		t.Add(s.Machine, s.Cell, s.Count, load, wait, l.otherWait(s.Machine), share)
	}
	return t.Tidy()
}

func (l LeadTime) assumptions() Table {
	t := NewTable("Lead time assumptions", "assumption", "value", "meaning")
	p := l.Parameters
	overlap := "no"
	if p.Bool(sim.OverlapFlag) {
		overlap = "yes"
	}
	t.Add("demand", cmp.Or(p[sim.ScenarioFlag], "parts table"), "Each part is ordered demand / order_size times in a period.")
	t.Add("period hours", Number(l.PeriodHours), "The working hours of a period. A machine with fewer capacity hours is slower in proportion.")
	t.Add("arrival variability", p[sim.ArrivalVariabilityFlag], "The spread of the time between a part's orders, over its mean: 0 is like clockwork, and 1 at random.")
	t.Add("variability", p[sim.VariabilityFlag], "The same for the time of a step, which is setup + order size × run on average.")
	t.Add("move hours", p[sim.MoveHoursFlag], "The wait and travel of an order between two cells.")
	t.Add("family setup", p[sim.FamilySetupFlag], "The share of a setup that is needed after an order of the same family. Both sides have the same families.")
	t.Add("overlap", overlap, "Whether, inside a cell, each transfer batch goes on without waiting for its order.")
	t.Add("queues", "first come, first served", "Like machines in one cell share one queue. Operators are always at hand, and nothing breaks down.")
	if l.Replications > 0 {
		t.Add("replications", Number(float64(l.Replications)), fmt.Sprintf(
			"Each measured %s, after a warm-up of %s. ± is a 95%% interval.", hours(l.ReplicationHours), hours(l.WarmUpHours)))
	}
	return t
}

func verdictOf(s app.Simulation) string {
	switch {
	case s.Result == nil:
		return ""
	case s.Against != nil && s.Against.Verdict != sim.Overloaded:
		return string(s.Against.Verdict)
	case len(s.Overloaded) > 0:
		return "overloaded: " + Text(Names(s.Overloaded))
	case s.Against != nil:
		return "the other side is overloaded"
	default:
		return ""
	}
}

// Simulations lists simulations, with a column for each flag in which they differ.
func Simulations(simulations []app.Simulation) Table {
	varying := varyingFlags(simulations)
	t := NewTable("", slices.Concat([]string{"simulation", "of", "against"}, varying,
		[]string{"seed", "state", "lead time (hours)", plusMinus, "other side's", "difference", plusMinus, "verdict"})...)
	seedVaries := slices.ContainsFunc(simulations, func(s app.Simulation) bool { return s.Seed != simulations[0].Seed })
	for _, s := range simulations {
		row := []any{strconv.FormatInt(s.Number, 10), s.Ref, s.AgainstRef}
		for _, name := range varying {
			row = append(row, s.Parameters[name])
		}
		var seed string
		if seedVaries {
			seed = strconv.FormatInt(s.Seed, 10)
		}
		var own sim.Result
		var other sim.Comparison
		if s.Result != nil {
			own = *s.Result
		}
		if own.Against != nil {
			other = *own.Against
		}
		t.Add(slices.Concat(row, []any{seed, stateOfSimulation(s)}, estimateCells(own.LeadTimeHours),
			estimateCells(other.LeadTimeHours)[:1], changeCells(other.Difference), []any{verdictOf(s)})...)
	}
	return t.Tidy()
}

// stateOfSimulation is empty for one that went as it should.
func stateOfSimulation(s app.Simulation) string {
	switch {
	case s.Postponed:
		return s.State + " for " + When(s.DueAt)
	case s.Result == nil:
		return s.State
	case s.Stop == sim.StopTime:
		return "ran out of time"
	default:
		return ""
	}
}

func varyingFlags(simulations []app.Simulation) []string {
	var names []string
	for _, flag := range sim.Flags {
		if slices.ContainsFunc(simulations, func(s app.Simulation) bool { return s.Parameters[flag.Name] != simulations[0].Parameters[flag.Name] }) {
			names = append(names, flag.Name)
		}
	}
	return names
}
