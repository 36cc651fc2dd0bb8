package cli

import (
	"context"
	"fmt"
	"io/fs"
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
		name, err := c.unusedPlantName(ctx) // first, for that makes the home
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

// unusedPlantName keeps the demo from changing anything of the user's.
func (c *console) unusedPlantName(ctx context.Context) (string, error) {
	plants, err := c.app.Plants(ctx, app.PlantsRequest{})
	name := "demo"
	for n := 2; slices.ContainsFunc(plants, func(p app.Plant) bool { return p.Plant == name }); n++ {
		name = fmt.Sprint("demo-", n)
	}
	return name, err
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

// tour runs real commands.
func (c *console) tour(ctx context.Context, name, folder string) error {
	busy, err := c.app.QueueIsBusy(ctx)
	step := func(why string, args ...string) {
		if err != nil {
			return
		}
		if why != "" {
			c.sayf("")
			c.sayf("# %s", why)
		}
		c.sayf("$ cellwright %s", report.Shell(args))
		err = (&console{in: c.in, out: c.out, log: c.log, database: c.database, author: c.author}).execute(ctx, args)
	}
	main, page := name+"/main", filepath.Join(folder, name+".html")
	step("Import the shop: routings, demand, machines, and the bays where they stand today.",
		"import", name, filepath.Join(folder, "shop"), "-m", "first quarter")
	step("Which machines belong together, five to a cell?", "solve", name, "--max-cell-size", "5")
	step("Record that this is the plan.", "design", "approve", main, "-m", "agreed in the layout meeting")
	step("A quarter later valves sell and casings do not. How does the plan hold up?",
		"import", name, filepath.Join(folder, "shop-q2"), "-m", "second quarter")
	again := []string{name, "--max-cell-size", "5", "--from", main + "@approved"}
	if !busy {
		step("Ask again, as for a night's work: queue a run, and let a worker take it.", append([]string{"queue"}, again...)...)
		step("", "worker", "--drain")
	} else { // a worker would take the user's runs too
		step("Ask again.", append([]string{"solve"}, again...)...)
	}
	step("What moves, and what does it buy?", "diff", main+"@approved", main)
	step("Check both in plain SQL, which recomputes the traffic from the routings.", "sql",
		fmt.Sprintf("SELECT ref, objective, audit.traffic(ref), optimal, approved_by FROM audit.designs WHERE plant = '%s' ORDER BY version", name))
	step("Write one page to send to the meeting.", "report", main, "-o", page)
	if err == nil {
		c.sayf("")
		c.sayf("Open %s in a browser. `cellwright --help` lists the commands.", page)
	}
	return err
}
