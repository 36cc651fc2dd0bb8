package ui

import (
	"slices"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/sim"
)

func TestEveryProblemAndFlagHasItsWords(t *testing.T) {
	flags := slices.Clone(sim.Flags)
	for _, problem := range app.Problems() {
		flags = append(flags, problem.Details.Flags...)
		if studyOf(problem.Name).Question == "" {
			t.Errorf("studies has no entry for %s", problem.Name)
		}
	}
	for _, flag := range flags {
		if settings[flag.Name].label == "" {
			t.Errorf("settings has no entry for --%s", flag.Name)
		}
	}
}

func TestMessagesInTheWordsOfThePages(t *testing.T) {
	for message, want := range map[string]string{
		"raise --max-cells or --max-cell-size":       "Raise “Most cells” or “Largest cell”.",
		"solving with --max-utilisation 0.6 helps.":  "Solving with “Highest load: 0.6” helps.",
		"`cellwright runs` lists them":               "The page Runs lists them.",
		"start one with `cellwright worker`":         "Start one with `cellwright worker`.",
		"shop/main@2 is now approved":                "shop/main@2 is now approved.",
		"the machine A--budget has no --such-a-flag": "The machine A--budget has no --such-a-flag.",
	} {
		if got := inWords(message); got != want {
			t.Errorf("%q became %q, want %q", message, got, want)
		}
	}
}

func TestValuesOfASweepAsPeopleTypeThem(t *testing.T) {
	const refused = ""
	for typed, want := range map[string]string{
		"6 8 10": "6,8,10", "6, 8;10": "6,8,10", "10,20": "10,20", "4..10": "4..10", "0.5,0.75": "0.5,0.75", "0 4 8": "0,4,8",
		"50000, 100000": "50000,100000", "50,000 80,000": refused, "0,5 0,75": refused, "50 000": refused,
	} {
		if got, _ := sweepValues("budget", typed); got != want {
			t.Errorf("%q is read as %q, want %q", typed, got, want)
		}
	}
}

func TestTonightStartsAtOnceWhereTheNightHasBegun(t *testing.T) {
	for _, c := range []struct{ now, at, until, wantAt string }{
		{"15:00", "22:00", "06:00", "22:00"},
		{"23:00", "22:00", "06:00", ""},
		{"02:00", "22:00", "06:00", ""},
		{"06:00", "22:00", "06:00", "22:00"},
		{"23:00", "01:00", "05:00", "01:00"},
		{"02:00", "01:00", "05:00", ""},
	} {
		now, _ := time.Parse(clockLayout, c.now)
		if got := nightBudget(c.at, c.until, now); got.At != c.wantAt || got.Until != c.until {
			t.Errorf("%+v gives %+v", c, got)
		}
	}
}
