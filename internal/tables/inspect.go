package tables

// A file can be read without a fault and still not be what was meant. These checks look at
// the plant that an import would leave, as a careful engineer would.

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// findings collects warnings that each list the names which they concern.
type findings []string

func (f *findings) add(what string, names []string) {
	if len(names) == 0 {
		return
	}
	slices.SortFunc(names, plant.CompareNames)
	*f = append(*f, what+": "+fault.List(slices.Compact(names)))
}

// Inspect lists what is odd in a plant's data.
func Inspect(p *plant.Plant) []string {
	var found findings
	machines := p.MachineNames()
	parts := found.checkParts(p)
	found.checkTraffic(p)
	found.checkListed(p, machines)
	found.checkSizes(p)
	found.checkMachineNames(machines)
	found.add("names in rules, visits or closeness that the plant does not have", strangers(p, machines, parts))
	found.checkTwins(p, machines, parts)
	found.checkAgreement(p)
	return found
}

// checkParts returns the names of all parts.
func (f *findings) checkParts(p *plant.Plant) (parts []string) {
	var unrouted, undemanded, idle, unplaced []string
	anyDemand := slices.ContainsFunc(p.Parts, func(part plant.Part) bool { return part.Demand.Stated })
	hasOptions := map[string]bool{}
	for _, option := range p.Options {
		hasOptions[option.Operation] = true
	}
	for product := range p.EachProduct() {
		parts = append(parts, product.Name)
		switch {
		case len(product.Steps) == 0 && len(p.Matrix) == 0:
			unrouted = append(unrouted, product.Name)
		case anyDemand && !product.Demand.Stated:
			undemanded = append(undemanded, product.Name)
		case product.Units() == 0:
			idle = append(idle, product.Name)
		}
		if slices.ContainsFunc(product.Steps, func(s plant.Step) bool { return s.Machine == "" && !hasOptions[s.Operation] }) {
			unplaced = append(unplaced, product.Name)
		}
	}
	f.add("parts with no routing", unrouted)
	f.add("parts with no demand, which count as 1", undemanded)
	f.add("parts with a demand of 0, which cause no traffic", idle)
	f.add("parts with a step that has neither a machine nor an option", unplaced)
	return parts
}

// checkTraffic looks for routings that go nowhere, and for parts that keep to machines of their own.
func (f *findings) checkTraffic(p *plant.Plant) {
	const (
		fewestParts    = 3 // among fewer, a part on its own is nothing odd
		rarestIsolated = 3 // and it is odd only if no more than one part in this many is so
	)
	const several = -1
	visitor := map[string]int{} // the one routing that visits each machine
	moves, chooses := len(p.Flows) > 0, false
	for i, routing := range p.Routings {
		for _, step := range routing.Steps {
			if earlier, visited := visitor[step.Machine]; !visited {
				visitor[step.Machine] = i
			} else if earlier != i && earlier != several {
				visitor[step.Machine] = several
			}
			moves = moves || step.Machine != routing.Steps[0].Machine
			chooses = chooses || step.Machine == ""
		}
	}
	if len(p.Routings) > 0 && !moves && !chooses {
		*f = append(*f, "there is no traffic at all: no part goes from one machine to another; check the part and machine columns with --dry-run")
	}
	var isolated []string
	for _, routing := range p.Routings {
		if !slices.ContainsFunc(routing.Steps, func(s plant.Step) bool { return s.Machine == "" || visitor[s.Machine] == several }) {
			isolated = append(isolated, routing.Part)
		}
	}
	if len(p.Routings) >= fewestParts && rarestIsolated*len(isolated) <= len(p.Routings) {
		f.add("parts that share no machine with any other part", isolated)
	}
}

// checkListed looks for machines that the machines or the cells table has forgotten.
func (f *findings) checkListed(p *plant.Plant, machines []string) {
	listed, seated, floorless := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, machine := range p.Machines {
		listed[machine.Name] = true
		floorless[machine.Name] = machine.Owned() == 0
	}
	for _, seat := range p.Cells {
		seated[seat.Machine] = true
	}
	for _, feature := range p.Site {
		floorless[feature.Name] = floorless[feature.Name] || feature.Kind == plant.Dock
	}
	shared := map[string]bool{}
	for _, rule := range p.Rules {
		shared[rule.A] = shared[rule.A] || rule.Kind == plant.Shared
		floorless[rule.A] = floorless[rule.A] || rule.Kind == plant.Outside
	}
	var unlisted, unseated []string
	for _, name := range machines {
		if len(listed) > 0 && !listed[name] && !floorless[name] {
			unlisted = append(unlisted, name)
		}
		if len(seated) > 0 && !seated[name] && !floorless[name] && !shared[name] {
			unseated = append(unseated, name)
		}
	}
	f.add("machines missing from the machines table", unlisted)
	f.add("machines missing from the cells table, which stand alone today", unseated)
}

// checkSizes looks for numbers that are surely in another unit.
func (f *findings) checkSizes(p *plant.Plant) {
	const (
		largestMachine  = 100.0 // metres: a long transfer line
		largestSite     = 3000.0
		longestRunHours = 1000.0
	)
	var huge, distant, slow []string
	for _, m := range p.Machines {
		if size := max(m.Length.Value, m.Width.Value, m.Height.Value); size > largestMachine {
			huge = append(huge, fmt.Sprintf("%s (%g m)", m.Name, size))
		}
	}
	for _, feature := range p.Site {
		if size := max(feature.X2-feature.X1, feature.Y2-feature.Y1); size > largestSite {
			distant = append(distant, fmt.Sprintf("%s %s (%g m)", feature.Kind, feature.Name, size))
		}
	}
	for _, routing := range p.Routings {
		if slices.ContainsFunc(routing.Steps, func(s plant.Step) bool { return s.RunMinutes.Value > longestRunHours*value.Hour }) {
			slow = append(slow, routing.Part)
		}
	}
	f.add("machines too long to be in metres; if they are in millimetres, use --unit length=mm --unit width=mm --unit height=mm", huge)
	f.add("parts of the site too long to be in metres; put the unit in the headings, as in x1 (mm)", distant)
	f.add(fmt.Sprintf("parts with a step of over %g hours a piece; check the unit of the run times", longestRunHours), slow)
}

