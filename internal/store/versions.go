package store

import (
	"context"
	"fmt"
	"slices"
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
	Approval   *Approval // its latest
	Approved   bool      // it is the one that @approved names
}

// Approval records that someone approved a version.
type Approval struct {
	ID        int64
	VersionID int64
	Author    string
	Message   string
	At        time.Time
}

// Ref is the version's reference, such as shop/main@2.
func (v Version) Ref() string { return versionRef(v.Question.Revision.Plant, v.Design, v.Number) }

func versionRef(plant, design string, number int) string {
	return fmt.Sprintf("%s/%s@%d", plant, design, number)
}

func versionOf(row db.ListVersionsRow) Version {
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
	}
}

// Version resolves PLANT/DESIGN, PLANT/DESIGN@N or PLANT/DESIGN@approved.
func (s session) Version(ctx context.Context, ref string) (Version, error) {
	id, err := s.q.VersionID(ctx, Storable(ref))
	if err != nil {
		return Version{}, explain(err)
	}
	versions, err := s.listVersions(ctx, &id, nil)
	if err != nil {
		return Version{}, err
	}
	return versions[0], nil
}

// Versions lists the versions of all a plant's designs, newest first.
func (s session) Versions(ctx context.Context, plantID int64) ([]Version, error) {
	return s.listVersions(ctx, nil, &plantID)
}

func (s session) listVersions(ctx context.Context, versionID, plantID *int64) ([]Version, error) {
	rows, err := s.q.ListVersions(ctx, versionID, plantID)
	if err != nil || len(rows) == 0 {
		return nil, explain(err)
	}
	approvals, err := s.q.ListApprovals(ctx, rows[0].Version.PlantID)
	if err != nil {
		return nil, explain(err)
	}
	latest := map[int64]*Approval{}
	approved := map[string]int64{}
	for _, row := range approvals {
		latest[row.Approval.VersionID] = new(Approval(row.Approval))
		approved[row.Design] = row.Approval.VersionID
	}
	versions := convert(rows, versionOf)
	for i, v := range versions {
		versions[i].Approval = latest[v.ID]
		versions[i].Approved = approved[v.Design] == v.ID
	}
	return versions, nil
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
}

// Save stores a version that no run made, and returns its reference.
func (t *Tx) Save(ctx context.Context, d Draft) (string, error) {
	if err := CheckName("design", d.Design); err != nil {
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

// Approve makes a version its design's @approved one.
func (s *Store) Approve(ctx context.Context, v Version, by Signature) error {
	return s.InTx(ctx, func(t *Tx) error {
		if err := t.q.InsertApproval(ctx, v.ID, Storable(by.Author), Storable(by.Message)); err != nil {
			return err
		}
		return t.Log(ctx, v.PlantID, "approve", v.Ref(), by)
	})
}

// Approved lists the @approved version of each of a plant's designs.
func (s session) Approved(ctx context.Context, plantID int64) ([]Version, error) {
	versions, err := s.Versions(ctx, plantID)
	return slices.DeleteFunc(versions, func(v Version) bool { return !v.Approved }), err
}
