package tables_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"html"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

// shop is a small plant, and the dice that choose how it is written down.
type shop struct {
	*rand.Rand
	machines []string
	parts    []string
	routes   [][]string
	demands  []int
}

var (
	machineNames = [][]string{
		{"Saw", "Lathe", "Mill", "Drill", "Grinder", "Washer", "Oven"},
		{"Band saw", "CNC lathe", "5-axis mill", "Drill 2", "Paint shop", "Hone", "QA"},
		{"Sahaus", "Sorvi", "Jyrsin", "Pora", "Hionta", "Pesu", "Uuni"},
		{"M1", "M2", "M3", "M4", "M5", "M6", "M7"},
		{"A", "B", "C", "D", "E", "F", "G"},
		{"1", "2", "3", "4", "5", "6", "7"},
		{"4010", "4020", "4035", "5100", "5110", "6000", "7200"},
		{"WC-01", "WC-02", "WC-03", "WC-04", "WC-05", "WC-06", "WC-07"},
	}
	partNames = [][]string{
		{"Hub", "Cap", "Rod", "Pin", "Ring", "Gear", "Shaft", "Bush"},
		{"P1", "P2", "P3", "P4", "P5", "P6", "P7", "P8"},
		{"501", "502", "517", "640", "00417", "733", "808", "912"},
		{"Drive shaft", "End cap", "Tie rod", "Seal ring", "Idler gear", "Top plate", "Hex nut", "Oil pan"},
	}
)

func pick[T any](s *shop, among ...T) T { return among[s.IntN(len(among))] }

func newShop(seed uint64) *shop {
	s := &shop{Rand: rand.New(rand.NewPCG(seed, 0))}
	s.machines = pick(s, machineNames...)[:3+s.IntN(5)]
	s.parts = pick(s, partNames...)[:2+s.IntN(7)]
	for range s.parts {
		var route []string
		for _, machine := range s.Perm(len(s.machines))[:2+s.IntN(len(s.machines)-1)] {
			route = append(route, s.machines[machine])
		}
		s.routes = append(s.routes, route)
		s.demands = append(s.demands, 3+s.IntN(pick(s, 20, 900, 50_000)))
	}
	return s
}

// written is a shop in some shape, and which of its facts that shape holds.
type written struct {
	rows           [][]string
	routes, demand bool
}

func (s *shop) partHeading() string {
	return pick(s, "part", "Part No.", "Item", "Artikel", "Pièce", "Product code", "SKU")
}

func (s *shop) machineHeading() string {
	return pick(s, "machine", "Work Center", "Arbeitsplatz", "Resource ID", "Máquina")
}

func (s *shop) demandHeading() string {
	return pick(s, "demand", "Annual demand", "Bedarf", "Demand (pcs)")
}

// withDemand adds a column of demand, sometimes, to a table with a row for each part.
func (s *shop) withDemand(rows [][]string) written {
	if s.IntN(2) == 0 {
		return written{rows: rows, routes: true}
	}
	at := pick(s, 1, len(rows[0]))
	rows[0] = slices.Insert(rows[0], at, s.demandHeading())
	for i, demand := range s.demands {
		rows[i+1] = slices.Insert(rows[i+1], at, strconv.Itoa(demand))
	}
	return written{rows: rows, routes: true, demand: true}
}

func (s *shop) long() written {
	rows := [][]string{{s.partHeading(), pick(s, "step", "Op No", "Sequence", "Vorgang"), s.machineHeading(), s.demandHeading()}}
	number, again := pick(s, "%d", "%d0", "%03d0", "OP%d0"), pick(s, "same", "same", "", `"`)
	for i, route := range s.routes {
		for step, machine := range route {
			name := s.parts[i]
			if step > 0 && again != "same" {
				name = again
			}
			rows = append(rows, []string{name, fmt.Sprintf(number, step+1), machine, strconv.Itoa(s.demands[i])})
		}
	}
	if body := rows[1:]; again == "same" {
		s.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	}
	order := s.Perm(len(rows[0]))
	for i, row := range rows {
		rows[i] = []string{row[order[0]], row[order[1]], row[order[2]], row[order[3]]}
	}
	return written{rows: rows, routes: true, demand: true}
}

