package store

// A query from someone who has no database role of their own runs on a connection that is made for it and then
// closed, so that nothing it sets or locks outlives it. SET ROLE would be no restriction, since a query can undo it.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/cellwright/cellwright/internal/fault"
)

// QueryLimits bound one query.
type QueryLimits struct {
	Time  time.Duration
	Rows  int
	Bytes int // of all its values together
}

// LimitedAnswer is the first rows of a query's result.
type LimitedAnswer struct {
	Answer
	IsCut bool // there were more than the limits on rows and bytes allow
}

// farewell is the time that the server gets to end a query by itself, and then to hear that it should.
const farewell = 2 * time.Second

// QueryTrusted runs a query of our own with the store's rights.
func (s *Store) QueryTrusted(ctx context.Context, query string, limits QueryLimits) (LimitedAnswer, error) {
	return queryAlone(ctx, s.pool.Config().ConnConfig, query, limits, func(*pgx.Conn) error { return nil })
}

// QueryAsAuditor runs anybody's query, but only if the address is for a role that has no more rights than an auditor.
func QueryAsAuditor(ctx context.Context, url, query string, limits QueryLimits) (LimitedAnswer, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil { // whose text may hold the password
		return LimitedAnswer{}, fault.Conflict("the auditor's address cannot be read").Fix("write it as postgres://USER:PASSWORD@HOST:5432/DATABASE")
	}
	return queryAlone(ctx, config, query, limits, func(conn *pgx.Conn) error { return refuseWiderRights(ctx, conn) })
}

// refuseWiderRights looks at every role that the session could become.
func refuseWiderRights(ctx context.Context, conn *pgx.Conn) error {
	const query = `SELECT session_user, EXISTS (
		SELECT FROM pg_roles r
		WHERE pg_has_role(session_user, r.oid, 'MEMBER') AND (
			r.rolsuper OR r.rolcreaterole OR r.rolreplication OR r.rolbypassrls OR r.rolname LIKE 'pg\_%'
			OR EXISTS (SELECT FROM pg_namespace n
			           WHERE n.nspname IN ('store', 'queue') AND has_schema_privilege(r.oid, n.oid, 'USAGE'))))`
	var role string
	var isWider bool
	if err := conn.QueryRow(ctx, query).Scan(&role, &isWider); err != nil {
		return err
	}
	if isWider {
		return fault.Conflict("the role %q has more rights than an auditor, so no query of a user's runs under it", role).
			Fix("run sql/auditor.sql, and give the address of a login that is in the role cellwright_auditor and in no other")
	}
	return nil
}

func queryAlone(ctx context.Context, config *pgx.ConnConfig, query string, limits QueryLimits, admit func(*pgx.Conn) error) (LimitedAnswer, error) {
	config.ConnectTimeout = connectTimeout
	config.DefaultQueryExecMode = pgx.QueryExecModeExec // which names no prepared statement, and so passes a pooler
	config.RuntimeParams["application_name"] = "cellwright audit"
	config.RuntimeParams["client_encoding"] = "UTF8"
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return LimitedAnswer{}, unreachable(config, err)
	}
	defer hangUp(ctx, conn.PgConn())
	if err := admit(conn); err != nil {
		return LimitedAnswer{}, err
	}
	begin := fmt.Sprintf("BEGIN READ ONLY; SET LOCAL statement_timeout = %d; %s", limits.Time.Milliseconds(), querySetup)
	if err := conn.PgConn().Exec(ctx, begin).Close(); err != nil {
		return LimitedAnswer{}, err
	}
	timed, cancel := context.WithTimeout(ctx, limits.Time+farewell)
	defer cancel()
	answer, err := readLimited(timed, conn.PgConn(), query, limits)
	switch {
	case ctx.Err() != nil:
		return LimitedAnswer{}, ctx.Err()
	case err != nil && (TimedOut(err) || timed.Err() != nil):
		return LimitedAnswer{}, fault.New("the query was stopped after %v", limits.Time).
			Fix("name one plant and one revision in its WHERE clause, or run it in a database client, which has no such limit")
	case sqlState(err) == notPermitted:
		return LimitedAnswer{}, fault.New("%w", queryFault(err)).Fix("an auditor reads the views of schema audit, and nothing else")
	}
	return answer, queryFault(err)
}

// hangUp ends the session, which rolls its transaction back.
func hangUp(ctx context.Context, server *pgconn.PgConn) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), farewell)
	defer cancel()
	if server.IsBusy() {
		_ = server.CancelRequest(ctx) // failing this, the query ends at its time limit
	}
	_ = server.Close(ctx)
}

// readLimited leaves the connection busy if it cuts the answer short.
func readLimited(ctx context.Context, server *pgconn.PgConn, query string, limits QueryLimits) (LimitedAnswer, error) {
	server.Frontend().SetMaxBodyLen(limits.Bytes)
	statement, err := server.Prepare(ctx, "", Storable(query), nil)
	if err != nil {
		return LimitedAnswer{}, err
	}
	if len(statement.Fields) == 0 || len(statement.ParamOIDs) > 0 {
		return LimitedAnswer{}, fault.New("only a query that returns rows, and has no parameters, can be run here").Fix("start it with SELECT or WITH")
	}
	var answer LimitedAnswer
	answer.Columns = convert(statement.Fields, func(f pgconn.FieldDescription) string { return f.Name })
	room := limits.Bytes
	result := server.ExecPrepared(ctx, "", nil, nil, nil)
	for result.NextRow() {
		const cellBytes = 16 // what even an empty value takes in memory
		values := make([]any, len(statement.Fields))
		for i, text := range result.Values() {
			room -= cellBytes + len(text)
			values[i] = typedValue(slices.Clone(text), statement.Fields[i].DataTypeOID)
		}
		if len(answer.Rows) == limits.Rows || room < 0 {
			answer.IsCut = true
			return answer, nil
		}
		answer.Rows = append(answer.Rows, values)
	}
	_, err = result.Close()
	if _, isTooLong := errors.AsType[*pgproto3.ExceededMaxBodyLenErr](err); isTooLong {
		answer.IsCut = true
		return answer, nil
	}
	return answer, err
}

// AuditView is a view of the audit schema, as its comment describes it.
type AuditView struct {
	Name    string
	Comment string
	Columns []string
}

// AuditViews lists what an auditor can read, by name.
func (s session) AuditViews(ctx context.Context) ([]AuditView, error) {
	const query = `SELECT relname, coalesce(obj_description(c.oid, 'pg_class'), ''),
		       ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 ORDER BY attnum)
		FROM pg_class c WHERE relnamespace = 'audit'::regnamespace AND relkind = 'v' ORDER BY relname`
	rows, _ := s.conn.Query(ctx, query)
	views, err := pgx.CollectRows(rows, pgx.RowToStructByPos[AuditView])
	return views, explain(err)
}
