package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strconv"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/cellwright/cellwright/internal/fault"
)

// Answer is the result of a user's query. A value is nil, a string, or for a
// number, a truth value or JSON a [json.RawMessage].
type Answer struct {
	Columns []string
	Rows    [][]any
}

// querySetup is a first query, which fixes the transaction's mode, and takes a superuser's powers away.
const querySetup = `SELECT set_config('search_path', 'audit, public', true), set_config('jit', 'off', true),
	CASE WHEN current_setting('is_superuser')::boolean THEN set_config('role', 'pg_read_all_data', true) END`

// Query runs one statement of a user's, in a read-only transaction that is never committed.
func (s *Store) Query(ctx context.Context, query string) (Answer, error) {
	tx, err := s.pool.BeginTx(ctx, pgx.TxOptions{AccessMode: pgx.ReadOnly})
	if err != nil {
		return Answer{}, err
	}
	defer tx.Rollback(ctx) //nolint:errcheck // A broken connection rolls back too.

	if _, err := tx.Exec(ctx, querySetup); err != nil {
		return Answer{}, err
	}
	server := tx.Conn().PgConn()
	statement, err := server.Prepare(ctx, "", Storable(query), nil)
	if err != nil {
		return Answer{}, queryFault(err)
	}
	if len(statement.Fields) == 0 {
		return Answer{}, fault.New("`cellwright sql` is read-only, and runs only a query that returns rows").Fix("start it with SELECT or WITH")
	}
	result := server.ExecPrepared(ctx, "", nil, nil, nil).Read()
	if result.Err != nil {
		return Answer{}, queryFault(result.Err)
	}
	if err := refuseSecrets(ctx, tx); err != nil {
		return Answer{}, err
	}
	answer := Answer{Columns: convert(statement.Fields, func(f pgconn.FieldDescription) string { return f.Name })}
	for _, row := range result.Rows {
		values := make([]any, len(row))
		for i, text := range row {
			values[i] = typedValue(text, statement.Fields[i].DataTypeOID)
		}
		answer.Rows = append(answer.Rows, values)
	}
	return answer, nil
}

// typedValue turns the server's text for a value into what an [Answer] holds.
func typedValue(text []byte, dataType uint32) any {
	if text == nil {
		return nil
	}
	switch dataType {
	case pgtype.BoolOID:
		return json.RawMessage(strconv.FormatBool(string(text) == "t"))
	case pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID, pgtype.Float4OID, pgtype.Float8OID, pgtype.NumericOID, pgtype.JSONOID, pgtype.JSONBOID:
		if json.Valid(text) { // NaN is not
			return json.RawMessage(text)
		}
	}
	return string(text)
}

func queryFault(err error) error {
	e, fromServer := errors.AsType[*pgconn.PgError](err)
	if !fromServer {
		return err
	}
	remedy := cmp.Or(e.Hint, "give one read-only query; docs/sql.md lists the views of schema audit")
	return fault.New("%s", e.Message).Fix("%s", remedy)
}
