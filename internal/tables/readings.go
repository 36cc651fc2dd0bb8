package tables

// A table can often be read in more than one way. "Part, Jan, Feb, Mar" may be demand
// by month, or steps through three machines. So every shape of table proposes its
// reading, with clues for and against it from the headings, the cells, the file's name
// and the names that the plant knows. A reading is taken only if its clues weigh enough,
// and clearly more than those of any rival. Otherwise the table is refused, and the
// refusal gives each rival with the flags that choose it.

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables/sheet"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// The weights of clues.
const (
	slight = 1 // true of many tables
	fair   = 2 // such as the file's name
	strong = 4 // such as a known heading
	firm   = 6 // hardly true by chance
)

// What a reading must weigh.
const (
	enough    = strong + fair // one known heading is not enough by itself
	sure      = 2 * strong    // below this, it is a guess
	clearLead = fair
)

// reading is one way to understand a table.
type reading struct {
	table string   // the one that --table names to choose it
	what  string   // as in "if it is demand by month"
	flags []string // those that choose it
	clues []clue
	// byHeadings says that it rests on headings alone, and so is never a guess.
	byHeadings bool
	// adopt settles the frame's columns and rows, and read then gives the tables.
	adopt func() error
	read  func(out *piece)
}

// clue is a fact that speaks for a reading, or with a negative weight against it.
type clue struct {
	weight int
	fact   string
}

func (r *reading) add(weight int, format string, args ...any) {
	r.clues = append(r.clues, clue{weight, fmt.Sprintf(format, args...)})
}

// addIf adds a clue that holds only sometimes.
func (r *reading) addIf(holds bool, weight int, fact string) {
	if holds {
		r.clues = append(r.clues, clue{weight, fact})
	}
}

func (r reading) weight() int {
	total := 0
	for _, c := range r.clues {
		total += c.weight
	}
	return total
}

func (r reading) rival() Rival {
	rival := Rival{Reading: r.what, Flags: r.flags}
	for _, c := range r.clues {
		if c.weight < 0 {
			rival.Evidence = append(rival.Evidence, "but "+c.fact)
		} else {
			rival.Evidence = append(rival.Evidence, c.fact)
		}
	}
	return rival
}

// Rival is one way in which a refused table could be read.
type Rival struct {
	Reading  string   `json:"reading"`
	Evidence []string `json:"evidence"`
	Flags    []string `json:"flags"` // that choose it
}

// Undecided refuses a table that has no reading clearly ahead of the others.
type Undecided struct {
	Fault  *sheet.Error // whose remedy words the rivals
	Rivals []Rival
	// unknown says that no reading is even likely, so that the sheet may not be meant for us.
	unknown bool
}

func (u *Undecided) Error() string { return u.Fault.Error() }
func (u *Undecided) Unwrap() error { return u.Fault }

// undecided words a refusal. The last resort is for a table that is none of the rivals.
func (f *frame) undecided(problem string, rivals []Rival, lastResort string) *Undecided {
	const mostRivals = 5
	rivals = rivals[:min(len(rivals), mostRivals)]
	var advice []string
	for i, rival := range rivals {
		if f.Tab != "" && !f.alone && len(f.recipe.Sheets) == 0 {
			rivals[i].Flags = append([]string{"--sheet", f.Tab}, rival.Flags...)
		}
		because := ""
		if len(rival.Evidence) > 0 {
			because = " (" + strings.Join(rival.Evidence, ", ") + ")"
		}
		advice = append(advice, fmt.Sprintf("if it is %s%s, add %s", rival.Reading, because, fault.Shell(rivals[i].Flags...)))
	}
	if lastResort != "" && len(advice) > 0 {
		lastResort = "otherwise " + lastResort
	}
	if lastResort != "" {
		advice = append(advice, lastResort)
	}
	return &Undecided{Fault: f.wholeFault(problem, strings.Join(advice, "; ")), Rivals: rivals}
}

// propose lists the readings of the table, the weightiest first.
func (f *frame) propose() []reading {
	readings := slices.Concat(f.proposeLists(), f.proposeWide(), f.proposePeriodsDown(), f.proposeScenarios(), f.proposeCharts(), f.proposeMatrices())
	if told := f.recipe.Table; told != "" {
		readings = slices.DeleteFunc(readings, func(r reading) bool { return r.table != told })
	}
	slices.SortStableFunc(readings, func(a, b reading) int { return b.weight() - a.weight() })
	return readings
}

