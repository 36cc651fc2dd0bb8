package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/tables"
)

type importFlags struct {
	tables.Recipe
	maps, wheres, units []string
	layers              []string
	maxRemoved          string
	merge, replace      bool
	dryRun, forget      bool
}

func (f *importFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.Table, "table", "", "the table that the files hold, where the headings do not tell")
	flags.StringArrayVar(&f.Sheets, "sheet", nil, "read only the sheet of this `name` from a workbook; repeat it for several")
	flags.StringArrayVar(&f.maps, "map", nil, "`field=Heading` names a column; field= leaves a field unread")
	flags.BoolVar(&f.NoHeadings, "no-headings", false, "the first row is data too; name the columns by number, as in --map part=1")
	flags.StringArrayVar(&f.units, "unit", nil, "`field=UNIT` gives the unit of a column's bare numbers, as in length=mm or run_minutes=h")
	flags.StringArrayVar(&f.wheres, "where", nil, "`Heading=value` keeps only such rows")
	flags.StringVar(&f.Fold, "fold", "", "fold a log's cases into the products in this `Heading`, with their demand")
	flags.BoolVar(&f.Sum, "sum", false, "add up the rows of one part's demand, or of one pair's trips")
	flags.StringVar(&f.Joiner, "joiner", "", "the `text` between the machines of a route, where that could be several things")
	flags.StringVar(&f.Encoding, "encoding", "", "the code page of files that are not Unicode (default windows-1252)")
	flags.StringVar(&f.Decimal, "decimal", "", "point or comma, for numbers such as 1.200 that could be either")
	flags.StringVar(&f.Dates, "dates", "", "dmy or mdy, for dates such as 01/02/2025 that could be either")
	flags.StringArrayVar(&f.layers, "layer", nil, "`ROLE=NAME` says what a drawing's layer holds: floor, wall, aisle, clear, zone, dock, machine, label or ignore")
	flags.StringVar(&f.DrawingUnit, "drawing-unit", "", "the `unit` of a drawing that states none or a wrong one: mm, cm, m, in or ft")
	flags.BoolVar(&f.forget, "forget", false, "drop the flags that the plant remembers from earlier imports")
	flags.BoolVar(&f.merge, "merge", false, "only add and update rows")
	flags.BoolVar(&f.replace, "replace", false, "start from an empty plant")
	flags.StringVar(&f.maxRemoved, "max-removed", "", "refuse to remove more than this `share` of any table, such as 20%, or this many rows")
	flags.BoolVar(&f.dryRun, "dry-run", false, "show how the files are read and what would change, and store nothing")
}

// request turns the flags into all of a request but its plant and its files.
func (f *importFlags) request() (app.ImportRequest, error) {
	request := app.ImportRequest{Recipe: f.Recipe, Forget: f.forget, DryRun: f.dryRun, MaxRemoved: f.maxRemoved}
	err := request.Recipe.SetAll(map[string][]string{"map": f.maps, "where": f.wheres, "unit": f.units, "layer": f.layers})
	if err != nil {
		return request, err
	}
	request.Mode, err = tables.ModeOf(f.merge, f.replace)
	return request, err
}

// standardInput is the argument that stands for it.
const standardInput = "-"

func (c *console) source(arg string) tables.Source {
	if arg == standardInput {
		return tables.Stream("standard input", c.in)
	}
	return tables.Path(arg)
}

func (c *console) importCommand() *cobra.Command {
	var f importFlags
	cmd := command("import PLANT FILE|FOLDER...", "Read CSV, text lists, workbooks or logs into a new revision of a plant",
		`cellwright import shop routings.xlsx demand.csv -m "Q3 forecast"
cellwright import shop export.csv --map part=Sachnr --map machine=Anlage --dry-run
cellwright import shop sap.txt --where PLNAL=01
nightly-export | cellwright import shop - --max-removed 20%`)
	signature := c.signature(cmd)
	f.add(cmd.Flags())
	return does(cmd, func(ctx context.Context, args []string) error {
		request, err := f.request()
		if err != nil {
			return err
		}
		request.Signature = signature()
		request.Plant = args[0]
		return c.importFiles(ctx, request, args[1:])
	})
}

func (c *console) importFiles(ctx context.Context, request app.ImportRequest, files []string) error {
	first := slices.Index(files, standardInput)
	if first >= 0 && slices.Contains(files[first+1:], standardInput) {
		return fault.Usage("the standard input can be read only once").Fix("give - once, or send a zip file of the tables")
	}
	for _, file := range files {
		request.Sources = append(request.Sources, c.source(file))
	}
	setProgress, stopProgress := c.startProgress()
	request.Progress = setProgress
	if first < 0 && !c.json && isTerminal(c.in) && isTerminal(c.log) {
		request.Confirm = func(ctx context.Context, question string) bool {
			stopProgress()
			return c.confirm(ctx, question)
		}
	}
	imported, err := c.app.Import(ctx, request)
	stopProgress()
	if err != nil {
		return err
	}
	return c.emit(imported, func() { c.printImport(imported) })
}

func isTerminal(stream any) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// confirm asks on the terminal. Anything but yes is no, and so is an interrupt.
func (c *console) confirm(ctx context.Context, question string) bool {
	fmt.Fprintf(c.log, "%s [y/N] ", plant.Printable(question))
	answers := make(chan string, 1)
	go func() {
		answer, _ := bufio.NewReader(c.in).ReadString('\n')
		answers <- strings.ToLower(strings.TrimSpace(answer))
	}()
	select {
	case answer := <-answers:
		return answer == "y" || answer == "yes"
	case <-ctx.Done():
		return false
	}
}

func (c *console) printImport(r app.Imported) {
	for _, file := range r.Files {
		switch {
		case len(file.Remembered) == 0:
		case len(file.Remembered) == len(file.Flags):
			c.notef("%s: read with %s, as the plant remembers", file.File, report.Shell(file.Flags))
		default:
			c.notef("%s: read with %s, of which %s is as the plant remembers", file.File, report.Shell(file.Flags), report.Shell(file.Remembered))
		}
		if r.DryRun {
			c.printReading(file)
		}
	}
	c.printRevised(r)
}

func (c *console) printReading(file tables.Reading) {
	c.sayf("%s: %s of %s", file.File, report.Count(file.Rows, "row"), file.Table)
	if len(file.Evidence) > 0 {
		c.sayf("known by: %s", strings.Join(file.Evidence, "; "))
	}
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
