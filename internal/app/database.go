package app

import (
	"context"
	"io"
	"io/fs"
	"net/url"
	"strconv"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/internal/store"
)

// Home is the folder of the private server, and of the demo's files.
func Home() (string, error) { return localdb.DefaultHome() }

// UsesPrivateServer is false where a shared server is named.
func (a *App) UsesPrivateServer() bool { return a.config.DatabaseURL == "" }

// ServerStatus describes the private server.
type ServerStatus = localdb.Status

// StartServer starts the private server, and brings its schema up to date.
func (a *App) StartServer(ctx context.Context) (ServerStatus, error) {
	return a.changeServer(func(localdb.Server) error {
		_, err := a.open(ctx)
		return err
	})
}

// StopServer stops the private server.
func (a *App) StopServer(ctx context.Context) (ServerStatus, error) {
	return a.changeServer(func(server localdb.Server) error {
		if server.Status().Running && hasWorkers(ctx, server) {
			a.config.Notify("warning: a worker is alive, and will start the server again; stop the worker first")
		}
		return server.Stop(ctx)
	})
}

// hasWorkers is false where that cannot be told. It connects as the role that cannot write, so as to migrate nothing.
func hasWorkers(ctx context.Context, server localdb.Server) bool {
	st, err := store.Open(ctx, server.ReaderURL(), store.Options{})
	if err != nil {
		return false
	}
	defer st.Close()
	backlog, err := st.Backlog(ctx)
	return err == nil && backlog.Workers > 0
}

// ServerStatus tells whether the private server is up, and does not start it.
func (a *App) ServerStatus() (ServerStatus, error) {
	return a.changeServer(func(localdb.Server) error { return nil })
}

func (a *App) changeServer(change func(localdb.Server) error) (ServerStatus, error) {
	if !a.UsesPrivateServer() {
		return ServerStatus{}, fault.Usage("a shared server is named, and cellwright starts and stops only its own").
			Fix("leave out --database, and unset CELLWRIGHT_DATABASE_URL")
	}
	server, err := a.privateServer()
	if err != nil {
		return ServerStatus{}, err
	}
	if err := change(server); err != nil {
		return ServerStatus{}, err
	}
	return server.Status(), nil
}

// Connection is a database that has answered.
type Connection struct {
	Running bool   `json:"running"`
	URL     string `json:"url"` // without its password
}

// Connect reaches the database, and returns its address.
func (a *App) Connect(ctx context.Context) (Connection, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Connection{}, err
	}
	if a.UsesPrivateServer() {
		server, err := a.privateServer()
		return Connection{Running: true, URL: server.URL()}, err
	}
	return Connection{Running: true, URL: withoutPassword(a.config.DatabaseURL, st)}, nil
}

func withoutPassword(databaseURL string, st *store.Store) string {
	address, err := url.Parse(databaseURL)
	if err != nil || address.Scheme == "" { // it is written as keywords
		config := st.Pool().Config().ConnConfig
		query := url.Values{"host": {config.Host}, "port": {strconv.Itoa(int(config.Port))}}
		address = &url.URL{Scheme: "postgres", User: url.User(config.User), Path: "/" + config.Database, RawQuery: query.Encode()}
	}
	if address.User != nil {
		address.User = url.User(address.User.Username())
	}
	if query := address.Query(); query.Has("password") || query.Has("sslpassword") {
		query.Del("password")
		query.Del("sslpassword")
		address.RawQuery = query.Encode()
	}
	return address.String()
}

// Backup writes everything as a zip archive, while work goes on.
func (a *App) Backup(ctx context.Context, archive io.Writer) error {
	st, err := a.open(ctx)
	if err != nil {
		return err
	}
	return st.Backup(ctx, archive)
}

// Restore loads the files of a backup into a database that holds no plant.
func (a *App) Restore(ctx context.Context, backup fs.FS) error {
	st, err := a.open(ctx)
	if err != nil {
		return err
	}
	return st.Restore(ctx, backup)
}
