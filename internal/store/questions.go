package store

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store/db"
)

// Question is a problem as it was posed on a revision: all that is needed to pose it again.
type Question struct {
	ID             int64 // 0 until it is stored
	Revision       Revision
	RevisionID     int64
	Problem        string
	Parameters     solve.Params // the problem's flags, defaults included
	FromRef        *string      // what --from named
	FromSolutionID *int64       // the design that this stood for
	Goal           string       // what the objective measures
	Sense          solve.Sense
	ProofScope     *string // what a proof covers, where that is less than the whole problem
	Warnings       []string
}

func questionOf(row db.Question, revision Revision) Question {
	return Question{
		ID:             row.ID,
		Revision:       revision,
		RevisionID:     row.RevisionID,
		Problem:        row.Problem,
		Parameters:     row.Parameters,
		FromRef:        row.FromRef,
		FromSolutionID: row.FromSolutionID,
		Goal:           row.Goal,
		Sense:          row.Sense,
		ProofScope:     row.ProofScope,
		Warnings:       row.Warnings,
	}
}

// AddQuestion stores q, with the design that it starts from if there is one, and sets its ID.
func (t *Tx) AddQuestion(ctx context.Context, q *Question, from *design.Design) error {
	if from != nil {
		solutionID, err := t.putSolution(ctx, design.Solution{Design: *from})
		if err != nil {
			return err
		}
		q.FromSolutionID = &solutionID
	}
	id, err := t.q.InsertQuestion(ctx, db.InsertQuestionParams{
		RevisionID:     q.Revision.ID,
		Problem:        q.Problem,
		Parameters:     q.Parameters,
		FromRef:        q.FromRef,
		FromSolutionID: q.FromSolutionID,
		Goal:           q.Goal,
		Sense:          q.Sense,
		ProofScope:     q.ProofScope,
		Warnings:       convert(q.Warnings, Storable),
	})
	q.ID = id
	q.RevisionID = q.Revision.ID
	return err
}

// Request reads all that a stored question refers to, so that its problem can pose it again.
func (s session) Request(ctx context.Context, q Question) (solve.Request, error) {
	p, err := s.Load(ctx, q.Revision)
	if err != nil {
		return solve.Request{}, err
	}
	request := solve.Request{Plant: p, Params: q.Parameters}
	from, err := s.Solution(ctx, q.FromSolutionID)
	if from != nil {
		request.From = &from.Design
	}
	return request, err
}

// Solution returns nil for no id.
func (s session) Solution(ctx context.Context, id *int64) (*design.Solution, error) {
	if id == nil {
		return nil, nil
	}
	solutions, err := s.Solutions(ctx, []int64{*id})
	return solutions[*id], err
}

// Solutions reads several at once, by their ids.
func (s session) Solutions(ctx context.Context, ids []int64) (map[int64]*design.Solution, error) {
	rows, err := s.q.GetSolutions(ctx, ids)
	if err != nil {
		return nil, explain(err)
	}
	solutions := make(map[int64]*design.Solution, len(rows))
	for _, row := range rows {
		solutions[row.ID] = new(design.Solution)
		if err := json.Unmarshal(row.Body, solutions[row.ID]); err != nil {
			return nil, fmt.Errorf("a stored design cannot be read: %w", err)
		}
	}
	return solutions, nil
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
