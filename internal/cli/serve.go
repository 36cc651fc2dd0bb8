package cli

import (
	"context"
	"log/slog"
	"net/http"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web"
)

func (c *console) serveCommand() *cobra.Command {
	cmd := command("serve", "Serve the web application, and work the queue", "cellwright serve")
	listen := cmd.Flags().String("listen", "127.0.0.1:8750", "the `address` to listen on")
	return does(cmd, func(ctx context.Context, _ []string) error {
		logger := c.logger(slog.LevelInfo)
		c.setUp(&app.WorkerConfig{Jobs: 1, Lease: app.DefaultLease, Logger: logger})
		server := &http.Server{Addr: *listen, Handler: web.Handler(c.app, web.Config{Author: login(), Logger: logger})}
		go func() { _ = server.ListenAndServe() }()
		defer server.Close()
		return c.app.Work(ctx, app.WorkRequest{})
	})
}
