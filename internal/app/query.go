package app

import (
	"bytes"
	"context"
	"encoding/json"

	"github.com/cellwright/cellwright/internal/store"
)

// Answer is the result of a user's query. A value is nil, a string, or for a number, a truth
// value or JSON a [json.RawMessage]. Its JSON is a list of objects, whose keys keep the columns' order.
type Answer struct {
	Columns []string
	Rows    [][]any
}

// Query runs one statement that only reads. On the private server it does so as a role that cannot write.
func (a *App) Query(ctx context.Context, query string) (Answer, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Answer{}, err
	}
	if a.UsesPrivateServer() {
		server, err := a.privateServer()
		if err != nil {
			return Answer{}, err
		}
		st, err = store.Open(ctx, server.ReaderURL(), store.Options{})
		if err != nil {
			return Answer{}, err
		}
		defer st.Close()
	}
	answer, err := st.Query(ctx, query)
	return Answer{Columns: answer.Columns, Rows: answer.Rows}, err
}

// MarshalJSON implements [json.Marshaler].
func (a Answer) MarshalJSON() ([]byte, error) {
	objects := make([]json.RawMessage, len(a.Rows))
	for i, row := range a.Rows {
		fields := make([][]byte, len(row))
		for column, value := range row {
			object, err := json.Marshal(map[string]any{a.Columns[column]: value})
			if err != nil {
				return nil, err
			}
			fields[column] = object[1 : len(object)-1] // less its braces
		}
		objects[i] = []byte("{" + string(bytes.Join(fields, []byte(","))) + "}")
	}
	return json.Marshal(objects)
}
