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
	r := &rig{ctx: ctx, server: server, err: server.Start(ctx)}
	r.run("plants")
	work(r)
	return r.err
}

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

// ask runs a statement, and returns the numbers in its row, or zeros after an error.
func (r *rig) ask(query string, count int) []float64 {
	numbers, targets := make([]float64, count), make([]any, count)
	for i := range numbers {
		targets[i] = &numbers[i]
	}
	if r.err != nil {
		return numbers
	}
	conn, err := pgx.Connect(r.ctx, r.server.URL())
	if r.err = err; err != nil {
		return numbers
	}
	defer conn.Close(r.ctx)
	if count == 0 {
		_, r.err = conn.Exec(r.ctx, query)
	} else {
		r.err = conn.QueryRow(r.ctx, query).Scan(targets...)
	}
	return numbers
}
