package app

import (
	"context"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/review"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/store"
)

// DiffRequest names two things to compare.
type DiffRequest struct {
	Before string `json:"before"`
	After  string `json:"after"`
}

// OfVersions reports whether the request is for [App.DiffVersions], and refuses a version beside a revision.
func (r DiffRequest) OfVersions() (bool, error) {
	switch {
	case r.Before == Today && r.After == Today:
		return false, fault.Usage("today is the shop that a version was made for, so one side must be a version").Fix("write `diff today PLANT/DESIGN`")
	case !IsVersion(r.Before) && !IsVersion(r.After):
		return false, nil
	case isDesign(r.Before) && isDesign(r.After):
		return true, nil
	default:
		return false, fault.Usage("a version and a revision cannot be compared").
			Fix("name two of a kind, or a version and today; `show VERSION --on REVISION` scores a version on other data")
	}
}

func isDesign(ref string) bool { return IsVersion(ref) || ref == Today }

// Move is a machine or a part that changes its cell. A nil cell is outside all cells.
type Move struct {
	Name   string   `json:"name"`
	From   *string  `json:"from"`
	To     *string  `json:"to"`
	Metres *float64 `json:"distance,omitempty"`
}

// Shift is a measure in two designs.
type Shift struct {
	Before float64 `json:"before"`
	After  float64 `json:"after"`
}

// Comparison is what changes from one design to another.
type Comparison struct {
	Before          string   `json:"before"`
	After           string   `json:"after"`
	MovedMachines   []Move   `json:"moved_machines"`
	MovedParts      []Move   `json:"moved_parts"`
	AddedMachines   []string `json:"added_machines"` // a type is named once for each machine of it
	RemovedMachines []string `json:"removed_machines"`
	AddedParts      []string `json:"added_parts"`
	RemovedParts    []string `json:"removed_parts"`
	ReroutedParts   []string `json:"rerouted_parts"`
	Relocated       []Move   `json:"relocated_machines"` // on the floor, between two plans

	ObjectiveBefore float64 `json:"objective_before"`
	ObjectiveAfter  float64 `json:"objective_after"`
	// ScoredDifferently names the flags, or just "problem", that keep the two objectives from being compared.
	ScoredDifferently []string `json:"scored_differently"`
	// The effects add up to the change of the objective. They are nil where the two are scored
	// differently, or the old design cannot serve the new data.
	DataEffect   *float64         `json:"data_effect"`
	DesignEffect *float64         `json:"design_effect"`
	Metrics      map[string]Shift `json:"metrics"` // those that both have

	// The rest is for those who render it.
	Earlier, Later Outcome          `json:"-"`
	Changes        []review.Change  `json:"-"` // one for each machine that anything happens to
	Carried        *design.Solution `json:"-"` // the old design on the new data, by the new objective
	CannotServe    string           `json:"-"` // why Carried is nil
}

// DiffVersions compares two versions, or one with today's shop in its own revision. It reads
// audit.diff_designs, and splits the change of the objective into what the data did and what the design did.
func (a *App) DiffVersions(ctx context.Context, request DiffRequest) (Comparison, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Comparison{}, err
	}
	var before, after Outcome
	if request.After == Today {
		before, after, err = loadPair(ctx, st, request.Before, request.After)
	} else {
		after, before, err = loadPair(ctx, st, request.After, request.Before)
	}
	if err != nil {
		return Comparison{}, err
	}
	if request.Before == Today || request.After == Today {
		a.noteLaterToday(ctx, st, after.record.question.Revision)
	}
	return compare(ctx, st, before, after)
}

// noteLaterToday warns where the shop has changed since the revision whose today is meant.
func (a *App) noteLaterToday(ctx context.Context, st *store.Store, revision store.Revision) {
	own, err := st.Load(ctx, revision)
	newest, current, newestErr := loadRevision(ctx, st, revision.Plant)
	if err == nil && newestErr == nil && (!slices.Equal(own.Cells, current.Cells) || !slices.Equal(own.Positions, current.Positions)) {
		a.warn([]string{fmt.Sprintf("today is the shop of %s, for which the design was made; in %s some machines stand elsewhere", revision.Ref(), newest.Ref())})
	}
}

