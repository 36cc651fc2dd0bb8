package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
)

// seat is a machine, or a machine type, in a cell. A machine outside all cells is a cell of its own name.
type seat struct{ machine, cell string }

// flow is the traffic from one seat to another.
type link struct {
	from, to seat
	traffic  float64
}

// flowsOf follows the parts through a design, heaviest first. A step that is split counts where most of it is done.
func flowsOf(p *plant.Plant, d design.Design) []link {
	cellOf, sums := d.MachineCells(), map[[2]seat]float64{}
	seatOf := func(machine string) seat {
		if k, inCell := cellOf[machine]; inCell {
			return seat{machine, d.Cells[k].Name}
		}
		return seat{machine, machine}
	}
	type stepKey struct {
		part string
		step float64
	}
	main := map[stepKey]design.Assignment{}
	for _, a := range d.Assignments {
		if key := (stepKey{a.Part, a.Step}); a.Share > main[key].Share {
			main[key] = a
		}
	}
	for product := range p.EachProduct() {
		var before seat
		for _, step := range product.Steps {
			here := seatOf(step.Machine)
			if a, assigned := main[stepKey{product.Name, step.Number}]; assigned {
				here = seat{a.Machine, a.Cell}
			}
			if before.machine != "" && here.machine != "" && here != before && product.Weight() > 0 {
				sums[[2]seat{before, here}] += product.Weight()
			}
			before = here
		}
	}
	for _, f := range p.Flows {
		if f.From != f.To && f.Trips > 0 {
			sums[[2]seat{seatOf(f.From), seatOf(f.To)}] += f.Trips
		}
	}
	return heaviestFirst(sums)
}

func heaviestFirst(sums map[[2]seat]float64) []link {
	flows := make([]link, 0, len(sums))
	for ends, traffic := range sums {
		flows = append(flows, link{ends[0], ends[1], traffic})
	}
	slices.SortFunc(flows, func(a, b link) int {
		if a.traffic != b.traffic {
			return cmp.Compare(b.traffic, a.traffic)
		}
		return slices.Compare([]string{a.from.cell, a.from.machine, a.to.cell, a.to.machine}, []string{b.from.cell, b.from.machine, b.to.cell, b.to.machine})
	})
	return flows
}

// betweenCells adds up the flows that leave their cell. Its seats name no machine.
func betweenCells(flows []link) []link {
	sums := map[[2]seat]float64{}
	for _, f := range flows {
		if f.from.cell != f.to.cell {
			sums[[2]seat{{cell: f.from.cell}, {cell: f.to.cell}}] += f.traffic
		}
	}
	return heaviestFirst(sums)
}

// FromTo lists the traffic from each machine to each other.
func FromTo(p *plant.Plant) Table {
	t := NewTable("From-to chart", "from,to,traffic")
	for _, f := range flowsOf(p, design.Design{}) {
		t.Add(f.from.machine, f.to.machine, f.traffic)
	}
	return t
}

const exceptionsTitle = "Exceptions"

// exception is a part's work on a machine outside its cell.
type exception struct {
	part, machine    string
	cell             int
	traffic, rescued float64 // that crosses to and from the machine, and that would not if the work were done at home
	instead          []string
}

// Exceptions ranks the visits outside a part's cell, with what each remedy would save.
// It is empty for a design that chooses its machines, which has weighed those remedies already.
func Exceptions(p *plant.Plant, d design.Design) Table {
	t := NewTable(exceptionsTitle, "part,its cell,visits,in,traffic,a second machine saves,another route saves,could use")
	if len(d.Assignments) > 0 || !d.IsPartition() {
		return t
	}
	all, cellOf := exceptionsOf(p, d), d.MachineCells()
	type purchase struct {
		machine string
		cell    int
	}
	bought := map[purchase]float64{}
	for _, e := range all {
		bought[purchase{e.machine, e.cell}] += e.rescued
	}
	slices.SortStableFunc(all, func(a, b exception) int { return cmp.Compare(b.traffic, a.traffic) })
	for _, e := range all {
		where := "(shared)"
		if k, inCell := cellOf[e.machine]; inCell {
			where = d.Cells[k].Name
		}
		t.Add(e.part, d.Cells[e.cell].Name, e.machine, where, e.traffic, bought[purchase{e.machine, e.cell}], e.rescued, Names(e.instead))
	}
	t.Note = "A second machine in the part's cell would serve its whole family. Another route keeps this part's work in its cell."
	return t.Tidy()
}

func exceptionsOf(p *plant.Plant, d design.Design) (all []exception) {
	cellOf, familyOf, options := d.MachineCells(), d.PartCells(), map[string][]string{}
	for i, machine := range d.Shared {
		cellOf[machine] = len(d.Cells) + i
	}
	for _, option := range p.Options {
		options[option.Operation] = append(options[option.Operation], option.Machine)
	}
	for product := range p.EachProduct() {
		home, placed := familyOf[product.Name]
		first := len(all)
		for i, step := range product.Steps {
			if k, known := cellOf[step.Machine]; !placed || !known || k == home {
				continue
			}
			at := first + slices.IndexFunc(all[first:], func(e exception) bool { return e.machine == step.Machine })
			if at < first {
				at, all = len(all), append(all, exception{part: product.Name, machine: step.Machine, cell: home})
				all[at].instead = slices.DeleteFunc(slices.Clone(options[step.Operation]), func(m string) bool { k, known := cellOf[m]; return !known || k != home })
			}
			for _, near := range product.Steps[max(0, i-1):min(i+2, len(product.Steps))] {
				switch k := cellOf[near.Machine]; {
				case near.Machine == step.Machine:
				case k == home:
					all[at].traffic, all[at].rescued = all[at].traffic+product.Weight(), all[at].rescued+product.Weight()
				case k == cellOf[step.Machine]: // a move that does not cross now, and would
					all[at].rescued -= product.Weight()
				default:
					all[at].traffic += product.Weight()
				}
			}
		}
	}
	return all
}

// busiest returns the names with the most traffic, up to a number, in natural order.
func busiest(flows []link, most int, name func(seat) string) (names []string, all int) {
	load := map[string]float64{}
	for _, f := range flows {
		load[name(f.from)] += f.traffic
		load[name(f.to)] += f.traffic
	}
	names = slices.SortedFunc(maps.Keys(load), func(a, b string) int { return cmp.Or(cmp.Compare(load[b], load[a]), plant.CompareNames(a, b)) })
	names = names[:min(len(names), most)]
	slices.SortFunc(names, plant.CompareNames)
	return names, len(load)
}
