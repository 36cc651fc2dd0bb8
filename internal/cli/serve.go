package cli

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"runtime"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web"
)

const serveHelp = `

With no accounts it serves this machine alone, and prints a link that lets you
in. For a team, make accounts with "cellwright user add", and give either a
certificate or a proxy. A stop hands the runs back with their progress.`

func (c *console) serveCommand() *cobra.Command {
	cmd := command("serve", "Serve the web application and its JSON API, and work the queue", `cellwright serve
cellwright serve --listen :8750 --tls-cert cells.crt --tls-key cells.key
cellwright serve --proxy 127.0.0.1 --origin https://plant.example.com --prefix /cells`)
	cmd.Long = cmd.Short + "." + serveHelp
	var config web.Config
	flags := cmd.Flags()
	flags.StringVar(&config.Listen, "listen", web.DefaultListen, "the `address` to listen on")
	flags.StringVar(&config.CertFile, "tls-cert", "", "the server's certificate, as a PEM `file`")
	flags.StringVar(&config.KeyFile, "tls-key", "", "the certificate's key, as a PEM `file`")
	flags.StringSliceVar(&config.Proxies, "proxy", nil, "the IP `addresses`, or ranges, of the proxy that stands in front")
	flags.StringVar(&config.Origin, "origin", "", "the `URL` that people type, with no path, such as https://cells.example.com")
	flags.StringVar(&config.Prefix, "prefix", "", "serve under this `path`, such as /cells")
	auditor := flags.String("auditor-database", "", "the `URL` of an auditor's login, for users' own SQL on a shared server (default $CELLWRIGHT_AUDITOR_URL)")
	jobs := flags.Int("jobs", 1, "runs to work at once; 0 leaves them to other workers")
	return does(cmd, func(ctx context.Context, _ []string) error {
		config.Author = c.authorName()
		config.Logger = c.logger(slog.LevelInfo)
		return c.serve(ctx, config, *jobs, cmp.Or(*auditor, os.Getenv("CELLWRIGHT_AUDITOR_URL")))
	})
}

func (c *console) serve(ctx context.Context, config web.Config, jobs int, auditorURL string) error {
	// The runs leave one core to the pages, whose every query would otherwise wait for a solver's turn to end.
	worker := &app.WorkerConfig{Jobs: jobs, Cores: max(1, runtime.GOMAXPROCS(0)-1), Lease: app.DefaultLease, Logger: config.Logger}
	work := c.app.KeepDatabaseUp
	if jobs != 0 {
		if err := worker.Check(); err != nil {
			return err
		}
		c.setUp(worker)
		work = func(ctx context.Context) error { return c.app.Work(ctx, app.WorkRequest{}) }
	}
	pages := app.New(app.Config{
		DatabaseURL: c.databaseURL(),
		AuditorURL:  auditorURL,
		Connections: web.Connections,
		Notify:      func(note string) { config.Logger.Info(note) },
	})
	defer pages.Close()
	server, err := web.Listen(ctx, pages, config)
	if err != nil {
		return err
	}
	c.announce(server)
	group, serving := errgroup.WithContext(ctx)
	group.Go(func() error { return server.Serve(serving) })
	group.Go(func() error { return work(serving) })
	return group.Wait()
}

// served is the one line that `serve --json` prints.
type served struct {
	URL    string  `json:"url"`   // with the token, if there is one
	Token  *string `json:"token"` // null where there are accounts
	Listen string  `json:"listen"`
}

func (c *console) announce(server *web.Server) {
	response := served{URL: server.Link(), Listen: server.Address()}
	if token := server.Token(); token != "" {
		response.Token = &token
	}
	switch {
	case c.json:
		line, _ := safeJSON(response, "") // strings can always be written
		c.sayf("%s", line)
	case response.Token == nil:
		c.sayf("cellwright is at %s", response.URL)
	default:
		c.sayf("open %s", response.URL)
		c.notef("the link gives every right, on this machine alone; `cellwright user add` makes accounts for a team, and Ctrl-C stops")
	}
}
