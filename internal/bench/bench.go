// Package bench measures cellwright on folders of instances, beside published
// values and other solvers. Each suite is a subcommand of cellbench, and writes
// Markdown tables.
package bench

import "github.com/spf13/cobra"

// Command returns the cellbench command.
func Command() *cobra.Command {
	root := &cobra.Command{
		Use:          "cellbench",
		Short:        "Measure cellwright beside published values and other solvers",
		SilenceUsage: true,
	}
	root.AddCommand()
	return root
}
