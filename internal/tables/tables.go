// Package tables reads a plant's tables from files as people have them, and writes them
// back as clean CSV. What is ambiguous is refused, with its place and a remedy; what had
// to be assumed becomes a warning.
//
// A file goes through these stages:
//
//	package sheet   bytes become rows of text, whatever the format
//	blocks.go       the tables on a sheet are found, each with its headings
//	columns.go      the headings and the cells say which column is which field
//	readings.go     each shape of table proposes a reading, and one must be clearly ahead
//	lists.go, wide.go, charts.go, matrix.go, scenarios.go   the shapes
//	gauge.go        numbers are brought to their field's unit, by package value
//	drawings.go     a DXF drawing takes none of those stages, but goes through package drawing
//	outline.go      a person may look at what was found, and correct it
//	apply.go        the rows are laid over the plant as it stands
//	inspect.go      the result is checked for sense
package tables

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Options say how to read files.
type Options struct {
	Recipe
	Remembered []Recipe // newest first
	// Plant is the plant as it stands, whose names are evidence of what a column holds. It may be nil.
	Plant    *plant.Plant
	Progress func(step string) // may be nil

	// Corrections are for single tables, each under the place that its [Outline] has.
	Corrections map[string]Correction
	// Outline is told of each table that is found, even if the import then fails. It may be nil.
	Outline func(Outline)
}

// Batch is what the files of one import hold.
type Batch struct {
	Readings   []Reading
	Warnings   []string
	Remembered []Recipe // for the next import

	pieces   []*piece
	drawings []drawn
}

// Reading tells how one table of a file was read.
type Reading struct {
	File    string   `json:"file"`
	Table   string   `json:"table"`
	Rows    int      `json:"rows"`
	Columns []Column `json:"columns"`
	// Remembered are those of the Flags that were not given, but that the plant remembers.
	Remembered []string   `json:"remembered_flags"`
	Sample     [][]string `json:"sample"` // headings, then a few rows as they would be exported
	Flags      []string   `json:"flags"`  // all that it was read with
	Evidence   []string   `json:"evidence"`
}

// Column tells how one column was read.
type Column struct {
	Heading string `json:"heading"`
	Field   string `json:"field"` // empty if it was ignored
}

// piece is the rows of one table of a file, with the columns that it has of each of the plant's tables.
type piece struct {
	plant.Plant
	source  string
	table   string
	columns map[string][]string
	// doubt is the flags that would confirm a reading that is a guess.
	doubt string
}

// Load reads files and folders as a new plant.
func Load(ctx context.Context, recipe Recipe, paths ...string) (*plant.Plant, error) {
	batch, err := Read(ctx, Paths(paths...), Options{Recipe: recipe})
	if err != nil {
		return nil, err
	}
	p, _, err := batch.Apply(&plant.Plant{}, Replace)
	return p, err
}

// Read reads files, and the tables in folders and archives. Its error joins several faults.
func Read(ctx context.Context, sources []Source, options Options) (*Batch, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	recipes := append([]Recipe{options.Recipe}, options.Remembered...)
	for _, place := range slices.Sorted(maps.Keys(options.Corrections)) {
		if err := options.Corrections[place].Check(); err != nil {
			return nil, err
		}
		recipes = append(recipes, options.Corrections[place].Recipe)
	}
	r := reader{
		Options: options,
		batch:   &Batch{Remembered: slices.Clone(options.Remembered)},
		finder:  newBlockFinder(recipes...),
		known:   newKnownNames(options.Plant),
		found:   map[string]bool{},
	}
	for _, source := range r.expand(sources) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if options.Progress != nil {
			options.Progress("reading " + source.name)
		}
		r.readSource(source)
	}
	for _, tab := range options.Sheets {
		if !slices.ContainsFunc(r.tabs, func(other string) bool { return strings.EqualFold(tab, other) }) && r.faults.count == 0 {
			return nil, fault.New("no workbook has a sheet %q", tab).Fix("the sheets are: %s", fault.List(r.tabs))
		}
	}
	for _, name := range options.named() {
		if !r.found[name] && len(r.headings) > 0 {
			return nil, fault.New("no file has a column %q", name).Fix("the headings are %s", strings.Join(r.headings, "; "))
		}
	}
	if err := r.faults.err(); err != nil {
		return nil, err
	}
	if err := r.checkLayers(); err != nil {
		return nil, err
	}
	return r.batch, nil
}
