// Package cli is cellwright's commands. Each decodes its flags, calls one use case of package app,
// and renders the response. It is the only package that prints.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"os/user"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/fault"
)

// The exit statuses.
const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

// Main runs the command line and exits.
func Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second signal kills
	os.Exit(Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Run runs one command, and returns its exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	out := &checkedWriter{Writer: stdout}
	c := &console{in: stdin, out: out, log: stderr}
	err := c.execute(ctx, args)
	if out.err != nil && (err == nil || errors.Is(err, out.err)) {
		err = fault.Failure("cannot write the output: %w", out.err).Fix("the command's work is done, and only its output is lost; see that there is room where it goes")
	}
	if err == nil {
		return exitSuccess
	}
	if errors.Is(err, context.Canceled) && fault.Remedy(err) == "" {
		err = errors.New("interrupted")
	}
	c.printError(err)
	if fault.IsUsage(err) {
		return exitUsage
	}
	return exitFailure
}

// console is one run of a command: its streams, the flags that all commands have, and the use cases.
type console struct {
	in       io.Reader
	out, log io.Writer

	database, author string
	json             bool

	app *app.App // set once the flags are read
}

func (c *console) execute(ctx context.Context, args []string) error {
	root := &cobra.Command{
		Use:   "cellwright",
		Short: "Design manufacturing cells from routings, and keep every revision and design in PostgreSQL",
		Example: `  cellwright demo
  cellwright import shop erp-export/
  cellwright solve shop --problem redesign --max-cell-size 8 --trip-cost 6 --currency EUR
  cellwright report shop/main -o report.html`,
		Version:          build.Name(),
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { c.setUp(nil) },
	}
	flags := root.PersistentFlags()
	flags.StringVar(&c.database, "database", c.database, "URL of a shared server (default $CELLWRIGHT_DATABASE_URL, else the private one)")
	flags.StringVar(&c.author, "author", c.author, "who is recorded as doing this (default $CELLWRIGHT_AUTHOR, else your login)")
	flags.BoolVar(&c.json, "json", false, "print the result, or the error, as JSON")
	root.AddCommand(
		c.demoCommand(), c.serveCommand(),
		c.importCommand(), c.exportCommand(), c.plantsCommand(), c.logCommand(), c.plantCommand(), c.ruleCommand(),
		c.solveCommand(), c.queueCommand(), c.workerCommand(), c.runsCommand(), c.problemsCommand(), c.modelCommand(), c.verifyCommand(),
		c.showCommand(), c.diffCommand(), c.explainCommand(), c.phasesCommand(), c.designCommand(), c.reportCommand(),
		c.simulateCommand(), c.simulationsCommand(),
		c.userCommand(), c.tokenCommand(), c.sqlCommand(), c.dbCommand(),
	)
	root.SetArgs(append([]string{}, args...)) // cobra takes nil for the process's own
	root.SetOut(c.out)
	root.SetErr(c.log)
	cmd, err := root.ExecuteContextC(ctx)
	if c.app != nil {
		c.app.Close()
		return err
	}
	if err == nil {
		return nil
	}
	// Cobra refused the call, perhaps before it came to --json.
	c.json = c.json || slices.Contains(args, "--json")
	return fault.Usage("%s", strings.TrimSpace(err.Error())).Fix("see `%s --help`", cmd.CommandPath())
}

// setUp readies the use cases. A command that works runs calls it again, first of all, with its worker.
func (c *console) setUp(worker *app.WorkerConfig) {
	c.app = app.New(app.Config{
		DatabaseURL: c.databaseURL(),
		Worker:      worker,
		Notify:      func(note string) { c.notef("%s", note) },
	})
}

// databaseURL is empty for the private server.
func (c *console) databaseURL() string {
	return cmp.Or(c.database, os.Getenv("CELLWRIGHT_DATABASE_URL"))
}

// command describes a command whose arguments are those of use: NAME is required,
// [NAME] optional, and NAME... may repeat. The caller adds its flags, and then calls [does].
func command(use, short, example string) *cobra.Command {
	most := len(strings.Fields(use)) - 1
	least := most - strings.Count(use, " [")
	if strings.HasSuffix(use, "...") {
		most = math.MaxInt
	}
	if example != "" {
		example = "  " + strings.ReplaceAll(example, "\n", "\n  ")
	}
	return &cobra.Command{
		Use:     use,
		Short:   short,
		Example: example,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < least || len(args) > most {
				return fmt.Errorf("the call is: %s", cmd.UseLine())
			}
			return nil
		},
	}
}

// does gives a command its work.
func does(cmd *cobra.Command, work func(ctx context.Context, args []string) error) *cobra.Command {
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return work(cmd.Context(), args) }
	return cmd
}

// group is a command that only holds others.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use:   use,
		Short: short,
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return fault.Usage("`%s` needs a subcommand", cmd.CommandPath()).Fix("see `%s --help`", cmd.CommandPath())
		},
	}
	cmd.AddCommand(commands...)
	return cmd
}

// signature gives a command the flag -m, and returns a function that tells who ran it and why.
func (c *console) signature(cmd *cobra.Command) func() app.Signature {
	message := cmd.Flags().StringP("message", "m", "", "why, for the log")
	return func() app.Signature {
		return app.Signature{Author: c.authorName(), Message: *message}
	}
}

func (c *console) authorName() string {
	return cmp.Or(c.author, os.Getenv("CELLWRIGHT_AUTHOR"), login())
}

func login() string {
	me, err := user.Current()
	if err != nil {
		return "unknown"
	}
	return me.Username
}
