package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/tables"
)

func (c *console) sqlCommand() *cobra.Command {
	cmd := command("sql QUERY", "Run one read-only query; - reads it from standard input",
		`cellwright sql "SELECT ref, objective, audit.objective(ref) FROM audit.designs"
cellwright sql - < sql/audits/approvals.sql`)
	asCSV := cmd.Flags().Bool("csv", false, "print the result as CSV")
	return does(cmd, func(ctx context.Context, args []string) error {
		query := args[0]
		if query == "-" {
			text, err := io.ReadAll(c.in)
			if err != nil {
				return err
			}
			query = string(text)
		}
		answer, err := c.app.Query(ctx, query)
		if err != nil {
			return err
		}
		if *asCSV {
			return tables.WriteCSV(c.out, report.AnswerRows(answer.Columns, answer.Rows))
		}
		t := report.AnswerTable(answer.Columns, answer.Rows)
		return c.emit(answer, func() {
			c.table(t)
			if len(t.Rows) == 0 {
				c.notef("no rows")
			}
		})
	})
}
