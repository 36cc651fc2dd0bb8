package tables

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// reader takes the files of one import through to their pieces.
type reader struct {
	Options
	batch  *Batch
	finder *blockFinder
	known  *knownNames
	faults faults

	found    map[string]bool // the headings that the user named and a table has
	headings []string        // of each table, for a message
	tabs     []string        // of all workbooks
}

func (r *reader) warn(format string, args ...any) {
	r.batch.Warnings = append(r.batch.Warnings, fmt.Sprintf(format, args...))
}

// wants reports whether a file in a folder or an archive is read, and warns of one that is not.
func (r *reader) wants(name string) bool {
	if isClutter(name) {
		return false
	}
	if !hasTableExtension(name) {
		r.warn("%s: not read, as its name does not end as a table's does; name the file itself to read it", name)
	}
	return hasTableExtension(name)
}

// expand replaces each folder by its tables.
func (r *reader) expand(sources []Source) []Source {
	var files []Source
	for _, source := range sources {
		inside, isFolder := source.entries()
		if !isFolder {
			files = append(files, source)
			continue
		}
		inside = slices.DeleteFunc(inside, func(file Source) bool { return !r.wants(file.name) })
		if len(inside) == 0 {
			r.faults.add(&sheet.Error{
				File:    source.name,
				Problem: "the folder holds no .csv, .tsv, .txt or .xlsx file, nor any other table",
				Remedy:  "name the folder with the tables",
			})
		}
		files = append(files, inside...)
	}
	return files
}

func (r *reader) readSource(source Source) {
	if r.leavesOut(source.name) {
		return
	}
	files, err := source.unpack(r.wants)
	if err != nil {
		r.refuse(Outline{Place: source.name}, err)
		return
	}
	for _, file := range files {
		if r.leavesOut(file.Name) {
			continue
		}
		if isDrawing(file) {
			r.readDrawing(file)
		} else {
			r.readFile(file)
		}
	}
}

// refuse records the fault of a file in which no table could be found.
func (r *reader) refuse(outline Outline, err error) {
	r.faults.add(err)
	outline.Verdict = WasRefused
	outline.Recipe = r.Corrections[outline.Place].over(outline.Recipe)
	r.tell(outline)
}

// rememberedEncoding serves every file, since its headings can only be read once that is known.
func (r *reader) rememberedEncoding() string {
	for _, recipe := range r.Remembered {
		if recipe.Encoding != "" {
			return recipe.Encoding
		}
	}
	return ""
}

// readFile reads every table of a file. Where some are ours, those that are not only get a warning.
func (r *reader) readFile(file sheet.File) {
	encoding := cmp.Or(r.Corrections[file.Name].Encoding, r.Encoding, r.rememberedEncoding())
	sheets, err := sheet.Parse(file, sheet.Options{Encoding: encoding, Known: r.finder.isHeading})
	if err != nil {
		r.refuse(Outline{Place: file.Name, IsRecoded: strings.Contains(fault.Remedy(err), "--encoding")}, err)
		return
	}
	frames, isCorrected := r.framesOf(sheets)
	if len(frames) == 0 && (len(r.Sheets) > 0 || isCorrected) {
		return
	}
	if len(frames) == 0 {
		r.refuse(Outline{Place: file.Name}, &sheet.Error{File: file.Name, Problem: "the file is empty", Remedy: "export it again"})
	}
	if isCorrected {
		chooseSheets(frames)
	}
	type stranger struct {
		*frame
		err error
	}
	var strangers []stranger
	for _, f := range frames {
		f.alone = len(frames) == 1
		before := r.faults.count
		err := r.readTable(f)
		if r.isStranger(f, err) {
			strangers = append(strangers, stranger{f, err})
			continue
		}
		if err != nil {
			r.faults.add(err)
		}
		if r.faults.count > before {
			r.tellOf(f, WasRefused, err)
		} else {
			r.tellOf(f, WasRead, nil)
		}
	}
	for _, s := range strangers {
		if len(strangers) == len(frames) {
			r.faults.add(s.err)
			r.tellOf(s.frame, WasRefused, s.err)
		} else {
			r.passOver(s.frame, s.err)
		}
	}
}

// isStranger reports whether an error may only mean that a table is not meant for us.
func (r *reader) isStranger(f *frame, err error) bool {
	_, isWanted := r.Corrections[f.place()]
	undecided, isUndecided := errors.AsType[*Undecided](err)
	return err != nil && !isWanted && (isUndecided && undecided.unknown || r.Table != "")
}

func (r *reader) passOver(f *frame, err error) {
	if undecided, ok := errors.AsType[*Undecided](err); ok && len(undecided.Rivals) > 0 {
		r.warn("%v; it was not read. To import it by itself: %s", err, undecided.Fault.Remedy)
	} else {
		r.warn("%v; the sheet was not read", err)
	}
	f.found.Notes = r.batch.Warnings[len(r.batch.Warnings)-1:]
	r.tellOf(f, WasLeftOut, err)
}