func (s *shop) inCells() written {
	rows := [][]string{{s.partHeading(), pick(s, "route", "Routing", "Machines", "Sequence", "Operations", "Weg")}}
	joiner := pick(s, ">", " -> ", " → ", ", ", ";", " - ", "/", " / ", "-", " ", "|")
	if !strings.ContainsAny(joiner, ">→,;/|") && strings.Contains(strings.Join(s.machines, ""), joiner) {
		joiner = ">" // nobody joins names by what they hold
	}
	form := pick(s, "%s", "%s", "[%s]")
	for i, route := range s.routes {
		rows = append(rows, []string{s.parts[i], fmt.Sprintf(form, strings.Join(route, joiner))})
	}
	return s.withDemand(rows)
}

func (s *shop) wide() written {
	rows := [][]string{{s.partHeading()}}
	heading, none := pick(s, "Op%d", "Step %d", "Operation %d0", "AG %d", "Process_%d"), pick(s, "", "", "-")
	for step := range s.machines {
		rows[0] = append(rows[0], fmt.Sprintf(heading, step+1))
	}
	for i, route := range s.routes {
		rows = append(rows, slices.Concat([]string{s.parts[i]}, route, slices.Repeat([]string{none}, len(s.machines)-len(route))))
	}
	return s.withDemand(rows)
}

func (s *shop) matrix() written {
	rows := [][]string{append([]string{s.partHeading()}, s.machines...)}
	stride, none := pick(s, 1, 10), pick(s, "", "", "0", "-")
	for i, route := range s.routes {
		row := append([]string{s.parts[i]}, slices.Repeat([]string{none}, len(s.machines))...)
		for step, machine := range route {
			row[1+slices.Index(s.machines, machine)] = strconv.Itoa(stride * (step + 1))
		}
		rows = append(rows, row)
	}
	w := s.withDemand(rows)
	if s.IntN(2) == 0 {
		return w
	}
	turned := make([][]string, len(w.rows[0]))
	for _, row := range w.rows {
		for column, cell := range row {
			turned[column] = append(turned[column], cell)
		}
	}
	turned[0][0] = s.machineHeading()
	w.rows = turned
	return w
}

func (s *shop) cards() written {
	var rows [][]string
	part, demand, machine, oneCell := s.partHeading(), s.demandHeading(), s.machineHeading(), s.IntN(2) == 0
	for i, route := range s.routes {
		if oneCell {
			rows = append(rows, []string{part + ": " + s.parts[i]}, []string{demand + ": " + strconv.Itoa(s.demands[i])})
		} else {
			rows = append(rows, []string{part, s.parts[i], demand, strconv.Itoa(s.demands[i])})
		}
		rows = append(rows, []string{"Step", machine})
		for step, name := range route {
			rows = append(rows, []string{strconv.Itoa(10 * (step + 1)), name})
		}
		rows = append(rows, nil)
	}
	return written{rows: rows, routes: true, demand: true}
}

func (s *shop) log() written {
	layout := pick(s, time.RFC3339, time.DateTime, "02.01.2006 15:04", "Jan 2, 2006 3:04 PM", "02-Jan-06 15.04.05", time.UnixDate, "1/2/2006 15:04")
	rows := [][]string{{pick(s, "Case ID", "Work order", "Job"), s.machineHeading(), pick(s, "Timestamp", "Start", "Aika"), "Event"}}
	for i, route := range s.routes {
		at := time.Date(2025, 3, 1+s.IntN(28), 6, 0, 0, 0, time.UTC)
		for _, machine := range route {
			at = at.Add(time.Duration(1+s.IntN(30)) * time.Hour)
			done := at.Add(time.Duration(1+s.IntN(40)) * time.Hour)
			rows = append(rows, []string{s.parts[i], machine, at.Format(layout), "start"}, []string{s.parts[i], machine, done.Format(layout), "complete"})
		}
	}
	body := rows[1:]
	s.Shuffle(len(body), func(i, j int) { body[i], body[j] = body[j], body[i] })
	return written{rows: rows, routes: true}
}

