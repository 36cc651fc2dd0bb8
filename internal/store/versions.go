package store

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/store/db"
)

// Question is a problem as it was posed on a revision.
type Question struct {
	db.Question
	Revision Revision
}

// AddQuestion stores q, with the design that it starts from if there is one, and sets its ID.
func (t *Tx) AddQuestion(ctx context.Context, q *Question, from *design.Design) (err error) {
	if from != nil {
		id, err := t.putSolution(ctx, design.Solution{Design: *from})
		if err != nil {
			return err
		}
		q.FromSolutionID = &id
	}
	q.ID, err = t.q.InsertQuestion(ctx, db.InsertQuestionParams{
		RevisionID: q.Revision.ID, Problem: q.Problem, Parameters: q.Parameters, FromRef: q.FromRef, FromSolutionID: q.FromSolutionID,
		Goal: q.Goal, Sense: q.Sense, ProofScope: q.ProofScope, Warnings: convert(q.Warnings, Storable),
	})
	return err
}

// Solution returns nil for no id.
func (s session) Solution(ctx context.Context, id *int64) (*design.Solution, error) {
	if id == nil {
		return nil, nil
	}
	body, err := s.q.GetSolution(ctx, *id)
	if err != nil {
		return nil, err
	}
	solution := new(design.Solution)
	return solution, json.Unmarshal(body, solution)
}

// putSolution stores a solution unless an equal one is there.
func (t *Tx) putSolution(ctx context.Context, solution design.Solution) (int64, error) {
	solution.Cells = design.Listed(solution.Cells)
	if solution.Metrics == nil {
		solution.Metrics = map[string]float64{}
	}
	body, err := json.Marshal(solution)
	if err != nil {
		return 0, err
	}
	digest := sha256.Sum256(body)
	id, err := t.q.FindSolution(ctx, digest[:])
	if errors.Is(err, pgx.ErrNoRows) {
		id, err = t.q.InsertSolution(ctx, digest[:], body)
	}
	if errors.Is(err, pgx.ErrNoRows) { // another transaction stored it meanwhile
		id, err = t.q.FindSolution(ctx, digest[:])
	}
	return id, err
}

// Approval records that someone approved a version.
type Approval = db.Approval

// Version is one state of a design.
type Version struct {
	db.Version
	Question Question
	Approval *Approval // its latest
	Approved bool      // it is the one that @approved names
}

// Ref is the version's reference, such as shop/main@2.
func (v Version) Ref() string { return versionRef(v.Question.Revision.Plant, v.Design, v.Number) }

func versionRef(plant, design string, number int) string {
	return fmt.Sprintf("%s/%s@%d", plant, design, number)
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
		return nil, err
	}
	approvals, err := s.q.ListApprovals(ctx, rows[0].Version.PlantID)
	latest, approved := map[int64]*Approval{}, map[string]int64{}
	for _, row := range approvals {
		latest[row.Approval.VersionID], approved[row.Design] = &row.Approval, row.Approval.VersionID
	}
	return convert(rows, func(row db.ListVersionsRow) Version {
		v := row.Version
		return Version{v, Question{row.Question, Revision{row.Revision, row.Name}}, latest[v.ID], approved[v.Design] == v.ID}
	}), err
}

// Draft is a version that has no number yet.
type Draft struct {
	Signature
	Design   string
	Question Question
	Solution design.Solution
	Bound    *float64
	Optimal  bool
}

// Save stores a version that no run made, and returns its reference.
func (t *Tx) Save(ctx context.Context, d Draft) (string, error) {
	if err := CheckName("design", d.Design); err != nil {
		return "", err
	}
	id, err := t.putSolution(ctx, d.Solution)
	if err != nil {
		return "", err
	}
	ref, err := t.addVersion(ctx, d.Question, db.InsertVersionParams{
		Design: d.Design, SolutionID: id, Objective: d.Solution.Objective, Bound: d.Bound, Optimal: d.Optimal,
		Author: Storable(d.Author), Message: Storable(d.Message),
	})
	if err != nil {
		return "", err
	}
	return ref, t.Log(ctx, d.Question.Revision.PlantID, "save", ref, d.Signature)
}

func (t *Tx) addVersion(ctx context.Context, q Question, v db.InsertVersionParams) (string, error) {
	if err := t.q.Lock(ctx, q.Revision.Plant+"/"+v.Design); err != nil {
		return "", err
	}
	v.PlantID, v.QuestionID = q.Revision.PlantID, q.ID
	saved, err := t.q.InsertVersion(ctx, v)
	return versionRef(q.Revision.Plant, v.Design, saved.Number), err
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

// Move is a row of audit.diff_designs.
type Move struct {
	Kind     string // machine, part or placement
	Name     string
	Change   string // moved, added, removed or rerouted
	From, To *string
	Distance *float64
}

// DiffDesigns lists what differs between two versions.
func (s session) DiffDesigns(ctx context.Context, before, after Version) ([]Move, error) {
	rows, _ := s.conn.Query(ctx, "SELECT kind, name, change, from_cell, to_cell, distance FROM audit.diff_designs($1, $2)", before.Ref(), after.Ref())
	moves, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Move])
	return moves, explain(err)
}
