package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/tables"
)

type importFlags struct {
	tables.Recipe
	maps, wheres                   []string
	merge, replace, dryRun, forget bool
}

func (c *console) importCommand() *cobra.Command {
	var f importFlags
	cmd := command("import PLANT FILE|FOLDER...", "Read CSV, text lists or workbooks into a new revision of a plant",
		`cellwright import shop routings.xlsx demand.csv -m "Q3 forecast"
cellwright import shop export.csv --map part=Sachnr --map machine=Anlage --dry-run
cellwright import shop sap.txt --where PLNAL=01`)
	signature := c.signature(cmd)
	flags := cmd.Flags()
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
	return does(cmd, func(ctx context.Context, args []string) error {
		mode, err := f.parse()
		if err != nil {
			return err
		}
		setProgress, stopProgress := c.startProgress()
		imported, err := c.app.Import(ctx, app.ImportRequest{
			Signature: signature(), Plant: args[0], Paths: args[1:],
			Recipe: f.Recipe, Mode: mode, Forget: f.forget, DryRun: f.dryRun, Progress: setProgress,
		})
		stopProgress()
		if err != nil {
			return err
		}
		return c.emit(imported, func() { c.printImport(imported) })
	})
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
		return tables.Merge, nil
	case f.replace:
		return tables.Replace, nil
	default:
		return tables.Update, nil
	}
}

func (c *console) printImport(r app.Imported) {
	for _, file := range r.Files {
		if len(file.Recipe) > 0 {
			c.notef("%s: read with %s, as the plant remembers", file.File, report.Shell(file.Recipe))
		}
		if r.DryRun {
			c.printReading(file)
		}
	}
	c.printRevised(r)
}

func (c *console) printReading(file tables.Reading) {
	c.sayf("%s: %s of %s", file.File, report.Count(file.Rows, "row"), file.Table)
	columns := report.NewTable("", "column", "read as")
	for _, column := range file.Columns {
		columns.Add(column.Heading, cmp.Or(column.Field, "(ignored)"))
	}
	c.section(columns)
	rows := report.Table{Headings: file.Sample[0]}
	for _, line := range file.Sample[1:] {
		cells := make([]any, len(line))
		for i, text := range line {
			cells[i] = text
		}
		rows.Add(cells...)
	}
	c.section(rows)
	c.sayf("")
}
