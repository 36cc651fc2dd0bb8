package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
	"github.com/cellwright/cellwright/internal/tables"
)

type importFlags struct {
	tables.Recipe
	message                        string
	maps, wheres                   []string
	merge, replace, dryRun, forget bool
}

// importResult is the JSON of an import.
type importResult struct {
	Plant    string `json:"plant"`
	Revision int    `json:"revision"`
	Changed  bool   `json:"changed"`
	flow.Summary
	Warnings []string         `json:"warnings"`
	DryRun   bool             `json:"dry_run"`
	Changes  []plant.Change   `json:"changes"`
	Files    []tables.Reading `json:"files"`
	Drift    []study.Drift    `json:"drift"`
}

func (a *app) importCommand() *cobra.Command {
	var f importFlags
	cmd := command("import PLANT FILE|FOLDER...", "Read CSV, text lists or workbooks into a new revision of a plant",
		`cellwright import shop routings.xlsx demand.csv -m "Q3 forecast"
cellwright import shop export.csv --map part=Sachnr --map machine=Anlage --dry-run
cellwright import shop sap.txt --where PLNAL=01`,
		func(ctx context.Context, args []string) error { return a.runImport(ctx, &f, args[0], args[1:]) })
	flags := cmd.Flags()
	flags.StringVarP(&f.message, "message", "m", "", "why, for the log")
	flags.StringVar(&f.Table, "table", "", "the table that the files hold, where the headings do not tell")
	flags.StringArrayVar(&f.maps, "map", nil, "`field=Heading` names a column; field= leaves a field unread")
	flags.StringArrayVar(&f.wheres, "where", nil, "`Heading=value` keeps only such rows")
	flags.StringVar(&f.Fold, "fold", "", "fold a log's cases into the products in this `Heading`, with their demand")
	flags.BoolVar(&f.Sum, "sum", false, "add up the rows of one part's demand, or of one pair's trips")
	flags.StringVar(&f.Encoding, "encoding", "", "the code page of files that are not Unicode (default windows-1252)")
	flags.StringVar(&f.Decimal, "decimal", "", "point or comma, for numbers such as 1.200 that could be either")
	flags.StringVar(&f.Dates, "dates", "", "dmy or mdy, for dates such as 01/02/2025 that could be either")
	flags.BoolVar(&f.forget, "forget", false, "drop the flags that the plant remembers from earlier imports")
	flags.BoolVar(&f.merge, "merge", false, "only add and update rows")
	flags.BoolVar(&f.replace, "replace", false, "start from an empty plant")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show how the files are read and what would change, and store nothing")
	return cmd
}

// parse completes the recipe, and returns the mode.
func (f *importFlags) parse() (tables.Mode, error) {
	f.Map, f.Where = map[string]string{}, map[string][]string{}
	for _, pair := range f.maps {
		field, heading, ok := strings.Cut(pair, "=")
		if old, twice := f.Map[field]; !ok || twice && old != heading {
			return 0, fault.Usage("--map cannot be %q", pair).Fix("write field=Heading, once for each field")
		}
		f.Map[field] = strings.TrimSpace(heading)
	}
	for _, pair := range f.wheres {
		heading, value, ok := strings.Cut(pair, "=")
		if !ok || heading == "" {
			return 0, fault.Usage("--where cannot be %q", pair).Fix("write Heading=value")
		}
		f.Where[heading] = append(f.Where[heading], strings.TrimSpace(value))
	}
	switch {
	case f.merge && f.replace:
		return 0, fault.Usage("--merge and --replace contradict each other").Fix("give one of them")
	case f.merge:
		return tables.Merge, f.Check()
	case f.replace:
		return tables.Replace, f.Check()
	default:
		return tables.Update, f.Check()
	}
}

