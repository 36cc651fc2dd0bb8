// Package tables reads a plant's tables from files as people have them, and
// writes them back as clean CSV. What is ambiguous is refused, with its place and
// a remedy; what had to be assumed becomes a warning.
package tables

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// Options say how to read files.
type Options struct {
	Recipe
	Remembered []Recipe          // newest first
	Progress   func(step string) // may be nil
}

// Batch is what the files of one import hold.
type Batch struct {
	Readings   []Reading
	Warnings   []string
	Remembered []Recipe // for the next import

	pieces []*piece
}

// Reading tells how one sheet was read.
type Reading struct {
	File    string     `json:"file"`
	Table   string     `json:"table"`
	Rows    int        `json:"rows"`
	Columns []Column   `json:"columns"`
	Recipe  []string   `json:"remembered_flags"`
	Sample  [][]string `json:"sample"` // headings, then a few rows as they would be exported
}

// Column tells how one column was read.
type Column struct {
	Heading string `json:"heading"`
	Field   string `json:"field"` // empty if it was ignored
}

// piece is the rows of one sheet, with the columns that it has of each table.
type piece struct {
	plant.Plant
	source  string
	table   string
	columns map[string][]string
}

// Load reads files and folders as a new plant.
func Load(ctx context.Context, recipe Recipe, paths ...string) (*plant.Plant, error) {
	batch, err := Read(ctx, paths, Options{Recipe: recipe})
	if err != nil {
		return nil, err
	}
	p, _, err := batch.Apply(&plant.Plant{}, Replace)
	return p, err
}

// Read reads files, and the tables in folders. Its error joins several faults.
func Read(ctx context.Context, paths []string, options Options) (*Batch, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	r := reader{Options: options, batch: &Batch{Remembered: slices.Clone(options.Remembered)}, found: map[string]bool{}}
	for _, path := range r.expand(paths) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if options.Progress != nil {
			options.Progress("reading " + path)
		}
		r.readFile(path)
	}
	for _, name := range options.named() {
		if !r.found[name] && len(r.headings) > 0 {
			return nil, fault.New("no file has a column %q", name).Fix("the headings are %s", strings.Join(r.headings, "; "))
		}
	}
	if err := r.faults.err(); err != nil {
		return nil, err
	}
	return r.batch, nil
}

type reader struct {
	Options
	batch    *Batch
	faults   faults
	found    map[string]bool // the headings that the user named and a sheet has
	headings []string        // of each sheet, for a message
}

func (r *reader) warn(format string, args ...any) {
	r.batch.Warnings = append(r.batch.Warnings, fmt.Sprintf(format, args...))
}

// expand replaces each folder by its tables.
func (r *reader) expand(paths []string) []string {
	var files []string
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		if err != nil {
			files = append(files, path)
			continue
		}
		before := len(files)
		for _, entry := range entries {
			name := entry.Name()
			switch {
			case entry.IsDir() || strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasPrefix(strings.ToUpper(name), "README"):
			case slices.Contains(words(`.csv .tsv .txt .xlsx .xlsm .xls`), strings.ToLower(filepath.Ext(name))):
				files = append(files, filepath.Join(path, name))
			default:
				r.warn("%s: not read, as it is no .csv, .tsv, .txt or .xlsx file", filepath.Join(path, name))
			}
		}
		if len(files) == before {
			r.faults.add(&sheet.Error{File: path, Problem: "the folder holds no .csv, .tsv, .txt or .xlsx file", Remedy: "name the folder with the tables"})
		}
	}
	return files
}

// known adds the headings that recipes name to those that every file may have.
func (r *reader) known() func(string) bool {
	named := map[string]bool{}
	for _, recipe := range append([]Recipe{r.Recipe}, r.Remembered...) {
		for _, name := range recipe.named() {
			named[cmp.Or(fold(name), name)] = true
		}
	}
	return func(cell string) bool {
		return isKnownHeading(cell) || len(named) > 0 && named[cmp.Or(fold(cell), cell)]
	}
}

