package ui

import (
	"testing"

	"github.com/cellwright/cellwright/internal/plant"
)

func TestTheReadersAdviceNamesTheChoicesOfThePreview(t *testing.T) {
	for advice, want := range map[string]string{
		"if it is in hours, use --unit run_minutes=h":         "if it is in hours, choose the unit “hours” for the run time",
		"add --map step=Folge --map 'machine=Work place'; or": "choose “Folge” as the step and “Work place” as the machine; or",
		"order all steps by their rows with --map step=":      "order all steps by their rows with no column as the step",
		"name its successor with --map, or use --forget":      "name its successor with “Read as”, or choose “Forget how it was read before”",
		"--where PLNAL=01 keeps 3 of 6 rows":                  "keeping only rows where “PLNAL” is “01” keeps 3 of 6 rows",
		"--table parts --sum confirms it":                     "the table “parts” and “Add up repeated rows” confirms it",
		`machine "A--B" is missing`:                           `machine "A--B" is missing`,
	} {
		if got := importWords(advice); got != want {
			t.Errorf("%s\n got %s\nwant %s", advice, got, want)
		}
	}
}

func TestEveryTableAndRuleHasItsWords(t *testing.T) {
	for _, table := range plant.Tables {
		if tableMeanings[table.Name] == "" {
			t.Errorf("nothing says what %s holds", table.Name)
		}
	}
	rules, _ := plant.FindTable("rules")
	for _, kind := range rules.Columns[0].Choices {
		if ruleWords[kind] == "" {
			t.Errorf("the rule %s has no words", kind)
		}
	}
}

func TestDataAreShownUnrounded(t *testing.T) {
	for number, want := range map[float64]string{0: "0", 1234.5678: "1,234.5678", -0.001: "-0.001", 1.0 / 3: "0.3333333333", 123456789012345: "123,456,789,012,345"} {
		if got := unrounded(number); got != want {
			t.Errorf("%v is shown as %s", number, got)
		}
	}
}
