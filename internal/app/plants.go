package app

import (
	"context"
	"fmt"
	"time"

	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// Revision is one state of a plant.
type Revision struct {
	Plant  string `json:"plant"`
	Number int    `json:"revision"`
	flow.Summary
	Signature
	CreatedAt time.Time `json:"created_at"`
	Warnings  []string  `json:"warnings"`
}

// Ref is the revision's reference, such as shop@3.
func (r Revision) Ref() string { return fmt.Sprintf("%s@%d", r.Plant, r.Number) }

func revisionOf(r store.Revision) Revision {
	return Revision{
		Plant:     r.Plant,
		Number:    r.Number,
		Summary:   flow.Summary{Machines: r.Machines, Parts: r.Parts, TotalTraffic: r.TotalTraffic},
		Signature: Signature{Author: r.Author, Message: r.Message},
		CreatedAt: r.CreatedAt,
		Warnings:  r.Warnings,
	}
}

// Revision resolves PLANT or PLANT@N.
func (a *App) Revision(ctx context.Context, ref string) (Revision, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Revision{}, err
	}
	revision, err := st.Revision(ctx, ref)
	return revisionOf(revision), err
}

// loadRevision resolves a reference, and reads the revision's tables.
func loadRevision(ctx context.Context, st *store.Store, ref string) (store.Revision, *plant.Plant, error) {
	revision, err := st.Revision(ctx, ref)
	if err != nil {
		return store.Revision{}, nil, err
	}
	p, err := st.Load(ctx, revision)
	return revision, p, err
}

// ForkRequest asks for a new plant that starts from a revision.
type ForkRequest struct {
	Signature
	Revision string `json:"revision"`
	Name     string `json:"name"`
}

// Fork starts a plant for a what-if study. Designs stay with the old plant.
func (a *App) Fork(ctx context.Context, request ForkRequest) (Revision, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Revision{}, err
	}
	revision, err := st.Fork(ctx, request.Revision, request.Name, store.Signature(request.Signature))
	return revisionOf(revision), err
}

// ExportRequest asks for a revision's tables as files.
type ExportRequest struct {
	Revision string `json:"revision"`
	Folder   string `json:"folder"`
}

// Exported lists the files that were written.
type Exported struct {
	Plant    string   `json:"plant"`
	Revision int      `json:"revision"`
	Files    []string `json:"files"`
}

// Export writes a revision as clean CSV.
func (a *App) Export(ctx context.Context, request ExportRequest) (Exported, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Exported{}, err
	}
	revision, p, err := loadRevision(ctx, st, request.Revision)
	if err != nil {
		return Exported{}, err
	}
	files, err := tables.Export(p, request.Folder)
	return Exported{Plant: revision.Plant, Revision: revision.Number, Files: files}, err
}