func (r *reader) readFile(path string) {
	known := r.known()
	encoding := r.Encoding
	for _, recipe := range r.Remembered {
		encoding = cmp.Or(encoding, recipe.Encoding)
	}
	sheets, err := sheet.Open(path, sheet.Options{Encoding: encoding, Known: known})
	if err != nil {
		r.faults.add(err)
		return
	}
	var unknown []error
	tables := 0
	for _, s := range sheets {
		if len(s.Rows) == 0 {
			for _, note := range s.Notes {
				r.warn("%s: %s", s.Name(), note)
			}
			continue
		}
		err := r.readSheet(newFrame(s, known, &r.faults))
		if errors.As(err, new(unknownTable)) || err != nil && r.Table != "" {
			unknown = append(unknown, err)
		} else if tables++; err != nil {
			r.faults.add(err)
		}
	}
	if tables == 0 && len(unknown) == 0 {
		unknown = append(unknown, &sheet.Error{File: path, Problem: "the file is empty", Remedy: "export it again"})
	}
	for _, err := range unknown {
		if tables == 0 {
			r.faults.add(err)
		} else {
			r.warn("%v; the sheet was not read", err)
		}
	}
}

func (r *reader) readSheet(f *frame) error {
	remembered, err := r.chooseRecipe(f)
	if err != nil {
		return err
	}
	f.matchColumns()
	if err := f.recognise(); err != nil {
		return err
	}
	before := r.faults.count
	f.dropFurniture()
	f.checkWidths()
	f.filter()
	out := &piece{source: f.Name(), table: f.table, columns: map[string][]string{}}
	switch {
	case r.faults.count > before:
		return nil
	case len(f.body) == 0 && (f.square || f.table == "routings"):
		return f.wholeFault("there are headings, but no rows", "export it again")
	case f.table == "routings":
		f.readRoutings(out)
	case f.table == "matrix":
		f.readMatrix(out)
	case f.square && f.table == "forecasts":
		f.readScenarioColumns(out)
	case f.square:
		f.readChart(out)
	default:
		f.readRecords(out)
	}
	out.Sort()
	if _, sequenced := out.columns["routings"]; sequenced {
		if out.table = "routings"; len(out.Routings) == 0 && r.faults.count == before {
			return f.wholeFault("no row holds a step", "check the columns with --dry-run, and name them with --map")
		}
	}
	r.batch.pieces = append(r.batch.pieces, out)
	r.batch.Warnings = append(r.batch.Warnings, f.warnings()...)
	r.batch.Readings = append(r.batch.Readings, Reading{
		File: f.Name(), Table: out.table, Rows: len(f.body), Columns: f.readings(),
		Recipe: append([]string{}, remembered.Args()...), Sample: sample(&out.Plant, out.table),
	})
	r.remember(f)
	return nil
}

// chooseRecipe puts the user's flags over the recipe that the plant remembers for such a file.
func (r *reader) chooseRecipe(f *frame) (remembered Recipe, err error) {
	r.headings = append(r.headings, f.listHeadings())
	for _, name := range r.named() {
		r.found[name] = r.found[name] || findHeading(f.headings, name) >= 0
	}
	if i := slices.IndexFunc(r.Remembered, func(old Recipe) bool { return old.fits(f.headings) }); i >= 0 {
		remembered = r.Remembered[i]
	}
	recipe := r.over(remembered)
	for _, name := range recipe.named() {
		if findHeading(f.headings, name) < 0 && !slices.Contains(r.named(), name) {
			return remembered, f.wholeFault(fmt.Sprintf("the plant remembers reading column %q of this file, which is gone", name),
				"name its successor with --map, or start afresh with --forget")
		}
	}
	f.recipe = recipe.narrowed(f.headings)
	return remembered, nil
}

func (r *reader) remember(f *frame) {
	const kept = 20
	if len(f.recipe.Args()) == 0 {
		return
	}
	recipes := slices.DeleteFunc(r.batch.Remembered, func(old Recipe) bool { return old.fits(f.headings) })
	r.batch.Remembered = slices.Insert(recipes[:min(len(recipes), kept-1)], 0, f.recipe)
}
