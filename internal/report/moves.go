package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

const movesTitle = "Machines that move"

// move is what happens to one machine, in words.
type move struct {
	machine, change, from, to string
	metres                    *float64
}

// comparison is with the other version, or else with today's shop. It also returns the design that the machines come from.
func (s *Subject) comparison() (study.Comparison, design.Design) {
	switch d := s.Solution().Design; {
	case s.Comparison != nil:
		return *s.Comparison, s.earlier
	case s.Before == nil:
		return study.Comparison{}, design.Design{}
	case HasLoads(d):
		return study.MovesFrom(s.Before.Design, d), s.Before.Design
	case !d.IsPartition():
		return study.Comparison{}, design.Design{}
	default:
		today, _ := design.Today(s.Plant)
		return study.Comparison{MovedMachines: study.MovesFrom(today, d).MovedMachines}, today
	}
}

func (s *Subject) moves() (all []move) {
	c, before := s.comparison()
	labels := cellLabels(before, s.Solution().Design, c.MovedMachines)
	add := func(change string, moves []study.Move) {
		for _, m := range moves {
			from, to := store.Value(m.From), cmp.Or(labels[store.Value(m.To)], store.Value(m.To))
			if change == "moves" {
				from, to = cmp.Or(from, "(shared)"), cmp.Or(to, "(shared)")
			}
			all = append(all, move{m.Name, change, from, to, m.Metres})
		}
	}
	if HasLoads(s.Solution().Design) {
		add("buy", c.Arrivals)
		add("moves", c.MovedMachines)
		add("retire", c.Departures)
		return all
	}
	add("moves", c.MovedMachines)
	add("is new", c.Arrivals)
	add("is gone", c.Departures)
	add("is relocated", c.Relocated)
	return all
}

// cellLabels tells which cell each one was, where the names would mislead. Cells are
// matched by their machines, so one can move from Bay 4 to what is now called Bay 4.
func cellLabels(before, after design.Design, moved []study.Move) map[string]string {
	labels := map[string]string{}
	if !before.IsPartition() || !after.IsPartition() {
		return labels
	}
	home := before.MachineCells()
	for _, m := range moved {
		delete(home, m.Name)
	}
	for _, cell := range after.Cells {
		stays := slices.IndexFunc(cell.Machines, func(machine string) bool { _, known := home[machine]; return known })
		if stays >= 0 {
			if was := before.Cells[home[cell.Machines[stays]]].Name; was != cell.Name {
				labels[cell.Name] = cell.Name + " (was " + was + ")"
			}
		} else if slices.ContainsFunc(before.Cells, func(old design.Cell) bool { return old.Name == cell.Name }) {
			labels[cell.Name] = cell.Name + " (a new cell)"
		}
	}
	return labels
}

// Moves lists the machines that move, come or go.
func (s *Subject) Moves() Table {
	t := NewTable(movesTitle, "machine,change,from,to,metres")
	for _, m := range s.moves() {
		t.Add(m.machine, m.change, m.from, m.to, m.metres)
	}
	return t.Tidy()
}

// movesByCell is [Subject.Moves] with a row for each cell and kind of change.
func (s *Subject) movesByCell() Table {
	verbs := map[string]string{"moves": "takes in", "buy": "buys", "retire": "retires", "is new": "gains", "is gone": "loses", "is relocated": "shifts"}
	var rows [][2]string
	machines, all := map[[2]string][]string{}, s.moves()
	for i := 0; i < len(all); {
		m, count := all[i], 0
		for ; i < len(all) && all[i] == m; i++ {
			count++
		}
		row, text := [2]string{cmp.Or(m.to, m.from, "(shared)"), verbs[m.change]}, several(count, m.machine)
		if m.metres != nil {
			text += " by " + Number(*m.metres) + " m"
		} else if m.change == "moves" {
			text += " from " + m.from
		}
		if machines[row] == nil {
			rows = append(rows, row)
		}
		machines[row] = append(machines[row], text)
	}
	t := NewTable(movesTitle, "cell,change,machines")
	for _, row := range rows {
		t.Add(row[0], row[1], strings.Join(machines[row], ", "))
	}
	return t
}
