package bench

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/solve/redesign"
)

func redesignCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "redesign FOLDER",
		Short: "Solve the shops of FOLDER/expected.csv (folder, flags, best_known)",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			trials, err := trialsIn(cmd.Context(), args, nil, "folder", func(row map[string]string) []trial {
				return []trial{{name: row["folder"], params: paramsOf(row["flags"]), known: row["best_known"]}}
			})
			if err != nil {
				return err
			}
			return o.compare(cmd.Context(), cmd.OutOrStdout(), redesign.Problem, trials)
		},
	}
	o.bind(cmd, 30*time.Second, "auto")
	return cmd
}
