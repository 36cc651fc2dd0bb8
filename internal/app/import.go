package app

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// ImportRequest asks for a new revision of a plant, which need not exist.
type ImportRequest struct {
	Signature
	Plant   string          `json:"plant"`
	Sources []tables.Source `json:"-"` // files, folders or streams
	Recipe  tables.Recipe   `json:"recipe"`
	Mode    tables.Mode     `json:"mode"`
	Forget  bool            `json:"forget"` // drop the recipes that the plant remembers
	DryRun  bool            `json:"dry_run"`
	// MaxRemoved is the most that any table may lose, such as "20%" or "50". Empty is no limit.
	MaxRemoved string `json:"max_removed"`

	// Corrections are for single tables, by their places in a [Preview].
	Corrections map[string]tables.Correction `json:"-"`
	// Previewed is the seal of a [Preview]. If it is given, anything but what that showed is refused with [ErrStalePreview].
	Previewed string `json:"-"`

	// Progress is told of each stage as it begins. It may be nil.
	Progress func(stage string) `json:"-"`
	// Confirm asks a person whether to go on with what looks like a slip. If it is nil, nobody is asked.
	Confirm func(ctx context.Context, question string) bool `json:"-"`
}

// Imported is what an import did, or under a dry run would do.
type Imported struct {
	Plant    string `json:"plant"`
	Revision int    `json:"revision"`
	Changed  bool   `json:"changed"`
	flow.Summary
	Warnings []string         `json:"warnings"`
	DryRun   bool             `json:"dry_run"`
	Changes  []plant.Change   `json:"changes"`
	Files    []tables.Reading `json:"files"`
	Drift    []Drift          `json:"drift"` // of each approved design
}

// Import reads files into a revision, which is stored whole or not at all.
func (a *App) Import(ctx context.Context, request ImportRequest) (Imported, error) {
	return a.importFiles(ctx, request, importWatch{built: func(_, _ *plant.Plant) {}})
}

// importWatch sees the stages of an import.
type importWatch struct {
	outline func(tables.Outline) // may be nil
	built   func(current, next *plant.Plant)
}

func (a *App) importFiles(ctx context.Context, request ImportRequest, watch importWatch) (Imported, error) {
	limit, err := tables.ParseRemovalLimit(request.MaxRemoved)
	if err := cmp.Or(err, request.Recipe.Check(), store.CheckName("plant", request.Plant)); err != nil {
		return Imported{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return Imported{}, err
	}
	if request.Progress == nil {
		request.Progress = func(string) {}
	}
	options, err := readingOptions(ctx, st, request)
	if err != nil {
		return Imported{}, err
	}
	options.Outline = watch.outline
	batch, err := tables.Read(ctx, request.Sources, options)
	if err != nil {
		return Imported{}, err
	}
	if request.Confirm != nil && !request.DryRun {
		// The question is put before the plant is locked, since a person may take long to answer.
		if err := confirmImport(ctx, st, request, batch, options.Plant); err != nil {
			return Imported{}, err
		}
	}
	request.Progress("storing")
	imported, err := revise(ctx, st, store.Import{
		Signature: store.Signature(request.Signature),
		Plant:     request.Plant,
		Mapping:   batch.Remembered,
		DryRun:    request.DryRun,
		Build: func(current *plant.Plant) (*plant.Plant, []string, error) {
			next, warnings, err := batch.Apply(current, request.Mode)
			if err != nil {
				return nil, nil, err
			}
			if request.Previewed != "" && request.Previewed != sealOf(current, next) {
				return nil, nil, fault.Conflict("%w", ErrStalePreview).Fix("look at the new preview, and store that")
			}
			watch.built(current, next)
			if limit.IsSet() {
				err = limit.Check(tables.Removals(current, next))
			}
			return next, warnings, err
		},
	})
	imported.Files = batch.Readings
	return imported, err
}

// readingOptions gathers what the plant can tell the reader: its names, and how its files were read before.
func readingOptions(ctx context.Context, st *store.Store, request ImportRequest) (tables.Options, error) {
	options := tables.Options{Recipe: request.Recipe, Corrections: request.Corrections, Progress: request.Progress}
	newest, err := st.Revision(ctx, request.Plant)
	if fault.KindOf(err) == fault.KindNotFound {
		return options, nil
	}
	if err != nil {
		return options, err
	}
	options.Plant, err = st.Load(ctx, newest)
	if err != nil || request.Forget {
		return options, err
	}
	err = st.Mapping(ctx, request.Plant, &options.Remembered)
	return options, err
}

// confirmImport asks before an import makes a plant whose name may be a slip, or removes much of a table.
func confirmImport(ctx context.Context, st *store.Store, request ImportRequest, batch *tables.Batch, current *plant.Plant) error {
	if current == nil {
		return confirmNewPlant(ctx, st, request)
	}
	if request.MaxRemoved != "" {
		return nil
	}
	next, _, err := batch.Apply(current, request.Mode)
	if err != nil {
		return err
	}
	var large []string
	for _, removal := range tables.Removals(current, next) {
		if removal.IsLarge() {
			large = append(large, removal.String())
		}
	}
	if len(large) == 0 || request.Confirm(ctx, strings.Join(large, ", and ")+". Go on?") {
		return nil
	}
	return fault.Conflict("nothing was stored").Fix("--merge keeps the rows that the files lack, and --max-removed 100%% lets them go unasked")
}

func confirmNewPlant(ctx context.Context, st *store.Store, request ImportRequest) error {
	other, err := similarPlant(ctx, st, request.Plant)
	if err != nil || other == "" {
		return err
	}
	if request.Confirm(ctx, fmt.Sprintf("there is no plant %q, but there is %q. Make a new plant?", request.Plant, other)) {
		return nil
	}
	return fault.Conflict("nothing was stored").Fix("to update that plant, run `cellwright import %s` with the same files", other)
}

// similarPlant names a plant that a new name may be a slip for. It is empty if there is none.
func similarPlant(ctx context.Context, st *store.Store, name string) (string, error) {
	plants, err := st.Plants(ctx, store.PlantPage{})
	for _, other := range plants {
		if isSlipOf(name, other.Plant) {
			return other.Plant, nil
		}
	}
	return "", err
}

// isSlipOf reports whether two names differ only in case and punctuation, or by one letter
// that is added, dropped, changed or swapped with the next.
func isSlipOf(name, other string) bool {
	const shortest = 3 // of two letters, any name is one slip from many
	a, b := []rune(value.Fold(name)), []rune(value.Fold(other))
	if max(len(a), len(b)) < shortest {
		return slices.Equal(a, b)
	}
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	isSwap := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return len(a) <= 1 && len(b) <= 1 || isSwap
}