// choose returns the reading that is clearly ahead. If it is a guess, doubt says so.
func (f *frame) choose() (chosen reading, doubt string, err error) {
	readings := f.propose()
	told := f.recipe.Table != ""
	if len(readings) == 0 || !told && readings[0].weight() < enough {
		return reading{}, "", f.unrecognised(readings)
	}
	best := readings[0]
	var near []Rival
	var names []string
	for _, r := range readings {
		isClose := best.weight()-r.weight() < clearLead
		if isClose && (len(near) == 0 || !slices.Equal(r.flags, best.flags)) {
			near, names = append(near, r.rival()), append(names, r.what)
		}
	}
	if len(near) > 1 {
		return reading{}, "", f.undecided("this table could be "+strings.Join(names, ", or "), near, "")
	}
	for _, r := range readings[1:] {
		if !told && best.byHeadings && !r.byHeadings && r.weight() >= enough {
			f.note("it was read as %s; if it is %s, add %s", best.what, r.what, fault.Shell(r.flags...))
		}
	}
	if f.assumed != "" {
		f.note("%s", f.assumed)
	}
	switch {
	case told:
		return best, "", nil
	case f.assumed != "" || !best.byHeadings && best.weight() < sure:
		doubt = fault.Shell(best.flags...)
		f.note("it was read as %s, which is a guess; %s confirms it", best.what, doubt)
	}
	return best, doubt, nil
}

// unrecognised refuses a table for which no reading has enough to show.
func (f *frame) unrecognised(weak []reading) error {
	weak = slices.DeleteFunc(weak, func(r reading) bool { return r.byHeadings })
	if chart := slices.IndexFunc(weak, func(r reading) bool { return r.table == "flows" }); chart >= 0 && mirrorColumn(f.head, f.body) >= 0 {
		refusal := f.undecided("this table has the same names down and across, but may not hold trips", []Rival{weak[chart].rival()}, "")
		refusal.unknown = true
		return refusal
	}
	rivals := f.suggestColumns()
	for _, r := range weak {
		if r.weight() > 0 {
			rivals = append(rivals, r.rival())
		}
	}
	problem := "no table has the headings " + f.listHeadings()
	lastResort := "name the columns, as in --map part=HEADING --map step=HEADING --map machine=HEADING, or the table with --table"
	wanted := cmp.Or(f.recipe.Table, f.namedTable())
	if wanted == "" && f.has("part") && f.has("step") {
		wanted = "routings"
	}
	if list, isList := findForm(wanted); isList && list.lacks(f.columns) != nil {
		missing := list.lacks(f.columns)
		problem = fmt.Sprintf("%s need a column for %s, and the headings are %s", wanted, strings.Join(missing, " or "), f.listHeadings())
		lastResort = fmt.Sprintf("name it with --map %s=HEADING, or export the table again with that column", missing[0])
	} else if len(weak) > 0 {
		problem = "it is not clear what this table is; its headings are " + f.listHeadings()
	}
	refusal := f.undecided(problem, rivals, lastResort)
	refusal.unknown = true
	return refusal
}

// title is what the table is called: by the lines above it, and by its sheet or file.
func (f *frame) title() string {
	names := []string{f.Tab}
	if f.Tab == "" || f.alone {
		base := baseName(f.File)
		names = append(names, strings.TrimSuffix(base, path.Ext(base)))
	}
	for _, row := range f.titles[max(0, len(f.titles)-2):] {
		names = append(names, row.Cells...)
	}
	return strings.Join(names, " ")
}

// namedTable returns the table that the sheet's or the file's name mentions.
func (f *frame) namedTable() string {
	return tableInName(cmp.Or(f.Tab, baseName(f.File)))
}

func tableInName(name string) string {
	key := value.Key(name)
	for _, table := range fieldList(`matrix routings options visits flows closeness rules cells positions machines parts forecasts`) {
		if strings.Contains(key, strings.TrimSuffix(table, "s")) {
			return table
		}
	}
	if mentions(name, []string{"site"}) {
		return "site"
	}
	return ""
}

// quoteLabels lists the headings of some columns, for a clue.
func (f *frame) quoteLabels(columns []int) string {
	const shown = 3
	var labels []string
	for _, column := range columns {
		labels = append(labels, fmt.Sprintf("%.30q", f.label(column)))
	}
	if len(labels) > shown {
		return labels[0] + " to " + labels[len(labels)-1]
	}
	return fault.List(labels)
}