func (s *shop) byPeriod() written {
	periods := pick(s, []string{"Jan", "Feb", "Mar"}, []string{"Q1", "Q2", "Q3"}, []string{"ene", "feb", "mar"},
		[]string{"2025-01", "2025-02", "2025-03"}, []string{"1/2025", "2/2025", "3/2025"}, []string{"tammi", "helmi", "maalis"})
	rows := [][]string{append([]string{s.partHeading()}, periods...)}
	for i, demand := range s.demands {
		first, second := s.IntN(demand/2), s.IntN(demand/2)
		rows = append(rows, []string{s.parts[i], strconv.Itoa(first), strconv.Itoa(second), strconv.Itoa(demand - first - second)})
	}
	return written{rows: rows, demand: true}
}

// save writes rows in some format, perhaps under a title.
func (s *shop) save(t *testing.T, rows [][]string) string {
	if s.IntN(3) == 0 {
		rows = append([][]string{{"Hall 2, as of March"}, nil}, rows...)
	}
	var text strings.Builder
	switch s.IntN(8) {
	case 0:
		var cells [][]any
		for _, row := range rows {
			cells = append(cells, make([]any, len(row)))
			for column, cell := range row {
				cells[len(cells)-1][column] = cell
			}
		}
		return newBook(t, cells...).text()
	case 1:
		text.WriteString("<table>")
		for _, row := range rows {
			text.WriteString("<tr><td>")
			for _, cell := range row {
				text.WriteString("<td>" + html.EscapeString(cell))
			}
		}
		return text.String() + "</table>"
	default:
		out := csv.NewWriter(&text)
		out.Comma = pick(s, ',', ';', '\t')
		testutil.Must(t, out.WriteAll(rows))
		return text.String()
	}
}

// facts are what must come back: each part with its machines in order, and its demand.
func facts(p *plant.Plant) []string {
	var all []string
	for _, product := range p.Products() {
		var route []string
		for _, step := range product.Steps {
			route = append(route, step.Machine)
		}
		all = append(all, fmt.Sprintf("%s %q %v", product.Name, route, product.Demand.Value))
	}
	slices.Sort(all)
	return all
}

func (s *shop) facts(w written) []string {
	var all []string
	for i, name := range s.parts {
		var route []string
		demand := 0
		if w.routes {
			route = s.routes[i]
		}
		if w.demand {
			demand = s.demands[i]
		}
		all = append(all, fmt.Sprintf("%s %q %v", name, route, demand))
	}
	slices.Sort(all)
	return all
}

// One plant, written in many shapes, comes back as it was or is refused; it never comes back as
// another. A refusal that offers flags must offer some that bring it back.
func TestAPlantInAnyShapeComesBackOrIsRefused(t *testing.T) {
	shapes := []func(*shop) written{(*shop).long, (*shop).inCells, (*shop).wide, (*shop).matrix, (*shop).cards, (*shop).log, (*shop).byPeriod}
	cases, refusals := testutil.Cases(490), 0
	for seed := range cases {
		s := newShop(uint64(seed))
		w := shapes[seed%len(shapes)](s)
		file, want := fileCase{text: s.save(t, w.rows)}, s.facts(w)
		p, warnings, err := file.run(t)
		if err == nil {
			offersFlags := strings.Contains(warnings, "--map route=")
			if got := facts(p); !slices.Equal(got, want) && !offersFlags {
				t.Errorf("seed %d: %q\n came back as %s\n%s", seed, w.rows, spell(p), warnings)
			}
			continue
		}
		refusals++
		undecided, hasRivals := errors.AsType[*tables.Undecided](err)
		bringsBack := func(rival tables.Rival) bool {
			file.flags = rival.Flags
			p, _, err := file.run(t)
			return err == nil && slices.Equal(facts(p), want)
		}
		if hasRivals && len(undecided.Rivals) > 0 && !slices.ContainsFunc(undecided.Rivals, bringsBack) {
			t.Errorf("seed %d: %q\n no advice brings it back: %v: %s", seed, w.rows, err, undecided.Fault.Remedy)
		}
	}
	if refusals > cases/10 {
		t.Errorf("%d of %d were refused", refusals, cases)
	}
}
