// Package cli is cellwright's commands. It is the only package that prints.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"os/user"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
)

// Main runs the command line and exits.
func Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second signal kills
	os.Exit(Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Run runs one command, and returns its exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{in: stdin, out: stdout, log: stderr}
	err := a.execute(ctx, args)
	if err == nil {
		return 0
	}
	if errors.Is(err, context.Canceled) && fault.Remedy(err) == "" {
		err = errors.New("interrupted")
	}
	a.printError(err)
	if fault.IsUsage(err) {
		return 2
	}
	return 1
}

// app is one run of a command.
type app struct {
	in       io.Reader
	out, log io.Writer

	database, author string
	json             bool

	storeOptions store.Options
	store        *store.Store
}

func (a *app) execute(ctx context.Context, args []string) error {
	root := &cobra.Command{
		Use:   "cellwright",
		Short: "Design manufacturing cells from routings, and keep every revision and design in PostgreSQL",
		Example: `  cellwright demo
  cellwright import shop routings.csv
  cellwright solve shop --max-cell-size 6
  cellwright report shop/main -o report.html`,
		Version: version(), SilenceErrors: true, SilenceUsage: true,
	}
	flags := root.PersistentFlags()
	flags.StringVar(&a.database, "database", a.database, "URL of a shared server (default $CELLWRIGHT_DATABASE_URL, else the private one)")
	flags.StringVar(&a.author, "author", a.author, "who is recorded as doing this (default $CELLWRIGHT_AUTHOR, else your login)")
	flags.BoolVar(&a.json, "json", false, "print the result as JSON")
	root.AddCommand(
		a.demoCommand(), a.importCommand(), a.exportCommand(), a.plantsCommand(), a.logCommand(), a.plantCommand(),
		a.solveCommand(), a.queueCommand(), a.workerCommand(), a.runsCommand(), a.problemsCommand(), a.modelCommand(),
		a.showCommand(), a.diffCommand(), a.designCommand(), a.reportCommand(), a.sqlCommand(), a.dbCommand(),
	)
	root.SetArgs(append([]string{}, args...))
	root.SetOut(a.out)
	root.SetErr(a.log)
	began := false
	root.PersistentPreRun = func(*cobra.Command, []string) { began = true }
	cmd, err := root.ExecuteContextC(ctx)
	if a.store != nil {
		a.store.Close()
	}
	if err != nil && !began { // cobra refused the call
		return fault.Usage("%s", strings.TrimSpace(err.Error())).Fix("see `%s --help`", cmd.CommandPath())
	}
	return err
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

// action is the work of a command that needs the database.
type action func(ctx context.Context, st *store.Store, args []string) error

// command describes a command whose arguments are those of use: NAME is required,
// [NAME] optional, and NAME... may repeat.
func command(use, short, example string, run func(ctx context.Context, args []string) error) *cobra.Command {
	words := strings.Fields(use)[1:]
	least, most := len(words)-strings.Count(use, " ["), len(words)
	if strings.HasSuffix(use, "...") {
		most = 1 << 30
	}
	if example != "" {
		example = "  " + strings.ReplaceAll(example, "\n", "\n  ")
	}
	return &cobra.Command{
		Use: use, Short: short, Example: example,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < least || len(args) > most {
				return fmt.Errorf("the call is: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return run(cmd.Context(), args) },
	}
}

// group is a command that only holds others.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error {
		return fault.Usage("`%s` needs a subcommand", cmd.CommandPath()).Fix("see `%s --help`", cmd.CommandPath())
	}}
	cmd.AddCommand(commands...)
	return cmd
}

func (a *app) withStore(run action) func(context.Context, []string) error {
	return func(ctx context.Context, args []string) error {
		st, err := a.open(ctx)
		if err != nil {
			return err
		}
		return run(ctx, st, args)
	}
}

func (a *app) sharedURL() string { return cmp.Or(a.database, os.Getenv("CELLWRIGHT_DATABASE_URL")) }

func (a *app) privateServer() (localdb.Server, error) {
	home, err := localdb.DefaultHome()
	return localdb.Server{Home: home, Notify: func(message string) { a.notef("%s", message) }}, err
}

// open connects to the shared server, or starts the private one.
func (a *app) open(ctx context.Context) (_ *store.Store, err error) {
	url := a.sharedURL()
	if url == "" {
		server, err := a.privateServer()
		if err == nil {
			err = server.Start(ctx)
		}
		if err != nil {
			return nil, err
		}
		url = server.URL()
	}
	a.store, err = store.Open(ctx, url, a.storeOptions)
	return a.store, err
}

func (a *app) signature(message string) store.Signature {
	author := cmp.Or(a.author, os.Getenv("CELLWRIGHT_AUTHOR"))
	if author == "" {
		author = "unknown"
		if me, err := user.Current(); err == nil {
			author = me.Username
		}
	}
	return store.Signature{Author: author, Message: message}
}

// printError prints each of the errors that err joins, with its remedy.
func (a *app) printError(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, each := range joined.Unwrap() {
			a.printError(each)
		}
		return
	}
	prefix := "error: "
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(a.log, prefix+plant.Printable(strings.TrimSpace(line)))
		prefix = "       "
	}
	if remedy := fault.Remedy(err); remedy != "" {
		a.notef("  fix: %s", remedy)
	}
}