func (a *app) runImport(ctx context.Context, f *importFlags, name string, paths []string) error {
	mode, err := f.parse()
	if err != nil {
		return err
	}
	if err := store.CheckName("plant", name); err != nil {
		return err
	}
	st, err := a.open(ctx)
	if err != nil {
		return err
	}
	progress := a.startProgress()
	defer progress.stop()
	options := tables.Options{Recipe: f.Recipe, Progress: progress.set}
	if !f.forget {
		if err := st.Mapping(ctx, name, &options.Remembered); err != nil {
			return err
		}
	}
	batch, err := tables.Read(ctx, paths, options)
	if err != nil {
		return err
	}
	progress.set("storing")
	imported, err := st.Import(ctx, store.Import{
		Signature: a.signature(f.message), Plant: name, Mapping: batch.Remembered, DryRun: f.dryRun,
		Build: func(current *plant.Plant) (*plant.Plant, []string, error) { return batch.Apply(current, mode) },
	})
	if err != nil {
		return err
	}
	result := importResult{
		Plant: name, Revision: imported.Number, Changed: len(imported.Changes) > 0, DryRun: f.dryRun,
		Summary:  flow.Summary{Machines: imported.Machines, Parts: imported.Parts, TotalTraffic: imported.TotalTraffic},
		Warnings: imported.Warnings, Changes: imported.Changes, Files: batch.Readings,
	}
	if result.Drift, err = study.Drifts(ctx, st, imported.PlantID, imported.Tables); err != nil {
		result.Warnings = append(result.Warnings, fmt.Sprint("the approved designs could not be scored: ", err))
	}
	progress.stop()
	return a.emit(result, func() { a.printImport(result) })
}

func (a *app) printImport(r importResult) {
	for _, file := range r.Files {
		if len(file.Recipe) > 0 {
			a.notef("%s: read with %s, as the plant remembers", file.File, report.Shell(file.Recipe))
		}
		if r.DryRun {
			a.printReading(file)
		}
	}
	a.warn(r.Warnings)
	verb := map[[2]bool]string{{true, false}: "", {true, true}: " would be made", {false, false}: " is unchanged", {false, true}: " would be unchanged"}
	a.sayf("%s@%d%s: %s", r.Plant, r.Revision, verb[[2]bool{r.Changed, r.DryRun}], sizeOf(r.Summary))
	for _, change := range r.Changes {
		var counts []string
		for i, n := range []int{change.Added, change.Changed, change.Removed} {
			if n > 0 {
				counts = append(counts, report.Text(n)+[]string{" added", " changed", " removed"}[i])
			}
		}
		a.sayf("  %-9s  %s", change.Table, strings.Join(counts, ", "))
	}
	for _, drift := range r.Drift {
		a.printDrift("approved "+drift.Design, drift)
	}
}

func sizeOf(s flow.Summary) string {
	return fmt.Sprintf("%s, %s, total traffic %s", report.Count(s.Machines, "machine"), report.Count(s.Parts, "part"), report.Number(s.TotalTraffic))
}

func (a *app) printReading(file tables.Reading) {
	a.sayf("%s: %s of %s", file.File, report.Count(file.Rows, "row"), file.Table)
	columns := report.NewTable("", "column,read as")
	for _, column := range file.Columns {
		columns.Add(column.Heading, cmp.Or(column.Field, "(ignored)"))
	}
	a.section(columns)
	rows := report.Table{Headings: file.Sample[0]}
	for _, line := range file.Sample[1:] {
		cells := make([]any, len(line))
		for i, text := range line {
			cells[i] = text
		}
		rows.Add(cells...)
	}
	a.section(rows)
	a.sayf("")
}

func (a *app) printDrift(subject string, d study.Drift) {
	if d.After == nil {
		a.sayf("%s cannot serve these data: %s", subject, d.Reason)
	} else {
		a.sayf("%s: %s %s on its own data, %s on these (%s)", subject, d.Goal, report.Number(d.Before), report.Number(*d.After), report.Signed(*d.After-d.Before))
	}
	if len(d.Added) > 0 {
		a.sayf("  machines that it does not know: %s", fault.List(d.Added))
	}
	if len(d.Removed) > 0 {
		a.sayf("  machines that are gone: %s", fault.List(d.Removed))
	}
}

// progress tells what a command is doing, once it has taken long enough for anyone to wonder.
type progress struct {
	set  func(step string)
	stop func()
}

func (a *app) startProgress() progress {
	var step atomic.Value
	step.Store("starting")
	began := time.Now()
	return progress{func(text string) { step.Store(text) }, everyWhile(2*time.Second, func() {
		a.notef("%s (%.0f s)", step.Load(), time.Since(began).Seconds())
	})}
}
