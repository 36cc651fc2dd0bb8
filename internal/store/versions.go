package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/store/db"
)

// Version is one state of a design.
type Version struct {
	ID         int64
	PlantID    int64
	Design     string // the design's name: main in shop/main@2
	Number     int    // 2 in shop/main@2
	Question   Question
	QuestionID int64
	RunID      *int64 // the run that saved it; nil if a person did
	SolutionID int64
	Objective  float64
	Bound      *float64
	Optimal    bool
	Build      *string // the cellwright that found it, and proved Bound; nil if none is recorded
	Author     string
	Message    string
	CreatedAt  time.Time
	Reviews    []Review // all its approvals, withdrawals and comments, oldest first
	Approval   *Review  // its latest approval, unless that was withdrawn
	Approved   bool     // it is the one that @approved names

	Certification *Certification // nil unless its proof has a certificate
}

// Ref is the version's reference, such as shop/main@2.
func (v Version) Ref() string { return versionRef(v.Question.Revision.Plant, v.Design, v.Number) }

func versionRef(plant, design string, number int) string {
	return fmt.Sprintf("%s/%s@%d", plant, design, number)
}

func versionOf(row db.GetVersionsRow) Version {
	v := row.Version
	return Version{
		ID:         v.ID,
		PlantID:    v.PlantID,
		Design:     v.Design,
		Number:     v.Number,
		Question:   questionOf(row.Question, revisionOf(row.Revision, row.Name)),
		QuestionID: v.QuestionID,
		RunID:      v.RunID,
		SolutionID: v.SolutionID,
		Objective:  v.Objective,
		Bound:      v.Bound,
		Optimal:    v.Optimal,
		Build:      v.Build,
		Author:     v.Author,
		Message:    v.Message,
		CreatedAt:  v.CreatedAt,
		Approved:   row.Approved,
	}
}

// Version resolves PLANT/DESIGN, PLANT/DESIGN@N or PLANT/DESIGN@approved.
func (s session) Version(ctx context.Context, ref string) (Version, error) {
	id, err := s.q.VersionID(ctx, Storable(ref))
	if err != nil {
		return Version{}, explain(err)
	}
	versions, err := s.versions(ctx, []int64{id})
	if err != nil {
		return Version{}, err
	}
	return versions[0], nil
}

// Versions lists the versions of all a plant's designs. Like the lists below, it has the newest first.
func (s session) Versions(ctx context.Context, plantID int64) ([]Version, error) {
	ids, err := s.q.VersionsOfPlant(ctx, plantID)
	if err != nil {
		return nil, explain(err)
	}
	return s.versions(ctx, ids)
}

// NewestVersions lists the newest version of each of a plant's designs, the last saved first. Its pages go by their ids.
func (s session) NewestVersions(ctx context.Context, plantID int64, page Page) ([]Version, error) {
	ids, err := s.q.NewestVersions(ctx, plantID, page.Before, int64(page.Last))
	if err != nil {
		return nil, explain(err)
	}
	return s.versions(ctx, ids)
}

// VersionsOfDesign lists the versions of one name, the newest first. Its pages go by their numbers.
func (s session) VersionsOfDesign(ctx context.Context, plantID int64, name string, page Page) ([]Version, error) {
	ids, err := s.q.VersionsOfDesign(ctx, db.VersionsOfDesignParams{PlantID: plantID, Design: Storable(name), Before: page.Before, Most: int64(page.Last)})
	if err != nil {
		return nil, explain(err)
	}
	return s.versions(ctx, ids)
}

// Metrics reads those of some versions, by the ids of their solutions, and leaves the designs unread.
func (s session) Metrics(ctx context.Context, versions []Version) (map[int64]map[string]float64, error) {
	rows, err := s.q.GetMetrics(ctx, convert(versions, func(v Version) int64 { return v.SolutionID }))
	if err != nil {
		return nil, explain(err)
	}
	all := map[int64]map[string]float64{}
	for _, row := range rows {
		var metrics map[string]float64
		if err := json.Unmarshal(row.Metrics, &metrics); err != nil {
			return nil, err
		}
		all[row.ID] = metrics
	}
	return all, nil
}