// loadPair reads a version, and another design that may be today's shop.
func loadPair(ctx context.Context, st *store.Store, versionRef, otherRef string) (version, other Outcome, err error) {
	r, err := loadVersion(ctx, st, versionRef)
	if err != nil {
		return Outcome{}, Outcome{}, err
	}
	other, err = loadRival(ctx, st, r, otherRef)
	return r.outcome(), other, err
}

// loadRival reads the design that a version is set against. Today's shop is scored by the version's own question.
func loadRival(ctx context.Context, st *store.Store, r record, ref string) (Outcome, error) {
	if ref != Today {
		rival, err := loadVersion(ctx, st, ref)
		return rival.outcome(), err
	}
	today, reason, err := scoreToday(ctx, st, r.question)
	if err != nil {
		return Outcome{}, err
	}
	if today == nil {
		return Outcome{}, fault.New("today's shop cannot be scored as %s is: %s", r.version.Ref(), reason).Fix("import today's shop as machine,cell")
	}
	outcome := record{question: r.question, solution: today}.outcome()
	outcome.Design = new(Today)
	return outcome, nil
}

// scoreToday scores today's shop by a question's objective. The solution is nil, with a reason, if the
// plant has no cells table, or if that says too little for the problem.
func scoreToday(ctx context.Context, st *store.Store, question store.Question) (solution *design.Solution, reason string, err error) {
	p, err := st.Load(ctx, question.Revision)
	if err != nil {
		return nil, "", err
	}
	problem, err := catalog.Find(question.Problem)
	if err != nil {
		return nil, "", err
	}
	if !hasToday(p, problem.Facets) {
		return nil, errNoToday().Error(), nil
	}
	today, _ := design.Today(p)
	return carry(ctx, st, question, p, today)
}

func compare(ctx context.Context, st *store.Store, before, after Outcome) (Comparison, error) {
	c := Comparison{
		Before:            before.Title(),
		After:             after.Title(),
		ObjectiveBefore:   before.Solution.Objective,
		ObjectiveAfter:    after.Solution.Objective,
		ScoredDifferently: listed(before.ScoreDifferences(after)),
		Metrics:           shifts(before.Solution, after.Solution),
		Earlier:           before,
		Later:             after,
	}
	rows, err := st.DiffDesigns(ctx, c.Before, c.After)
	if err != nil {
		return Comparison{}, err
	}
	c.sortRows(rows)

	question := after.record.question
	scoredAlike := len(c.ScoredDifferently) == 0
	c.Carried = before.Solution
	if !scoredAlike || before.record.question.Revision.ID != question.Revision.ID {
		p, err := st.Load(ctx, question.Revision)
		if err != nil {
			return Comparison{}, err
		}
		c.Carried, c.CannotServe, err = carry(ctx, st, question, p, before.Solution.Design)
		if err != nil {
			return Comparison{}, err
		}
	}
	if scoredAlike && c.Carried != nil {
		c.DataEffect = new(c.Carried.Objective - c.ObjectiveBefore)
		c.DesignEffect = new(c.ObjectiveAfter - c.Carried.Objective)
	}
	return c, nil
}

func shifts(before, after *design.Solution) map[string]Shift {
	shifts := map[string]Shift{}
	for _, measures := range []map[string]float64{after.Metrics, after.Objectives} {
		for key, value := range measures {
			if was, both := before.Value(key); both {
				shifts[key] = Shift{Before: was, After: value}
			}
		}
	}
	return shifts
}

