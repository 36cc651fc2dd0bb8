package store

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store/db"
)

const (
	oldestServer     = 14 // the oldest PostgreSQL that pgx and River support
	leastConnections = 4  // a migration needs three
	connectTimeout   = 10 * time.Second
	recoveryPatience = 30 * time.Second // for a server that says that it is starting up
	recoveryPoll     = 100 * time.Millisecond
	revivalPause     = 5 * time.Second // after a start that failed, so that its log does not fill the disk further
)

// Options tune the connections.
type Options struct {
	Connections int // 0 for a few
	// IdleLimit has the server end a transaction whose process is frozen. 0 for never.
	IdleLimit time.Duration
	// Revive starts the server again if it has died. It is nil for a server that is not ours to start.
	Revive func(context.Context) error
}

// transactionSettings are repeated in each transaction, since a pooler keeps no session's.
// Compiling a plan takes longer than any of our queries does.
func (o Options) transactionSettings() string {
	return fmt.Sprintf("SET LOCAL jit = off; SET LOCAL idle_in_transaction_session_timeout = %d", o.IdleLimit.Milliseconds())
}

// Open connects, and brings the schema up to date.
func Open(ctx context.Context, url string, options Options) (*Store, error) {
	s, err := connect(ctx, url, options)
	if err != nil {
		return nil, err
	}
	if err := s.migrate(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Revive starts the private server again if it has died. Those who wait for the
// database call it after an error.
func (s *Store) Revive(ctx context.Context) error {
	if s.options.Revive == nil {
		return nil
	}
	s.revival.Lock()
	defer s.revival.Unlock()
	if s.revival.err == nil || time.Since(s.revival.at) > revivalPause {
		s.revival.err = s.options.Revive(ctx)
		s.revival.at = time.Now()
	}
	return s.revival.err
}

// revival is the last try at starting the server.
type revival struct {
	sync.Mutex
	at  time.Time
	err error
}

// Pooled reports whether a pooler such as PgBouncer stands before the server. It may
// hand each transaction to another session, so nothing can rely on one, LISTEN included.
func (s *Store) Pooled() bool { return s.pooled }

func connect(ctx context.Context, url string, options Options) (*Store, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil { // whose text may hold the password
		return nil, fault.Usage("the database's address cannot be read").
			Fix("write it as postgres://USER:PASSWORD@HOST:5432/DATABASE, with odd characters percent-encoded, and check any PG… variables")
	}
	config.MaxConns = int32(max(leastConnections, options.Connections))
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = connectTimeout
	}
	config.ConnConfig.RuntimeParams["application_name"] = "cellwright"
	config.ConnConfig.RuntimeParams["client_encoding"] = "UTF8"
	var pooled atomic.Bool
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		direct, err := configureSession(ctx, conn, options)
		if err == nil && !direct {
			pooled.Store(true)
		}
		return err
	}

	s := &Store{options: options}
	s.pool, err = pgxpool.NewWithConfig(ctx, config.Copy())
	if err != nil {
		return nil, err
	}
	if err := s.checkServer(ctx); err != nil {
		s.Close()
		return nil, err
	}
	if pooled.Load() {
		s.Close()
		s.pooled = true
		config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe // which names no prepared statement
		s.pool, err = pgxpool.NewWithConfig(ctx, config)
		if err != nil {
			return nil, err
		}
	}
	s.session = session{conn: s.pool, q: db.New(s.pool), loaded: newLoadedPlants()}
	return s, nil
}

// configureSession sets a session up, if it is this connection's alone. A pooler gives
// itself away by announcing a process id of its own invention.
func configureSession(ctx context.Context, conn *pgx.Conn, options Options) (direct bool, err error) {
	const statement = `SELECT set_config('jit', 'off', false),
			set_config('default_transaction_isolation', 'read committed', false),
			set_config('idle_session_timeout', '0', false),
			set_config('idle_in_transaction_session_timeout', '%d', false)
		WHERE pg_backend_pid() = %d AND current_setting('server_version_num')::int >= %d0000`
	result, err := conn.Exec(ctx, fmt.Sprintf(statement, options.IdleLimit.Milliseconds(), conn.PgConn().PID(), oldestServer))
	return result.RowsAffected() == 1, err
}

// checkServer makes the first connection, and refuses a server that cannot serve.
func (s *Store) checkServer(ctx context.Context) error {
	conn, err := s.acquireOnceUp(ctx)
	if err != nil && s.options.Revive != nil {
		if err := s.Revive(ctx); err != nil {
			return err
		}
		conn, err = s.acquireOnceUp(ctx)
	}
	if err != nil {
		return unreachable(s.pool.Config().ConnConfig, err)
	}
	defer conn.Release()
	version := conn.Conn().PgConn().ParameterStatus("server_version")
	encoding := conn.Conn().PgConn().ParameterStatus("server_encoding")
	major, _ := strconv.Atoi(version[:min(2, len(version))]) // "9." reads as 0, which is as much too old
	if major < oldestServer || encoding != "UTF8" {
		return fault.Failure("the database is in %s on PostgreSQL %s", encoding, version).
			Fix("use a UTF8 database on PostgreSQL %d or later", oldestServer)
	}
	return nil
}

func (s *Store) acquireOnceUp(ctx context.Context) (*pgxpool.Conn, error) {
	deadline := time.Now().Add(recoveryPatience)
	for {
		conn, err := s.pool.Acquire(ctx)
		if sqlState(err) != startingUp || time.Now().After(deadline) {
			return conn, err
		}
		time.Sleep(recoveryPoll)
	}
}

func unreachable(config *pgx.ConnConfig, cause error) error {
	const remedy = "check --database or CELLWRIGHT_DATABASE_URL, and that the server is up"
	// A password with a bare @ or / spills into these, which the cause repeats.
	if strings.ContainsAny(config.Database+config.Host, "@") {
		return fault.Failure("cannot reach the database").Fix("%s; percent-encode odd characters in the password", remedy)
	}
	text := cause.Error()
	if config.Password != "" && config.Password != config.User && config.Password != config.Database {
		text = strings.ReplaceAll(text, config.Password, "***")
	}
	return fault.Failure("cannot reach the database: %s", text).Fix(remedy)
}
