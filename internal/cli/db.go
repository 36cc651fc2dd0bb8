package cli

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"io/fs"
	"net/url"
	"os"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/internal/store"
)

func (a *app) dbCommand() *cobra.Command {
	return group("db", "Manage the private server, and back up or restore any",
		command("start", "Start the private server, and bring its schema up to date", "", a.withServer(func(ctx context.Context, _ localdb.Server) error {
			_, err := a.open(ctx)
			return err
		})),
		command("stop", "Stop the private server", "", a.withServer(func(ctx context.Context, server localdb.Server) error { return server.Stop(ctx) })),
		command("status", "Tell whether the database is up", "", a.status),
		command("url", "Print the database's address, for psql or a BI tool", `psql "$(cellwright db url)"`, a.withStore(a.printURL)),
		command("backup FILE", "Write everything to a new file, while work goes on", "cellwright db backup shop-2027-01.zip", a.withStore(a.backup)),
		command("restore FILE", "Load a backup into a database that holds no plant", "CELLWRIGHT_HOME=restored cellwright db restore shop-2027-01.zip", a.withStore(a.restore)),
	)
}

// withServer changes the private server, and then prints its status.
func (a *app) withServer(change func(context.Context, localdb.Server) error) func(context.Context, []string) error {
	return func(ctx context.Context, _ []string) error {
		if a.sharedURL() != "" {
			return fault.Usage("a shared server is named, and cellwright starts and stops only its own").Fix("leave out --database, and unset CELLWRIGHT_DATABASE_URL")
		}
		server, err := a.privateServer()
		if err == nil {
			err = change(ctx, server)
		}
		if err != nil {
			return err
		}
		status := server.Status()
		return a.emit(status, func() {
			switch {
			case status.Running:
				a.sayf("running: PostgreSQL %s, process %d, data in %s", status.Version, status.PID, status.Data)
			case status.Version != "":
				a.sayf("stopped: PostgreSQL %s, data in %s", status.Version, status.Data)
			default:
				a.sayf("stopped: the first command will create it in %s", status.Data)
			}
		})
	}
}

func (a *app) status(ctx context.Context, args []string) error {
	if a.sharedURL() == "" {
		return a.withServer(func(context.Context, localdb.Server) error { return nil })(ctx, args)
	}
	if _, err := a.open(ctx); err != nil {
		return err
	}
	return a.emit(map[string]any{"running": true, "url": a.publicURL()}, func() { a.sayf("running: the shared server %s", a.publicURL()) })
}

// publicURL is the open database's address without its password.
func (a *app) publicURL() string {
	if server, _ := a.privateServer(); a.sharedURL() == "" {
		return server.URL()
	}
	address, err := url.Parse(a.sharedURL())
	if err != nil || address.Scheme == "" { // it is written as keywords
		config := a.store.Pool().Config().ConnConfig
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

func (a *app) printURL(context.Context, *store.Store, []string) error {
	return a.emit(map[string]string{"url": a.publicURL()}, func() { a.sayf("%s", a.publicURL()) })
}

func (a *app) backup(ctx context.Context, st *store.Store, args []string) error {
	if _, err := os.Lstat(args[0]); !errors.Is(err, fs.ErrNotExist) {
		return fault.New("%s exists, and a backup never replaces a file", args[0]).Fix("give another name")
	}
	return a.writeFile(args[0], func(w io.Writer) error { return st.Backup(ctx, w) })
}

func (a *app) restore(ctx context.Context, st *store.Store, args []string) error {
	archive, err := zip.OpenReader(args[0])
	if err != nil {
		return fault.New("cannot read %s as a backup: %w", args[0], err).Fix("give a file that `cellwright db backup` wrote")
	}
	defer archive.Close()
	if err := st.Restore(ctx, archive); err != nil {
		return err
	}
	return a.emit(map[string]string{"file": args[0]}, func() { a.sayf("restored %s", args[0]) })
}
