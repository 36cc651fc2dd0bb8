package app

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/edit"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/catalog"
	"github.com/cellwright/cellwright/internal/solve/rules"
	"github.com/cellwright/cellwright/internal/store"
)

// Original is what an editor opens: a version, or today's shop as an answer to a question.
type Original struct {
	Ref string `json:"ref"` // a version, or a revision for today's shop
	// Problem and Flags are for today's shop alone, for a version has its own.
	Problem string            `json:"problem,omitempty"`
	Flags   map[string]string `json:"flags,omitempty"`
}

// Draft is an original with some of its machines changed. Whoever edits it keeps it, and nothing is stored until it is saved.
type Draft struct {
	Original
	// Run is the last search whose result the draft took up, if there was one. Its steps stay on that result's machines.
	Run int64 `json:"run,omitempty"`
	// Changes are the machines that are not as the original has them.
	Changes []edit.Machine `json:"changes"`
}

// Editing is all that an editor needs to begin.
type Editing struct {
	// Original has its reference pinned and its flags filled in. Each draft names it so.
	Original Original `json:"original"`
	// Made is when the original was stored, which tells it from another of the same name in another database.
	Made     time.Time `json:"made"`
	Plant    string    `json:"plant"`
	Revision int       `json:"revision"`
	// NewestRevision is the plant's. A draft is scored on the original's own.
	NewestRevision int    `json:"newest_revision"`
	Problem        string `json:"problem"`
	Goal           string `json:"goal"`
	Currency       string `json:"currency"`

	// Design and Number are the version's. For today's shop they are a name to save under, and 0.
	Design string `json:"design"`
	Number int    `json:"number"`
	// Newest is the last version of that design, if it is not the one that was opened.
	Newest string `json:"newest,omitempty"`

	Shop edit.Shop `json:"shop"`
	// Changes pin the machines that the version's own run had pinned.
	Changes []edit.Machine `json:"changes"`
	Score   edit.Score     `json:"score"`
}

// opened is an original, posed and ready to score drafts. It never changes, so many callers share it.
type opened struct {
	editor   *edit.Editor
	question store.Question // with no pins; it has an ID if it is the version's own
	version  *store.Version // nil for today's shop
	solution design.Solution
	pins     []solve.Pin // of the version's question
}

// openedKey names an original whose reference is pinned, and the run that its drafts go on from.
type openedKey struct {
	ref, problem, flags string
	run                 int64
}

// keptOpen is how many originals stay posed. Each holds its plant's tables, so a large one takes some megabytes.
const keptOpen = 32

type openedCache = lru.Cache[openedKey, func() (*opened, error)]

func newOpenedCache() *openedCache {
	cache, _ := lru.New[openedKey, func() (*opened, error)](keptOpen) // it fails only for a size of 0
	return cache
}

// CanEdit reports whether the designs of a problem can be opened in an editor.
func CanEdit(facets design.Facets) bool { return facets.WholeCentres || facets.BusinessCase }

// OpenEditor opens a version, or today's shop. For that, flags that are nil are those of the plant's last design of the problem.
func (a *App) OpenEditor(ctx context.Context, original Original) (Editing, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Editing{}, err
	}
	original, err = pinOriginal(ctx, st, original)
	if err != nil {
		return Editing{}, err
	}
	o, err := a.openDraft(ctx, Draft{Original: original})
	if err != nil {
		return Editing{}, err
	}
	revision := o.question.Revision
	newestRevision, err := st.Revision(ctx, revision.Plant)
	if err != nil {
		return Editing{}, err
	}
	editing := Editing{
		NewestRevision: newestRevision.Number,
		Original:       original,
		Made:           revision.CreatedAt,
		Plant:          revision.Plant,
		Revision:       revision.Number,
		Problem:        o.question.Problem,
		Goal:           o.question.Goal,
		Currency:       o.question.Parameters[solve.CurrencyFlag],
		Design:         o.designName(),
		Score:          o.editor.Unchanged(),
		Changes:        o.editor.ChangesTo(o.solution.Design, o.pins),
	}
	if o.version != nil {
		editing.Made = o.version.CreatedAt
		editing.Number = o.version.Number
		newest, err := st.Version(ctx, revision.Plant+"/"+o.version.Design)
		if err != nil {
			return Editing{}, err
		}
		if newest.Number != o.version.Number {
			editing.Newest = newest.Ref()
		}
	}
	editing.Shop, err = o.editor.Shop()
	return editing, err
}

// ScoreDraft gives a draft's figures and its broken rules. Once its original is open, it needs no database.
func (a *App) ScoreDraft(ctx context.Context, draft Draft) (edit.Score, error) {
	o, err := a.openDraft(ctx, draft)
	if err != nil {
		return edit.Score{}, err
	}
	return o.editor.Score(draft.Changes)
}

// designName is what a draft is saved as, unless its editor says otherwise.
func (o *opened) designName() string {
	switch {
	case o.version != nil:
		return o.version.Design
	case o.solution.Facets.Building:
		return "floor-by-hand"
	default:
		return "by-hand"
	}
}

// pinOriginal makes an original mean the same whatever is stored later.
func pinOriginal(ctx context.Context, st *store.Store, original Original) (Original, error) {
	if IsVersion(original.Ref) {
		version, err := st.Version(ctx, original.Ref)
		return Original{Ref: version.Ref()}, err
	}
	revision, p, err := loadRevision(ctx, st, original.Ref)
	if err != nil {
		return Original{}, err
	}
	problem, err := catalog.Find(original.Problem)
	if err != nil {
		return Original{}, err
	}
	flags := original.Flags
	if flags == nil {
		flags, err = lastFlags(ctx, st, revision, problem)
		if err != nil {
			return Original{}, err
		}
	}
	params, err := problem.Parse("", flags)
	if err != nil {
		return Original{}, err
	}
	// A search limits the cells even where no size is given, and a draft must keep to the same if it is to be improved.
	if !problem.Facets.Building && !params.Has("max-cell-size") {
		if task, err := problem.Prepare(solve.Request{Plant: p, Params: params, Algorithm: DefaultAlgorithm}); err == nil {
			params = task.Request.Params
		}
	}
	return Original{Ref: revision.Ref(), Problem: problem.Name, Flags: params}, nil
}

