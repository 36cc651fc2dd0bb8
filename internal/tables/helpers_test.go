package tables_test

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
	"github.com/cellwright/cellwright/testutil"
)

// spell writes a plant's tables on one line, without their headings.
func spell(p *plant.Plant) string {
	var spelt []string
	for _, table := range plant.Tables {
		if table.Len(p) == 0 {
			continue
		}
		var text bytes.Buffer
		_ = tables.WriteCSV(&text, tables.Rows(p, table.Name)) // a buffer cannot fail
		rows := strings.Split(strings.TrimSpace(text.String()), "\n")[1:]
		spelt = append(spelt, table.Name+": "+strings.Join(rows, " "))
	}
	return strings.Join(spelt, "; ")
}

// fileCase is a file, and how it is imported.
type fileCase struct {
	name   string // export.csv unless it is given
	text   string
	flags  []string
	before string // a file that made the plant as it stands
	mode   tables.Mode

	want   string // the plant, as [spell] writes it
	warned string // in one of the warnings
}

func (c fileCase) importInto(t testing.TB, current *plant.Plant) (*plant.Plant, string, error) {
	t.Helper()
	recipe, err := tables.ParseRecipe(c.flags)
	if err != nil {
		return nil, "", err
	}
	name := c.name
	if name == "" {
		name = "export.csv"
	}
	sources := []tables.Source{tables.Stream(name, strings.NewReader(c.text))}
	batch, err := tables.Read(t.Context(), sources, tables.Options{Recipe: recipe, Plant: current})
	if joined, isJoined := errors.AsType[joinedError](err); isJoined {
		err = joined.Unwrap()[0]
	}
	if err != nil {
		return nil, "", err
	}
	next, warnings, err := batch.Apply(current, c.mode)
	return next, strings.Join(warnings, "\n"), err
}

type joinedError interface {
	error
	Unwrap() []error
}

// run returns the plant and the warnings, or the first fault.
func (c fileCase) run(t testing.TB) (*plant.Plant, string, error) {
	t.Helper()
	current := &plant.Plant{}
	if c.before != "" {
		var err error
		current, _, err = fileCase{text: c.before}.importInto(t, current)
		testutil.Must(t, err)
	}
	return c.importInto(t, current)
}

func (c fileCase) check(t *testing.T) {
	t.Helper()
	p, warnings, err := c.run(t)
	testutil.Must(t, err)
	if got := spell(p); got != c.want {
		t.Errorf("\n got %s\nwant %s\n%s", got, c.want, warnings)
	}
	if !strings.Contains(warnings, c.warned) {
		t.Errorf("no warning holds %q:\n%s", c.warned, warnings)
	}
}

func checkAll(t *testing.T, cases map[string]fileCase) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, c.check)
	}
}

// flags splits at bars, since headings have spaces.
func flags(list string) []string { return strings.Split(list, "|") }

func must(text string, err error) string {
	if err != nil {
		panic(err)
	}
	return text
}