// chooseSheets has the plant remember which sheets of a workbook a person kept.
func chooseSheets(frames []*frame) {
	var tabs []string
	for _, f := range frames {
		if f.Tab != "" && !slices.Contains(tabs, f.Tab) {
			tabs = append(tabs, f.Tab)
		}
	}
	for _, f := range frames {
		f.chosenTabs = tabs
	}
}

// framesOf finds the tables on the sheets that are to be read, and reports whether corrections changed which those are.
func (r *reader) framesOf(sheets []sheet.Sheet) (frames []*frame, isCorrected bool) {
	chosen := r.Sheets
	if chosen == nil {
		chosen = r.rememberedSheets(sheets)
	}
	for _, s := range sheets {
		if s.Tab != "" {
			r.tabs = append(r.tabs, s.Tab)
		}
		isChosen := slices.ContainsFunc(chosen, func(tab string) bool { return strings.EqualFold(tab, s.Tab) })
		isUnchosen := chosen != nil && s.Tab != "" && !isChosen
		_, hasCorrection := r.Corrections[s.Name()]
		switch {
		case len(s.Rows) == 0:
		case isUnchosen && !hasCorrection:
			r.tell(Outline{Place: s.Name(), Verdict: WasLeftOut, Reason: "other sheets were chosen in an earlier import"})
		case s.Hidden && !isChosen && !hasCorrection:
			r.warn("%s: the sheet is hidden, and was not read", s.Name())
			notes := r.batch.Warnings[len(r.batch.Warnings)-1:]
			r.tell(Outline{Place: s.Name(), Verdict: WasLeftOut, Reason: "the sheet is hidden", Notes: notes})
		default:
			found := r.framesOn(s)
			count := len(found)
			kept := slices.DeleteFunc(found, func(f *frame) bool { return r.leavesOut(f.place()) })
			frames = append(frames, kept...)
			isCorrected = isCorrected || len(kept) < count || hasCorrection && (chosen != nil || s.Hidden)
		}
	}
	return frames, isCorrected
}

func (r *reader) framesOn(s sheet.Sheet) []*frame {
	correction, hasCorrection := r.Corrections[s.Name()]
	if r.NoHeadings || correction.NoHeadings {
		return []*frame{newFrame(s, withoutHeadings(s), r.known, &r.faults)}
	}
	var frames []*frame
	for i, b := range r.finder.find(s) {
		f := newFrame(s, b, r.known, &r.faults)
		f.ordinal = i
		if i > 0 {
			f.note("a second table begins in row %d, and was read by itself", b.head.Number)
		}
		frames = append(frames, f)
	}
	if !hasCorrection && slices.ContainsFunc(r.Remembered, func(old Recipe) bool { return old.NoHeadings }) && frames[0].lacksHeadings() {
		bare := newFrame(s, withoutHeadings(s), r.known, &r.faults)
		if r.rememberedFor(bare).NoHeadings {
			return []*frame{bare}
		}
	}
	return frames
}

// rememberedSheets returns the sheets that were chosen from an earlier edition of this workbook.
func (r *reader) rememberedSheets(sheets []sheet.Sheet) []string {
	for _, old := range r.Remembered {
		for _, s := range sheets {
			wasChosen := slices.ContainsFunc(old.Sheets, func(tab string) bool { return strings.EqualFold(tab, s.Tab) })
			if wasChosen && len(s.Rows) > 0 && old.fits(r.framesOn(s)[0].headings) {
				return old.Sheets
			}
		}
	}
	return nil
}

func (r *reader) rememberedFor(f *frame) Recipe {
	for _, old := range r.Remembered {
		if old.fits(f.headings) {
			return old
		}
	}
	return Recipe{}
}

