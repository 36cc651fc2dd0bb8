package cli

import (
	"context"
	"encoding/json"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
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
		t := tableOf(answer)
		if *asCSV {
			rows := append([][]any{tables.Headings(t.Headings...)}, t.Rows...)
			return tables.WriteCSV(c.out, slices.Values(rows))
		}
		return c.emit(answer, func() {
			c.table(t)
			if len(t.Rows) == 0 {
				c.notef("no rows")
			}
		})
	})
}

// tableOf keeps numbers as the server wrote them.
func tableOf(answer app.Answer) report.Table {
	t := report.Table{Headings: answer.Columns}
	for _, row := range answer.Rows {
		cells := slices.Clone(row)
		for i, value := range cells {
			if literal, ok := value.(json.RawMessage); ok {
				cells[i] = tables.Verbatim(literal)
			}
		}
		t.Add(cells...)
	}
	return t
}
