package cli

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

func (a *app) problemsCommand() *cobra.Command {
	return command("problems [PROBLEM]", "List the problems, with their algorithms and flags", "cellwright problems traffic",
		func(_ context.Context, args []string) error {
			problems := catalog.Problems
			if len(args) > 0 {
				problem, err := catalog.Find(args[0])
				if err != nil {
					return err
				}
				problems = []*solve.Problem{problem}
			}
			var records []map[string]any
			for _, p := range problems {
				var flags []string
				for _, flag := range p.Flags {
					flags = append(flags, flag.Name)
				}
				records = append(records, map[string]any{"problem": p.Name, "summary": p.Summary, "algorithms": p.AlgorithmNames(), "flags": flags})
			}
			return a.emit(records, func() {
				for _, p := range problems {
					a.printProblem(p)
				}
			})
		})
}

func (a *app) printProblem(p *solve.Problem) {
	a.sayf("%s: %s", p.Name, p.Summary)
	algorithms := report.NewTable("", "  algorithm,method,a node is")
	for _, algorithm := range p.Algorithms {
		algorithms.Add("  "+algorithm.Name, algorithm.Summary, algorithm.Node)
	}
	a.section(algorithms)
	flags := report.NewTable("", "  flag,default,meaning,only for")
	for _, flag := range p.Flags {
		help := flag.Help
		if flag.Kind == solve.Choice {
			help += ": " + strings.Join(flag.Choices, ", ")
		}
		flags.Add("  --"+flag.Name, flag.Default, help, strings.Join(flag.Algorithms, ", "))
	}
	a.section(flags.Tidy())
	a.sayf("")
}

func (a *app) modelCommand() *cobra.Command {
	var f questionFlags
	var path string
	cmd := command("model PLANT[@N]", "Write a problem as an integer programme in MPS, to check with any solver",
		"cellwright model shop --max-cell-size 5 -o shop.mps && cbc shop.mps",
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			posed, err := f.pose(ctx, st, args[0])
			if err != nil {
				return err
			}
			modeller, ok := posed.Task.Instance.(solve.Modeller)
			if !ok {
				return fault.Usage("the %s problem has no model to export", f.problem).Fix("choose another --problem")
			}
			model, err := modeller.Model()
			if err != nil {
				return err
			}
			a.warn(posed.Question.Warnings)
			write := func(w io.Writer) error { _, err := model.WriteTo(w); return err }
			if path == "" {
				return write(a.out)
			}
			return a.writeFile(path, write)
		}))
	cmd.Flags().StringVarP(&path, "output", "o", "", "the `file` to write (default standard output)")
	f.bind(cmd)
	return cmd
}

// writeFile writes a command's result, and says where.
func (a *app) writeFile(path string, write func(io.Writer) error) error {
	if err := tables.WriteFile(path, write); err != nil {
		return err
	}
	return a.emit(map[string]string{"file": path}, func() { a.sayf("wrote %s", path) })
}