func (r *reader) readTable(f *frame) error {
	remembered, err := r.chooseRecipe(f)
	if err != nil {
		return err
	}
	headings := f.headings
	chosen, doubt, err := f.understand()
	if err != nil {
		return err
	}
	f.found.Table = chosen.table
	f.found.Shape = chosen.what
	if doubt != "" {
		f.found.IsGuess = true
		f.found.Rivals = []Rival{chosen.rival()}
	}
	before := r.faults.count
	f.checkWidths()
	out := &piece{source: f.Name(), table: chosen.table, columns: map[string][]string{}, doubt: doubt}
	needsRows := !chosen.byHeadings || chosen.table == "routings"
	switch {
	case r.faults.count > before:
		return nil
	case len(f.body) == 0 && needsRows:
		return f.wholeFault("there are headings, but no rows", "export it again")
	}
	chosen.read(out)
	out.Sort()
	if out.table == "routings" && len(out.Routings) == 0 && r.faults.count == before {
		return f.wholeFault("no row holds a step", "check the columns with --dry-run, and name them with --map")
	}
	f.found.Notes = f.warnings()
	r.batch.Warnings = append(r.batch.Warnings, f.found.Notes...)
	r.keep(out, Reading{
		File: f.Name(), Table: out.table, Rows: len(f.body), Columns: f.columnReadings(),
		Flags: f.used(f.recipe).Args(), Remembered: f.used(remembered).Args(), Evidence: chosen.rival().Evidence,
	})
	if r.Outline != nil {
		f.found.Samples = samplesOf(out)
	}
	if _, isCorrected := r.Corrections[f.place()]; isCorrected {
		r.batch.Remembered = slices.DeleteFunc(r.batch.Remembered, func(old Recipe) bool { return old.fits(headings) })
	}
	r.remember(f.recipe, headings)
	return nil
}

// understand settles which table this is, and which of its rows and columns are read as what.
func (f *frame) understand() (chosen reading, doubt string, err error) {
	f.dropFurniture()
	f.fillDittos()
	if f.recipe.NoHeadings && (f.recipe.Table == "flows" || f.recipe.Table == "matrix") && f.isBareGrid() {
		f.nameBareGrid()
	}
	f.matchColumns()
	if err := f.refuseDesign(); err != nil {
		return reading{}, "", err
	}
	if f.lacksHeadings() {
		return reading{}, "", f.refuseMissingHeadings()
	}
	f.filter()
	f.weighCells()
	chosen, doubt, err = f.choose()
	if err != nil {
		return reading{}, "", err
	}
	return chosen, doubt, chosen.adopt()
}

func (r *reader) keep(out *piece, told Reading) {
	told.Sample = sample(&out.Plant, out.table)
	told.Evidence = append([]string{}, told.Evidence...)
	r.batch.pieces = append(r.batch.pieces, out)
	r.batch.Readings = append(r.batch.Readings, told)
	r.known.add(&out.Plant)
}

// chooseRecipe puts the user's flags over the recipe that the plant remembers for such a
// table, and returns what is left of the latter.
func (r *reader) chooseRecipe(f *frame) (remembered Recipe, err error) {
	r.headings = append(r.headings, f.listHeadings())
	for _, name := range r.named() {
		r.found[name] = r.found[name] || findHeading(f.headings, name) >= 0
	}
	given := r.narrowed(f.headings)
	correction, isCorrected := r.Corrections[f.place()]
	if isCorrected {
		given = correction.over(given)
	} else {
		remembered = r.rememberedFor(f)
	}
	if f.chosenTabs != nil {
		given.Sheets = f.chosenTabs
	}
	if f.Recoded {
		remembered.Encoding = r.rememberedEncoding()
	}
	remembered = remembered.without(r.Recipe).without(given)
	f.recipe = given.over(remembered).narrowed(f.headings)
	f.found.IsRemembered = len(remembered.settings()) > 0
	for _, name := range correction.named() {
		if findHeading(f.headings, name) < 0 {
			return Recipe{}, f.wholeFault(fmt.Sprintf("there is no column %q", name), "the headings are "+f.listHeadings())
		}
	}
	for _, name := range remembered.named() {
		if findHeading(f.headings, name) < 0 {
			return Recipe{}, f.wholeFault(fmt.Sprintf("the plant remembers reading column %q of this file, which is gone", name),
				"name its successor with --map, or start afresh with --forget")
		}
	}
	return remembered, nil
}

// used leaves out of a recipe the flags that had nothing to act on in this table.
func (f *frame) used(recipe Recipe) Recipe {
	return recipe.keeping(func(s setting) bool {
		switch s.flag {
		case "encoding":
			return f.Recoded
		case "sheet":
			return f.Tab != ""
		case "layer", "drawing-unit":
			return false
		case "map":
			return recipe.Map[s.key] == "" || f.has(s.key) || f.roles[findHeading(f.headings, recipe.Map[s.key])] != ""
		case "unit":
			for _, g := range f.gauges {
				if g.field.Name == s.key {
					return true
				}
			}
			return false
		default:
			return true
		}
	})
}

func (r *reader) remember(recipe Recipe, headings []heading) {
	const kept = 20
	recipe = recipe.keeping(func(s setting) bool { return !isDrawingSetting(s) })
	if len(recipe.settings()) == 0 {
		return
	}
	recipe.Headings = foldedHeadings(headings)
	others := slices.DeleteFunc(r.batch.Remembered, func(old Recipe) bool { return old.fits(headings) })
	r.batch.Remembered = slices.Insert(others[:min(len(others), kept-1)], 0, recipe)
}