// checkMachineNames looks for names that are no machine's: placeholders, and lists of other machines.
func (f *findings) checkMachineNames(machines []string) {
	isMachine := map[string]bool{}
	for _, name := range machines {
		isMachine[name] = true
	}
	var blank, lists []string
	for _, name := range machines {
		key := value.Key(name)
		if key == "" && len(name) <= len("---") && name[0] < unicode.MaxASCII || slices.Contains(placeholders, key) {
			blank = append(blank, fmt.Sprintf("%q", name))
		}
		isList := func(joiner value.Joiner) bool {
			items := joiner.Split(name)
			return len(items) > 1 && (joiner.Sign == value.Arrow.Sign || share(items, func(item string) bool { return isMachine[item] }) == 1)
		}
		if slices.ContainsFunc(value.Joiners, isList) {
			lists = append(lists, fmt.Sprintf("%q", name))
		}
	}
	f.add("names that look like placeholders, but were read as machines, so that trips to them count; remove those rows if they are none", blank)
	f.add("machines whose names look like lists of several", lists)
}

func strangers(p *plant.Plant, machines, parts []string) []string {
	var unknown []string
	check := func(known map[string]int, names ...string) {
		for _, name := range names {
			if _, ok := known[name]; !ok && name != "" {
				unknown = append(unknown, name)
			}
		}
	}
	isMachine := plant.Index(machines)
	for _, rule := range p.Rules {
		check(isMachine, rule.A)
		if rule.Kind == plant.Together || rule.Kind == plant.Apart {
			check(isMachine, rule.B)
		}
	}
	for _, pair := range p.Closeness {
		if pair.Kind == "machine" {
			check(isMachine, pair.A, pair.B)
		}
	}
	if len(p.Visits) > 0 {
		isPart := plant.Index(parts)
		for _, visit := range p.Visits {
			check(isMachine, visit.Machine)
			check(isPart, visit.Part)
		}
	}
	return unknown
}

// checkTwins looks through every column of names, in every table.
func (f *findings) checkTwins(p *plant.Plant, machines, parts []string) {
	names := map[string]map[string]bool{"machine": {}, "part": {}, "cell": {}, "operation": {}, "scenario": {}, "name": {}}
	for _, table := range plant.Tables {
		if table.Name == "routings" || table.Name == "parts" {
			continue // the largest tables, whose parts and machines are given
		}
		for row := range table.Len(p) {
			for i, field := range table.Fields(p, row) {
				if text, isText := field.(*string); isText && names[table.Columns[i].Name] != nil {
					names[table.Columns[i].Name][*text] = true
				}
			}
		}
	}
	for _, routing := range p.Routings {
		for _, step := range routing.Steps {
			if step.Operation != "" {
				names["operation"][step.Operation] = true
			}
		}
	}
	for _, rule := range p.Rules {
		if rule.Kind == plant.Pin {
			names["cell"][rule.B] = true
		}
	}
	for _, kind := range []struct {
		plural, column string
		given          []string
	}{
		{"machines", "machine", machines}, {"parts", "part", parts}, {"cells", "cell", nil},
		{"operations", "operation", nil}, {"scenarios", "scenario", nil}, {"places of the site", "name", nil},
	} {
		all := slices.AppendSeq(slices.Clone(kind.given), slices.Values(slices.Sorted(maps.Keys(names[kind.column]))))
		f.add(kind.plural+" whose names differ only in case or spacing", twins(all))
	}
}

// twins lists the pairs of different names that a reader would take for the same.
func twins(names []string) []string {
	first := make(map[string]string, len(names))
	var pairs []string
	for _, name := range names {
		key := twinKey(name)
		other, seen := first[key]
		if !seen {
			first[key] = name
		} else if other != name && name != "" && other != "" {
			pairs = append(pairs, fmt.Sprintf("%q and %q", other, name))
		}
	}
	return pairs
}

// twinKey drops case, spaces and a final full stop, and a hyphen or an underscore that follows a letter.
func twinKey(name string) string {
	previous := ' '
	key := strings.Map(func(r rune) rune {
		joins := (r == '-' || r == '_') && unicode.IsLetter(previous)
		previous = r
		if joins || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToUpper(r)
	}, norm.NFKC.String(name))
	return strings.TrimRight(key, ".")
}

// newcomers warns of the parts that an import brings to a plant, and that use none of its machines.
func newcomers(before *plant.Plant, b *Batch) []string {
	if len(before.Routings) == 0 {
		return nil
	}
	known := plant.Index(before.MachineNames())
	isKnown := func(s plant.Step) bool {
		_, ok := known[s.Machine]
		return ok || s.Machine == ""
	}
	var foreign []string
	for _, p := range b.pieces {
		for _, routing := range p.Routings {
			if !slices.ContainsFunc(routing.Steps, isKnown) {
				foreign = append(foreign, routing.Part)
			}
		}
	}
	var found findings
	found.add("parts that share no machine with the plant as it stood", foreign)
	return found
}
