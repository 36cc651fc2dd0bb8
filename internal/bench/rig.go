package bench

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil/child"
)

// rig runs real commands on a throwaway server. It keeps its first error, and does nothing after that.
type rig struct {
	ctx    context.Context
	server localdb.Server
	err    error
}

// withRig starts a server, and removes it afterwards.
func withRig(ctx context.Context, work func(*rig)) error {
	server, remove, err := child.TempServer("home")
	if err != nil {
		return err
	}
	defer remove()
	if err := server.Start(ctx); err != nil {
		return err
	}
	r := &rig{ctx: ctx, server: server}
	r.run("plants") // which makes the schema
	work(r)
	return r.err
}

// ok notes an error, and reports whether all has gone well so far.
func (r *rig) ok(err error) bool {
	if r.err == nil {
		r.err = err
	}
	return r.err == nil
}

// path names a file that is removed with the server.
func (r *rig) path(name string) string { return filepath.Join(filepath.Dir(r.server.Home), name) }

// run returns how long a cellwright command took.
func (r *rig) run(args ...string) time.Duration {
	return r.time(child.Command(r.server.URL(), args...))
}

func (r *rig) time(cmd *exec.Cmd) time.Duration {
	if r.err != nil {
		return 0
	}
	var log bytes.Buffer
	cmd.Stderr = &log
	began := time.Now()
	if err := cmd.Run(); err != nil {
		r.err = fmt.Errorf("%v: %w\n%s", cmd.Args[1:], err, &log)
	}
	return time.Since(began)
}

// write exports a plant, and returns its folder.
func (r *rig) write(name string, p *plant.Plant) string {
	if r.err == nil {
		_, r.err = tables.Export(p, r.path(name))
	}
	return r.path(name)
}

// ask runs a statement on a new connection, and reads its row into the targets, if there are any.
func (r *rig) ask(query string, targets ...any) {
	if r.err != nil {
		return
	}
	conn, err := pgx.Connect(r.ctx, r.server.URL())
	if !r.ok(err) {
		return
	}
	defer conn.Close(r.ctx)
	if len(targets) == 0 {
		_, r.err = conn.Exec(r.ctx, query)
		return
	}
	r.err = conn.QueryRow(r.ctx, query).Scan(targets...)
}