// sortRows puts the rows of audit.diff_designs into the comparison's lists.
func (c *Comparison) sortRows(rows []store.Move) {
	slices.SortStableFunc(rows, func(a, b store.Move) int { return plant.CompareNames(a.Name, b.Name) })
	moves := func(kind, change string) []Move {
		moves := []Move{}
		for _, row := range rows {
			if row.Kind == kind && row.Change == change {
				moves = append(moves, Move{Name: row.Name, From: row.From, To: row.To, Metres: row.Distance})
			}
		}
		return moves
	}
	added, removed := moves("machine", "added"), moves("machine", "removed")
	c.MovedMachines = moves("machine", "moved")
	c.AddedMachines = namesOf(added)
	c.RemovedMachines = namesOf(removed)
	c.Relocated = moves("placement", "moved")
	c.MovedParts = moves("part", "moved")
	c.AddedParts = namesOf(moves("part", "added"))
	c.RemovedParts = namesOf(moves("part", "removed"))
	c.ReroutedParts = namesOf(moves("part", "rerouted"))

	c.addChanges(review.Move, c.MovedMachines)
	c.addChanges(review.Add, added)
	c.addChanges(review.Remove, removed)
	c.addShifts()
}

func namesOf(moves []Move) []string {
	names := make([]string, len(moves))
	for i, move := range moves {
		names[i] = move.Name
	}
	return names
}

func (c *Comparison) addChanges(action review.Action, moves []Move) {
	for _, move := range moves {
		change := review.Change{Machine: move.Name, Action: action, From: store.Value(move.From), To: store.Value(move.To), Metres: move.Metres}
		c.Changes = append(c.Changes, change)
	}
}

// addShifts adds the machines that change their place. One that also changes its cell is still one machine.
func (c *Comparison) addShifts() {
	for _, shift := range c.Relocated {
		moved := slices.IndexFunc(c.Changes, func(change review.Change) bool {
			return change.Action == review.Move && change.Metres == nil && (change.Machine == shift.Name || isCopyThatMoves(shift, change))
		})
		if moved >= 0 {
			c.Changes[moved].Machine = shift.Name
			c.Changes[moved].Metres = shift.Metres
		} else {
			c.addChanges(review.Shift, []Move{shift})
		}
	}
}

// isCopyThatMoves reports whether a copy, such as LATHE#2, can be the machine of its type that goes to another cell.
func isCopyThatMoves(shift Move, change review.Change) bool {
	_, isOfType := design.ParseMachine(shift.Name, map[string]int{change.Machine: 0})
	from, to := store.Value(shift.From), store.Value(shift.To)
	return isOfType && to == change.To && (from == change.From || from != to)
}

// RowChange is a row of a table that differs between two revisions, as audit.diff_revisions gives it.
type RowChange struct {
	Table   string         `json:"table"`
	Subject string         `json:"subject"`
	Change  string         `json:"change"`
	Key     map[string]any `json:"key"`
	Before  map[string]any `json:"before"`
	After   map[string]any `json:"after"`
}

// RevisionDiff is what changes from one revision to another.
type RevisionDiff struct {
	Before             string      `json:"before"`
	After              string      `json:"after"`
	Changes            []RowChange `json:"changes"`
	TotalTrafficBefore float64     `json:"total_traffic_before"`
	TotalTrafficAfter  float64     `json:"total_traffic_after"`
}

// DiffRevisions compares two revisions, which may be of different plants.
func (a *App) DiffRevisions(ctx context.Context, request DiffRequest) (RevisionDiff, error) {
	st, err := a.open(ctx)
	if err != nil {
		return RevisionDiff{}, err
	}
	before, after, err := findRevisions(ctx, st, request)
	if err != nil {
		return RevisionDiff{}, err
	}
	rows, err := st.DiffRevisions(ctx, before, after)
	return revisionDiffOf(before, after, rows), err
}

func findRevisions(ctx context.Context, st *store.Store, request DiffRequest) (before, after store.Revision, err error) {
	before, err = st.Revision(ctx, request.Before)
	if err != nil {
		return before, after, err
	}
	after, err = st.Revision(ctx, request.After)
	return before, after, err
}

func revisionDiffOf(before, after store.Revision, rows []store.RowChange) RevisionDiff {
	diff := RevisionDiff{
		Before: before.Ref(), TotalTrafficBefore: before.TotalTraffic,
		After: after.Ref(), TotalTrafficAfter: after.TotalTraffic,
		Changes: make([]RowChange, len(rows)),
	}
	for i, row := range rows {
		diff.Changes[i] = RowChange(row)
	}
	return diff
}
