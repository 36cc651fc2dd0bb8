package store

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/sim"
	"github.com/cellwright/cellwright/internal/solve"
)

// SimulationKind is the kind of the jobs that simulate.
const SimulationKind = "simulation"

// SimulatedSide names a version on its own revision or, with no version, the shop as it stands in a revision.
type SimulatedSide struct {
	RevisionID int64
	VersionID  *int64
	Ref        string // such as shop/main@2, or shop@1
}

// SimulationOrder is what a simulation is asked to do.
type SimulationOrder struct {
	Signature
	Subject    SimulatedSide
	Against    *SimulatedSide
	Parameters solve.Params // the flags of package sim, defaults included
	Seed       int64
	Threads    *int       // nil for the worker's share of its cores
	TimeLimit  *float64   // in seconds
	Deadline   *time.Time // it ends no later
}

// Simulation is an order, its job, and what it found.
type Simulation struct {
	SimulationOrder
	Job       Job
	Series    int64 // the first of those that were asked for with it
	Plant     string
	Revision  int
	CreatedAt time.Time
	Result    *sim.Result // nil until it is done
}

// AddSimulations stores a series of orders, each with a job like the given one.
func (t *Tx) AddSimulations(ctx context.Context, orders []SimulationOrder, like NewJob) ([]Job, error) {
	const insert = `
		INSERT INTO store.simulations (id, series, revision_id, version_id, against_revision_id, against_version_id,
		                               parameters, seed, threads, time_limit, deadline, author, message)
		OVERRIDING SYSTEM VALUE
		SELECT id, coalesce($1, id), $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12
		FROM nextval(pg_get_serial_sequence('store.simulations', 'id')) id
		RETURNING id`
	var jobs []Job
	var series *int64
	for _, order := range orders {
		var againstRevision, againstVersion *int64
		if order.Against != nil {
			againstRevision = &order.Against.RevisionID
			againstVersion = order.Against.VersionID
		}
		like.Kind = SimulationKind
		like.Signature = order.Signature
		err := t.conn.QueryRow(ctx, insert, series, order.Subject.RevisionID, order.Subject.VersionID, againstRevision, againstVersion,
			order.Parameters, order.Seed, order.Threads, order.TimeLimit, order.Deadline, Storable(order.Author), Storable(order.Message),
		).Scan(&like.ID)
		if err != nil {
			return nil, err
		}
		job, err := t.AddJob(ctx, like)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, job)
		series = new(jobs[0].ID)
	}
	return jobs, nil
}

// SaveAssessment stores what a simulation found, and the build that found it.
func (t *Tx) SaveAssessment(ctx context.Context, simulation int64, result sim.Result, build string) error {
	const insert = "INSERT INTO store.assessments (simulation_id, result, build) VALUES ($1, $2, $3)"
	body, err := json.Marshal(result)
	if err != nil {
		return err
	}
	_, err = t.conn.Exec(ctx, insert, simulation, string(body), build)
	return err
}

// Simulations returns those with the given numbers, in order. All of them must exist.
func (s session) Simulations(ctx context.Context, ids []int64) ([]Simulation, error) {
	simulations, err := s.selectSimulations(ctx, "s.id = ANY ($1)", ids)
	if err != nil {
		return nil, err
	}
	found := map[int64]bool{}
	for _, simulation := range simulations {
		found[simulation.Job.ID] = true
	}
	for _, id := range ids {
		if !found[id] {
			return nil, noSuchJob(JobKey{Kind: SimulationKind, ID: id})
		}
	}
	return simulations, nil
}

// NewestSimulations returns, in order, the last few before a number, of one plant or of all. A zero sets no limit.
func (s session) NewestSimulations(ctx context.Context, plantID, before int64, last int) ([]Simulation, error) {
	const newest = `s.id IN (
		SELECT id FROM store.jobs
		WHERE kind = 'simulation' AND $1::bigint IN (0, plant_id) AND ($2::bigint = 0 OR id < $2)
		ORDER BY id DESC LIMIT nullif($3::bigint, 0))`
	return s.selectSimulations(ctx, newest, plantID, before, max(0, last))
}

