// Package bench measures cellwright on folders of instances, beside published
// values and other solvers. Each suite is a subcommand of cellbench, and writes
// Markdown tables.
package bench

import (
	"os"
	"runtime/pprof"

	"github.com/spf13/cobra"
)

// Command returns the cellbench command.
func Command() *cobra.Command {
	root := &cobra.Command{
		Use:          "cellbench",
		Short:        "Measure cellwright beside published values and other solvers",
		SilenceUsage: true,
	}
	profile := root.PersistentFlags().String("profile", "", "write a CPU profile to this file")
	root.PersistentPreRunE = func(*cobra.Command, []string) error {
		if *profile == "" {
			return nil
		}
		file, err := os.Create(*profile)
		if err != nil {
			return err
		}
		return pprof.StartCPUProfile(file)
	}
	root.PersistentPostRun = func(*cobra.Command, []string) { pprof.StopCPUProfile() }
	root.AddCommand(
		trafficCommand(), groupingCommand(), equipmentCommand(), redesignCommand(), flowlineCommand(), layoutCommand(), frontCommand(), floorCommand(),
		simulateCommand(), simpyCommand(), importsCommand(), scaleCommand(), historyCommand(), overheadCommand(), soakCommand(),
	)
	root.AddCommand(versusCommand(), verifyCommand(), webCommand())
	return root
}