// VersionsOn lists the versions that were made on some revisions.
func (s session) VersionsOn(ctx context.Context, revisions []Revision) ([]Version, error) {
	ids, err := s.q.VersionsOnRevisions(ctx, convert(revisions, func(r Revision) int64 { return r.ID }))
	if err != nil {
		return nil, explain(err)
	}
	return s.versions(ctx, ids)
}

// VersionsOf lists the versions that some runs have saved.
func (s session) VersionsOf(ctx context.Context, runs []Run) ([]Version, error) {
	ids, err := s.q.VersionsOfRuns(ctx, convert(runs, func(r Run) int64 { return r.ID }))
	if err != nil {
		return nil, explain(err)
	}
	return s.versions(ctx, ids)
}

// Approved lists the @approved version of each of a plant's designs.
func (s session) Approved(ctx context.Context, plantID int64) ([]Version, error) {
	ids, err := s.q.ApprovedVersions(ctx, plantID)
	if err != nil {
		return nil, explain(err)
	}
	return s.versions(ctx, ids)
}

func (s session) versions(ctx context.Context, ids []int64) ([]Version, error) {
	rows, err := s.q.GetVersions(ctx, ids)
	if err != nil {
		return nil, explain(err)
	}
	reviews, err := s.reviews(ctx, ids)
	if err != nil {
		return nil, err
	}
	versions := convert(rows, versionOf)
	for i, v := range versions {
		versions[i].Reviews = reviews[v.ID]
		versions[i].Approval = standingApproval(reviews[v.ID])
	}
	return versions, s.certifyVersions(ctx, versions)
}

// Draft is a version that has no number yet.
type Draft struct {
	Signature
	Design   string
	Question Question
	Solution design.Solution
	Bound    *float64
	Optimal  bool
	Build    *string // that of the run or the version which the draft copies
	// After, unless it is nil, is the number that the design's newest version must have, or 0 if it must have none.
	After *int
}

// ErrOvertaken stops a [Draft] whose design has another newest version than it says.
var ErrOvertaken = errors.New("the design has a newer version")

// Save stores a version that no run made, and returns its reference.
func (t *Tx) Save(ctx context.Context, d Draft) (string, error) {
	if err := CheckName("design", d.Design); err != nil {
		return "", err
	}
	if err := t.refuseArchived(ctx, d.Question.Revision.PlantID); err != nil {
		return "", err
	}
	solutionID, err := t.putSolution(ctx, d.Solution)
	if err != nil {
		return "", err
	}
	ref, err := t.addVersion(ctx, d.Question, db.InsertVersionParams{
		Design:     d.Design,
		SolutionID: solutionID,
		Objective:  d.Solution.Objective,
		Bound:      d.Bound,
		Optimal:    d.Optimal,
		Build:      d.Build,
		Author:     Storable(d.Author),
		Message:    Storable(d.Message),
	})
	if err != nil {
		return "", err
	}
	// The design's lock is held from the numbering to the commit, so of two that follow one version, one gets here.
	if d.After != nil && ref != versionRef(d.Question.Revision.Plant, d.Design, *d.After+1) {
		return "", ErrOvertaken
	}
	return ref, t.Log(ctx, d.Question.Revision.PlantID, "save", ref, d.Signature)
}

// addVersion gives a version its design's next number.
func (t *Tx) addVersion(ctx context.Context, q Question, v db.InsertVersionParams) (string, error) {
	if err := t.q.Lock(ctx, q.Revision.Plant+"/"+v.Design); err != nil {
		return "", err
	}
	v.PlantID = q.Revision.PlantID
	v.QuestionID = q.ID
	number, err := t.q.InsertVersion(ctx, v)
	return versionRef(q.Revision.Plant, v.Design, number), err
}
