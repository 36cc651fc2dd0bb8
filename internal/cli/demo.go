package cli

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/examples"
	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) demoCommand() *cobra.Command {
	cmd := command("demo", "Take the whole tour, on a fictional maker of pumps and valves", "")
	folder := cmd.Flags().String("folder", "", "where to put the example files and the report (default in cellwright's home)")
	return does(cmd, func(ctx context.Context, _ []string) error {
		name, err := c.app.DemoPlantName(ctx) // first, for that makes the home
		if err != nil {
			return err
		}
		if *folder == "" {
			home, err := app.Home()
			if err != nil {
				return err
			}
			*folder = filepath.Join(home, "demo")
		}
		if err := unpackExamples(*folder); err != nil {
			return err
		}
		return c.tour(ctx, name, *folder)
	})
}

func unpackExamples(folder string) error {
	return fs.WalkDir(examples.Files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() {
			return os.MkdirAll(filepath.Join(folder, path), 0o777)
		}
		body, err := examples.Files.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(folder, path), body, 0o666)
	})
}

// demoStep is one command of the tour, with what it is for. One without that goes on from the step before.
type demoStep struct {
	why  string
	args []string
}

// tour runs real commands.
func (c *console) tour(ctx context.Context, name, folder string) error {
	busy, err := c.app.QueueIsBusy(ctx)
	if err != nil {
		return err
	}
	page := filepath.Join(folder, name+".html")
	floorPage := filepath.Join(folder, name+"-floor.html")
	for _, step := range demoSteps(name, folder, page, floorPage, busy) {
		if step.why != "" {
			c.sayf("")
			c.sayf("# %s", step.why)
		}
		c.sayf("$ cellwright %s", report.Shell(step.args))
		command := &console{in: c.in, out: c.out, log: c.log, database: c.database, author: c.author}
		if err := command.execute(ctx, step.args); err != nil {
			return err
		}
	}
	c.sayf("")
	c.sayf("The reports are %s and, for the floor plan, %s. `cellwright --help` lists the commands.", page, floorPage)
	c.sayf("To see it all in your browser and try changes of your own, run `cellwright serve` and open the link that it prints.")
	return nil
}

func demoSteps(name, folder, page, floorPage string, queueIsBusy bool) []demoStep {
	step := func(why string, args ...string) demoStep { return demoStep{why, args} }
	main := name + "/main"
	approved := main + "@approved"
	again := []string{name, "--problem", "redesign", "--time", app.DemoRedesign.Time.String(), "--from", approved}
	askAgain := []demoStep{
		step("Ask again, as for a night's work: queue a run, and let a worker take it.", append([]string{"queue"}, again...)...),
		step("", "worker", "--drain"),
	}
	if queueIsBusy { // a worker would take the user's runs too
		askAgain = []demoStep{step("Ask again.", append([]string{"solve"}, again...)...)}
	}
	check := fmt.Sprintf("SELECT ref, problem, objective, audit.objective(ref) AS recomputed, approved_by FROM audit.designs WHERE plant = '%s' ORDER BY ref", name)
	return slices.Concat([]demoStep{
		step("Import the works: routings, demand, forecasts, machines, the bays where they stand today, and the building.",
			"import", name, filepath.Join(folder, "works"), "-m", app.DemoMessage),
		step("Which cells would pay, with eight machines to a cell and 6 EUR for a trip between two?",
			append([]string{"solve"}, demoArgs(name, app.DemoRedesign)...)...),
		step("Where would each machine stand in the hall?", append([]string{"solve"}, demoArgs(name, app.DemoFloor)...)...),
		step("Write the pages to send to the meeting.", "report", main, "-o", page),
		step("", "report", name+"/plan", "-o", floorPage),
		step("Record that this is the plan.", "design", "approve", main, "-m", "agreed in the layout meeting"),
		step("The next forecast has more valves and fewer casings. Does the plan still pay?",
			"import", name, filepath.Join(folder, "works-next"), "-m", "next year's forecast"),
	}, askAgain, []demoStep{
		step("What changes, and what does it buy?", "diff", approved, main),
		step("Check them all in plain SQL, which recomputes each cost from the tables.", "sql", check),
	})
}

// demoArgs writes one of the demo's questions as the arguments of solve.
func demoArgs(plant string, run app.DemoRun) []string {
	args := []string{plant, "--problem", run.Problem}
	if run.From != "" {
		args = append(args, "--from", plant+"/"+run.From, "--design", run.Design)
	}
	for _, flag := range slices.Sorted(maps.Keys(run.Flags)) {
		args = append(args, "--"+flag, run.Flags[flag])
	}
	return append(args, "--time", run.Time.String())
}