// NewestAssessments returns the simulations that are done of the newest series that has assessed a side.
func (s session) NewestAssessments(ctx context.Context, side SimulatedSide) ([]Simulation, error) {
	const newest = `a.result IS NOT NULL AND s.series = (
		SELECT max(series) FROM store.simulations JOIN store.assessments ON simulation_id = id
		WHERE revision_id = $1 AND version_id IS NOT DISTINCT FROM $2)`
	return s.selectSimulations(ctx, newest, side.RevisionID, side.VersionID)
}

// CountAssessments counts the simulations of a side that are done.
func (s session) CountAssessments(ctx context.Context, side SimulatedSide) (int64, error) {
	const query = `
		SELECT count(*) FROM store.simulations JOIN store.assessments ON simulation_id = id
		WHERE revision_id = $1 AND version_id IS NOT DISTINCT FROM $2`
	var count int64
	err := s.conn.QueryRow(ctx, query, side.RevisionID, side.VersionID).Scan(&count)
	return count, explain(err)
}

// selectSimulations reads those that meet a condition on their row s and their assessment a.
func (s session) selectSimulations(ctx context.Context, condition string, args ...any) ([]Simulation, error) {
	const query = `
		SELECT s.id, s.series, named.plant, named.revision, s.revision_id, s.version_id, named.ref,
		       s.against_revision_id, s.against_version_id, named.against,
		       s.parameters, s.seed, s.threads, s.time_limit, s.deadline, s.author, s.message, s.created_at, a.result
		FROM store.simulations s
		JOIN audit.simulations named ON named.simulation = s.id
		LEFT JOIN store.assessments a ON a.simulation_id = s.id
		WHERE %s ORDER BY s.id`
	rows, err := s.conn.Query(ctx, fmt.Sprintf(query, condition), args...)
	if err != nil {
		return nil, explain(err)
	}
	simulations, err := pgx.CollectRows(rows, scanSimulation)
	if err != nil {
		return nil, explain(err)
	}
	jobs, err := s.Jobs(ctx, SimulationKind, convert(simulations, func(one Simulation) int64 { return one.Job.ID }))
	for i, job := range jobs {
		simulations[i].Job = job
	}
	return simulations, err
}

func scanSimulation(row pgx.CollectableRow) (Simulation, error) {
	var s Simulation
	var againstRevision, againstVersion *int64
	var againstRef *string
	err := row.Scan(&s.Job.ID, &s.Series, &s.Plant, &s.Revision, &s.Subject.RevisionID, &s.Subject.VersionID, &s.Subject.Ref,
		&againstRevision, &againstVersion, &againstRef,
		&s.Parameters, &s.Seed, &s.Threads, &s.TimeLimit, &s.Deadline, &s.Author, &s.Message, &s.CreatedAt, &s.Result)
	if againstRevision != nil {
		s.Against = &SimulatedSide{RevisionID: *againstRevision, VersionID: againstVersion, Ref: Value(againstRef)}
	}
	return s, err
}

// SimulatedSubjects reads the data and the designs of an order's two sides. The second is nil if it has only one.
func (s session) SimulatedSubjects(ctx context.Context, order SimulationOrder) (subject sim.Subject, against *sim.Subject, err error) {
	subject, err = s.simulatedSubject(ctx, order.Subject)
	if err != nil || order.Against == nil {
		return subject, nil, err
	}
	other, err := s.simulatedSubject(ctx, *order.Against)
	return subject, &other, err
}

func (s session) simulatedSubject(ctx context.Context, side SimulatedSide) (sim.Subject, error) {
	if side.VersionID == nil {
		revision, err := s.Revision(ctx, side.Ref)
		if err != nil {
			return sim.Subject{}, err
		}
		p, err := s.Load(ctx, revision)
		return sim.Subject{Plant: p}, err
	}
	version, err := s.Version(ctx, side.Ref)
	if err != nil {
		return sim.Subject{}, err
	}
	solution, err := s.Solution(ctx, &version.SolutionID)
	if err != nil {
		return sim.Subject{}, err
	}
	p, err := s.Load(ctx, version.Question.Revision)
	return sim.Subject{Plant: p, Design: &solution.Design}, err
}
