package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/report"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

func (a *app) sqlCommand() *cobra.Command {
	var asCSV bool
	cmd := command("sql QUERY", "Run one read-only query; - reads it from standard input",
		`cellwright sql "SELECT ref, objective, audit.traffic(ref) FROM audit.designs"
cellwright sql - < sql/audits/approvals.sql`,
		a.withStore(func(ctx context.Context, st *store.Store, args []string) error {
			query := args[0]
			if query == "-" {
				text, err := io.ReadAll(a.in)
				if err != nil {
					return err
				}
				query = string(text)
			}
			if server, err := a.privateServer(); a.sharedURL() == "" && err == nil {
				if st, err = store.Open(ctx, server.ReaderURL(), store.Options{}); err != nil {
					return err
				}
				defer st.Close()
			}
			answer, err := st.Query(ctx, query)
			if err != nil {
				return err
			}
			objects, t := []object{}, report.Table{Headings: answer.Columns}
			for _, row := range answer.Rows {
				objects = append(objects, object{answer.Columns, row})
				t.Add(plainValues(row)...)
			}
			if asCSV {
				return tables.WriteCSV(a.out, slices.Values(append([][]any{tables.Headings(answer.Columns...)}, t.Rows...)))
			}
			return a.emit(objects, func() {
				if a.table(t); len(t.Rows) == 0 {
					a.notef("no rows")
				}
			})
		}))
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print the result as CSV")
	return cmd
}

// plainValues keeps numbers as the server wrote them.
func plainValues(row []any) []any {
	values := slices.Clone(row)
	for i, value := range values {
		if literal, ok := value.(json.RawMessage); ok {
			values[i] = tables.Verbatim(literal)
		}
	}
	return values
}

// object is a JSON object that keeps the order of its keys.
type object struct {
	keys   []string
	values []any
}

func (o object) MarshalJSON() ([]byte, error) {
	fields := make([][]byte, len(o.keys))
	for i, key := range o.keys {
		field, err := json.Marshal(map[string]any{key: o.values[i]})
		if err != nil {
			return nil, err
		}
		fields[i] = field[1 : len(field)-1]
	}
	return slices.Concat([]byte("{"), bytes.Join(fields, []byte(",")), []byte("}")), nil
}
