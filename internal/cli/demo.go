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
	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/store"
)

func (a *app) demoCommand() *cobra.Command {
	var folder string
	cmd := command("demo", "Take the whole tour, on a fictional maker of pumps and valves", "",
		a.withStore(func(ctx context.Context, st *store.Store, _ []string) error {
			if folder == "" {
				home, err := localdb.DefaultHome()
				if err != nil {
					return err
				}
				folder = filepath.Join(home, "demo")
			}
			if err := unpackExamples(folder); err != nil {
				return err
			}
			return a.tour(ctx, st, folder)
		}))
	cmd.Flags().StringVar(&folder, "folder", "", "where to put the example files and the report (default in cellwright's home)")
	return cmd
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

// tour runs real commands on a plant of a name not yet used, so that it changes nothing of the user's.
func (a *app) tour(ctx context.Context, st *store.Store, folder string) error {
	plants, err := st.Plants(ctx)
	if err != nil {
		return err
	}
	name := "demo"
	for n := 2; slices.ContainsFunc(plants, func(p store.Plant) bool { return p.Plant == name }); n++ {
		name = fmt.Sprint("demo-", n)
	}
	backlog, err := st.Backlog(ctx)
	if err != nil {
		return err
	}
	step := func(why string, args ...string) {
		if err != nil {
			return
		}
		if why != "" {
			a.sayf("")
			a.sayf("# %s", why)
		}
		a.sayf("$ cellwright %s", report.Shell(args))
		err = (&app{in: a.in, out: a.out, log: a.log, database: a.database, author: a.author}).execute(ctx, args)
	}
	main, page := name+"/main", filepath.Join(folder, name+".html")
	step("Import the shop: routings, demand, machines, and the bays where they stand today.",
		"import", name, filepath.Join(folder, "shop"), "-m", "first quarter")
	step("Which machines belong together, five to a cell?", "solve", name, "--max-cell-size", "5")
	step("Record that this is the plan.", "design", "approve", main, "-m", "agreed in the layout meeting")
	step("A quarter later valves sell and casings do not. How does the plan hold up?",
		"import", name, filepath.Join(folder, "shop-q2"), "-m", "second quarter")
	again := []string{name, "--max-cell-size", "5", "--from", main + "@approved"}
	if backlog.Due+backlog.Running == 0 {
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
		a.sayf("")
		a.sayf("Open %s in a browser. `cellwright --help` lists the commands.", page)
	}
	return err
}