// lastFlags are those that the plant's newest versions would hand down to a run of a problem.
func lastFlags(ctx context.Context, st *store.Store, revision store.Revision, problem *solve.Problem) (map[string]string, error) {
	versions, err := st.Versions(ctx, revision.PlantID)
	flags := map[string]string{}
	for _, flag := range problem.Flags {
		newest := slices.IndexFunc(versions, func(v store.Version) bool { return slices.Contains(flag.InheritFrom, v.Question.Problem) })
		// One scenario was one design's question, and the revision may not even have it.
		if newest >= 0 && versions[newest].Question.Parameters.Has(flag.Name) && flag.Name != "scenario" {
			flags[flag.Name] = versions[newest].Question.Parameters[flag.Name]
		}
	}
	return flags, err
}

// openDraft poses a draft's original once, however many ask at the same time.
func (a *App) openDraft(ctx context.Context, draft Draft) (*opened, error) {
	key := openedKey{ref: draft.Ref, problem: draft.Problem, flags: fmt.Sprintf("%q", draft.Flags), run: draft.Run}
	load := sync.OnceValues(func() (*opened, error) {
		// Others may be waiting, so it goes on when the first to ask gives up.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
		defer cancel()
		if draft.Run != 0 {
			return a.openAfterRun(ctx, draft)
		}
		return a.openOriginal(ctx, draft.Original)
	})
	if earlier, found, _ := a.opened.PeekOrAdd(key, load); found {
		load = earlier
		a.opened.Get(key) // which marks it as used
	}
	o, err := load()
	if err != nil {
		a.opened.Remove(key)
	}
	return o, err
}

func (a *App) openOriginal(ctx context.Context, original Original) (*opened, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	open := openToday
	if IsVersion(original.Ref) {
		open = openVersion
	}
	o, err := open(ctx, st, original)
	if err != nil {
		return nil, err
	}
	if o.ref() != original.Ref {
		return nil, fault.Usage("a draft cannot be of %s, which may come to mean another design", original.Ref).Fix("name it as %s", o.ref())
	}
	return o, nil
}

func (o *opened) ref() string {
	if o.version != nil {
		return o.version.Ref()
	}
	return o.question.Revision.Ref()
}

func openVersion(ctx context.Context, st *store.Store, original Original) (*opened, error) {
	r, err := loadVersion(ctx, st, original.Ref)
	if err != nil {
		return nil, err
	}
	o := &opened{question: r.question, version: r.version, solution: *r.solution}
	problem, request, err := requestOf(ctx, st, r.question)
	if err != nil {
		return nil, err
	}
	o.pins, err = problem.ReadPins(request)
	if err != nil {
		return nil, err
	}
	if len(o.pins) > 0 { // which bound one search, and do not bind its reader
		request.Params = maps.Clone(request.Params)
		delete(request.Params, solve.PinFlag.Name)
		o.question.ID = 0
		o.question.Parameters = request.Params
		o.question.ProofScope = nil
	}
	task, err := problem.Prepare(request)
	if err != nil {
		return nil, err
	}
	o.editor, err = edit.Open(task, o.solution)
	return o, err
}

func openToday(ctx context.Context, st *store.Store, original Original) (*opened, error) {
	if original.Flags[solve.PinFlag.Name] != "" {
		return nil, fault.Usage("today's shop cannot be opened with --pin").Fix("pin the machines in the draft")
	}
	task, question, err := pose(ctx, st, Question{Revision: original.Ref, Problem: original.Problem, Flags: original.Flags}, "")
	if err != nil {
		return nil, err
	}
	today, _ := design.Today(task.Request.Plant)
	if task.Problem.Facets.WholeCentres {
		today, _ = rules.WholeToday(task.Request.Plant)
	}
	o := &opened{question: question}
	o.solution, err = task.Problem.Rescore(task.Request, today)
	if err != nil {
		return nil, err
	}
	o.editor, err = edit.Open(task, o.solution)
	return o, err
}

func (a *App) openAfterRun(ctx context.Context, draft Draft) (*opened, error) {
	o, err := a.openDraft(ctx, Draft{Original: draft.Original})
	if err != nil {
		return nil, err
	}
	st, run, err := a.runOfDraft(ctx, o, draft.Run)
	if err != nil {
		return nil, err
	}
	if !run.Ended() || run.SolutionID == nil {
		return nil, fault.Conflict("run %d has not ended with a design", run.ID).Fix("wait for it, or go on without it")
	}
	result, err := st.Solution(ctx, run.SolutionID)
	if err != nil {
		return nil, err
	}
	after := *o
	after.solution.Design = result.Design
	after.editor, err = o.editor.After(result.Design)
	return &after, err
}

// runOfDraft finds a run, and refuses one that answers another question.
func (a *App) runOfDraft(ctx context.Context, o *opened, id int64) (*store.Store, store.Run, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, store.Run{}, err
	}
	run, err := st.Run(ctx, id)
	if err != nil {
		return nil, store.Run{}, err
	}
	if !o.scoresAs(run.Question) {
		return nil, store.Run{}, fault.Conflict("run %d answers another question than the draft", id).Fix("name a run that was made to improve it")
	}
	return st, run, nil
}
