package cli

import (
	"archive/zip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

func (c *console) dbCommand() *cobra.Command {
	return group("db", "Manage the private server, and back up or restore any",
		does(command("start", "Start the private server, and bring its schema up to date", ""), c.startServer),
		does(command("stop", "Stop the private server", ""), c.stopServer),
		does(command("status", "Tell whether the database is up", ""), c.status),
		does(command("url", "Print the database's address, for psql or a BI tool", `psql "$(cellwright db url)"`), c.printURL),
		does(command("backup FILE", "Write everything to a new file, while work goes on", "cellwright db backup shop-2027-01.zip"), c.backup),
		does(command("restore FILE", "Load a backup into a database that holds no plant and no account", "CELLWRIGHT_HOME=restored cellwright db restore shop-2027-01.zip"), c.restore),
	)
}

func (c *console) startServer(ctx context.Context, _ []string) error {
	return c.printServer(c.app.StartServer(ctx))
}

func (c *console) stopServer(ctx context.Context, _ []string) error {
	return c.printServer(c.app.StopServer(ctx))
}

func (c *console) printServer(status app.ServerStatus, err error) error {
	if err != nil {
		return err
	}
	return c.emit(status, func() {
		switch {
		case status.Running:
			c.sayf("running: PostgreSQL %s, process %d, data in %s", status.Version, status.PID, status.Data)
		case status.Problem != "":
			c.sayf("broken: PostgreSQL %s, process %d, answers no query: %s", status.Version, status.PID, status.Problem)
			c.notef("`cellwright db start` restarts it; its log is %s", status.Log)
		case status.Version != "":
			c.sayf("stopped: PostgreSQL %s, data in %s", status.Version, status.Data)
		default:
			c.sayf("stopped: the first command will create it in %s", status.Data)
		}
	})
}

func (c *console) status(ctx context.Context, _ []string) error {
	if c.app.UsesPrivateServer() {
		return c.printServer(c.app.ServerStatus())
	}
	connection, err := c.app.Connect(ctx)
	if err != nil {
		return err
	}
	return c.emit(connection, func() { c.sayf("running: the shared server %s", connection.URL) })
}

func (c *console) printURL(ctx context.Context, _ []string) error {
	connection, err := c.app.Connect(ctx)
	if err != nil {
		return err
	}
	return c.emit(connection, func() { c.sayf("%s", connection.URL) })
}

func (c *console) backup(ctx context.Context, args []string) error {
	path := args[0]
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return fault.Conflict("%s exists, and a backup never replaces a file", path).Fix("give another name")
	}
	return c.writeFile(path, func(w io.Writer) error { return c.app.Backup(ctx, w) })
}

func (c *console) restore(ctx context.Context, args []string) error {
	path := args[0]
	archive, err := zip.OpenReader(path)
	if err != nil {
		return fault.New("cannot read %s as a backup: %w", path, err).Fix("give a file that `cellwright db backup` wrote")
	}
	defer archive.Close()
	if err := c.app.Restore(ctx, archive); err != nil {
		return err
	}
	return c.emit(writtenFile{path}, func() { c.sayf("restored %s", path) })
}
