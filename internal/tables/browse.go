package tables

import (
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
)

// View is one table of a plant, made ready to be read a page at a time. It has the rows and the
// columns of an export, except that a matrix is a list of pairs. It is safe for many readers at once.
type View struct {
	plant *plant.Plant
	table plant.Table
	order []int  // of the plant's rows, each of which is a whole routing in that table
	used  []bool // of the flat columns
	rows  int
}

// NewView sorts a table, which is the slow part of showing it.
func NewView(p *plant.Plant, table plant.Table) *View {
	v := &View{plant: p, table: table, order: naturalOrder(p, table)}
	v.used = usedColumns(table, flatRows(p, table, v.order))
	v.rows = RowCount(p, table)
	return v
}

// RowCount counts a table's rows as a file has them, with one for each step of a routing.
func RowCount(p *plant.Plant, table plant.Table) int {
	if table.Name != "routings" {
		return table.Len(p)
	}
	steps := 0
	for _, routing := range p.Routings {
		steps += len(routing.Steps)
	}
	return steps
}

// Len counts the rows.
func (v *View) Len() int { return v.rows }

// Columns names the columns that hold anything.
func (v *View) Columns() []string {
	var names []string
	for i, column := range v.table.FlatColumns() {
		if v.used[i] {
			names = append(names, column.Name)
		}
	}
	return names
}

// Search picks rows by their names and texts. Its zero value picks all.
type Search struct {
	Text string
	// Whole asks for a cell that is just the text. Otherwise each word must occur in some cell, in any case.
	Whole bool
}

// Find returns at most so many of the rows that a search picks, after skipping some, and counts them all.
func (v *View) Find(search Search, skip, most int) (rows [][]any, found int) {
	m := newMatcher(search)
	take := func(fields func() []any) {
		if found >= skip && len(rows) < most {
			rows = append(rows, pick(values(fields()), v.used))
		}
		found++
	}
	for _, i := range v.order {
		if v.table.Name != "routings" {
			if m.all == 0 || m.inFields(v.table.Fields(v.plant, i)) == m.all {
				take(func() []any { return v.table.Fields(v.plant, i) })
			}
			continue
		}
		routing := &v.plant.Routings[i]
		inPart := m.in(routing.Part)
		isOnPage := found+len(routing.Steps) > skip && len(rows) < most
		if inPart == m.all && !isOnPage {
			found += len(routing.Steps)
			continue
		}
		for s := range routing.Steps {
			step := &routing.Steps[s]
			if inPart|m.inCommon(step.Machine)|m.inCommon(step.Operation) == m.all {
				take(func() []any { return append([]any{&routing.Part}, step.Fields()...) })
			}
		}
	}
	return rows, found
}

// wordSet has a bit for each word of a search.
type wordSet uint64

const mostWords = 64

type matcher struct {
	words  []string
	whole  bool
	all    wordSet
	common map[string]wordSet // the answers for texts that many rows repeat
}

func newMatcher(search Search) *matcher {
	m := &matcher{whole: search.Whole, common: map[string]wordSet{}}
	m.words = strings.Fields(strings.ToLower(search.Text))
	if search.Whole && search.Text != "" {
		m.words = []string{search.Text}
	}
	m.words = slices.Clip(m.words[:min(len(m.words), mostWords)])
	for i := range m.words {
		m.all |= 1 << i
	}
	return m
}

// in tells which of the words a text holds.
func (m *matcher) in(text string) wordSet {
	if m.all == 0 || text == "" {
		return 0
	}
	if m.whole {
		if text == m.words[0] {
			return m.all
		}
		return 0
	}
	text = strings.ToLower(text)
	var held wordSet
	for i, word := range m.words {
		if strings.Contains(text, word) {
			held |= 1 << i
		}
	}
	return held
}

func (m *matcher) inCommon(text string) wordSet {
	if m.whole || text == "" {
		return m.in(text)
	}
	held, known := m.common[text]
	if !known {
		held = m.in(text)
		m.common[text] = held
	}
	return held
}

func (m *matcher) inFields(fields []any) wordSet {
	var held wordSet
	for _, field := range fields {
		if text, isText := field.(*string); isText {
			held |= m.in(*text)
		}
	}
	return held
}
