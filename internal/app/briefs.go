package app

import (
	"context"
	"fmt"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// Brief is a version with its figures and its reviews. Its design is not read, so many are cheap to list.
type Brief struct {
	LoggedVersion
	Plant     string             `json:"plant"`
	Revision  int                `json:"revision"`
	Name      string             `json:"name"`    // main in shop/main@2
	Number    int                `json:"version"` // 2 in shop/main@2
	Serial    int64              `json:"serial"`  // rises with each version that is saved under any name
	Gap       *float64           `json:"gap"`
	Certified bool               `json:"certified"`
	Verified  bool               `json:"verified"`
	Metrics   map[string]float64 `json:"metrics"`
	Reviews   []Review           `json:"reviews"`

	// The rest is for those who render it.
	Parameters solve.Params     `json:"-"`
	ProofScope *string          `json:"-"`
	Approval   *Review          `json:"-"` // it stands even where a later one has made another version the approved one
	Check      *Check           `json:"-"` // the newest of its certificate
	Figures    *design.Solution `json:"-"` // a solution with no design

	version store.Version
}

// RevisionRef is the reference of the data that it was scored on.
func (b Brief) RevisionRef() string { return Revision{Plant: b.Plant, Number: b.Revision}.Ref() }

// BriefsRequest asks for a page of a plant's versions, the newest first.
type BriefsRequest struct {
	Plant    string `json:"plant"`
	Design   string `json:"design"`   // all the versions of this name; if it is empty, the newest of each name
	Approved bool   `json:"approved"` // in place of those, the approved version of each name, in one page
	Last     int    `json:"last"`
	Before   int64  `json:"before"` // a version's number under a name, and otherwise its serial
}

// Briefs lists versions.
func (a *App) Briefs(ctx context.Context, request BriefsRequest) ([]Brief, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	newest, err := st.Revision(ctx, request.Plant)
	if err != nil {
		return nil, err
	}
	var versions []store.Version
	switch page := pageOf(request.Last, request.Before); {
	case request.Approved:
		versions, err = st.Approved(ctx, newest.PlantID)
	case request.Design != "":
		versions, err = st.VersionsOfDesign(ctx, newest.PlantID, request.Design, page)
	default:
		versions, err = st.NewestVersions(ctx, newest.PlantID, page)
	}
	if err != nil {
		return nil, err
	}
	return briefsOf(ctx, st, versions)
}

// Brief resolves a version's reference.
func (a *App) Brief(ctx context.Context, ref string) (Brief, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Brief{}, err
	}
	version, err := st.Version(ctx, ref)
	if err != nil {
		return Brief{}, err
	}
	briefs, err := briefsOf(ctx, st, []store.Version{version})
	if err != nil {
		return Brief{}, err
	}
	return briefs[0], nil
}

// Stamp names the state of a version's dossier, apart from its reviews. Whatever is made of the
// dossier may be kept for as long as the stamp stays the same.
func (a *App) Stamp(ctx context.Context, brief Brief) (string, error) {
	st, err := a.open(ctx)
	if err != nil {
		return "", err
	}
	assessments, err := st.CountAssessments(ctx, sideOfVersion(brief.version))
	return fmt.Sprint(brief.Serial, brief.CreatedAt.UnixMicro(), assessments, brief.Check), err
}

// RevisionStamp is [App.Stamp] for the dossier of a revision.
func (a *App) RevisionStamp(ctx context.Context, ref string) (string, error) {
	st, err := a.open(ctx)
	if err != nil {
		return "", err
	}
	revision, err := st.Revision(ctx, ref)
	if err != nil {
		return "", err
	}
	assessments, err := st.CountAssessments(ctx, sideOfRevision(revision))
	return fmt.Sprint(revision.Ref(), " ", revision.CreatedAt.UnixMicro(), assessments), err
}

func briefsOf(ctx context.Context, st *store.Store, versions []store.Version) ([]Brief, error) {
	metrics, err := st.Metrics(ctx, versions)
	if err != nil {
		return nil, err
	}
	briefs := make([]Brief, len(versions))
	for i, v := range versions {
		figures, err := describeSolution(v.Question, &design.Solution{Objective: v.Objective, Metrics: metrics[v.SolutionID]})
		if err != nil {
			return nil, err
		}
		briefs[i] = briefOf(v, figures)
	}
	return briefs, nil
}

func briefOf(v store.Version, figures *design.Solution) Brief {
	brief := Brief{
		LoggedVersion: loggedVersionOf(v),
		Plant:         v.Question.Revision.Plant,
		Revision:      v.Question.Revision.Number,
		Name:          v.Design,
		Number:        v.Number,
		Serial:        v.ID,
		Metrics:       figures.Metrics,
		Reviews:       listed(reviewsOf(&v)),
		Parameters:    v.Question.Parameters,
		ProofScope:    v.Question.ProofScope,
		Figures:       figures,
		version:       v,
	}
	var proved Outcome
	proved.addCertification(v.Certification)
	brief.Certified = proved.Certified
	brief.Verified = proved.Verified
	brief.Check = proved.Check
	if v.Bound != nil {
		brief.Gap = new(solve.Gap(v.Objective, *v.Bound))
	}
	if approval := v.Approval; approval != nil {
		brief.Approval = &Review{Action: Approve, Signature: Signature{Author: approval.Author, Message: approval.Message}, At: approval.At}
	}
	return brief
}
