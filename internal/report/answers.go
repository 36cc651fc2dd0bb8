package report

import (
	"encoding/json"
	"iter"
	"regexp"
	"slices"

	"github.com/cellwright/cellwright/internal/tables"
)

// AnswerTable shows the result of a query, with its numbers as the server wrote them.
func AnswerTable(columns []string, rows [][]any) Table {
	t := Table{Headings: columns}
	for _, row := range rows {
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

var plainHeading = regexp.MustCompile(`^[\w?]`)

// AnswerRows is the result of a query for [tables.WriteCSV]. A query names its own columns, so a heading
// too is kept from being taken for a formula.
func AnswerRows(columns []string, rows [][]any) iter.Seq[[]any] {
	headings := tables.Headings(columns...)
	for i, column := range columns {
		if !plainHeading.MatchString(column) {
			headings[i] = column
		}
	}
	return slices.Values(append([][]any{headings}, AnswerTable(columns, rows).Rows...))
}
