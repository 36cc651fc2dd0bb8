package ui

import (
	"cmp"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
)

// setting is how a form shows a flag. Its kind, limits, default and help come from the flag itself.
type setting struct {
	label string
	usual bool // most people will want to set it, so it is not folded away
}

// settings are by the flags' names, which mean the same in every problem that has them.
var settings = map[string]setting{
	"max-cell-size":    {"Largest cell", true},
	"min-cell-size":    {"Smallest cell", false},
	"max-cells":        {"Most cells", true},
	"max-moves":        {"Most machines moved", true},
	"pin":              {"Pinned machines", false},
	"budget":           {"Budget", true},
	"trip-cost":        {"Cost of a trip", true},
	"metre-cost":       {"Cost of a metre", true},
	"currency":         {"Currency", true},
	"years":            {"Years", false},
	"discount-rate":    {"Discount rate", false},
	"periods-per-year": {"Periods in a year", false},
	"max-utilisation":  {"Highest load", false},
	"scenario":         {"Forecast", false},
	"objective":        {"Aim", true},
	"lambda":           {"Weight of visits", false},
	"memory-nodes":     {"Stored nodes", false},
	"eta":              {"Proximity", false},
	"min-density":      {"Least density", false},
	"void-weight":      {"Weight of a void", false},
	"min-family-size":  {"Smallest family", false},
	"max-family-size":  {"Largest family", false},
	"similarity":       {"Similarity", false},
	"max-operations":   {"Longest line", false},
	"move-cost":        {"Cost of a move", true},
	"cell-cost":        {"Cost of a cell", true},
	"whole-steps":      {"Whole steps", false},
	"machine-gap":      {"Gap between machines", true},
	"cell-gap":         {"Gap around a cell", false},
	"keep-apart":       {"Safe distance", false},
	"floor-width":      {"Width of the floor", false},
	"floor-length":     {"Length of the floor", false},
	"floor-height":     {"Height of the hall", false},
	"speed":            {"Speed of a transfer", false},
	"top-down":         {"Top layer first", false},
	"population":       {"Population", false},

	"move-hours":          {"Hours for a move", true},
	"family-setup":        {"Setup within a family", true},
	"overlap":             {"Overlapping batches", true},
	"period-hours":        {"Hours in a period", false},
	"arrival-variability": {"Variability of orders", false},
	"variability":         {"Variability of steps", false},
	"precision":           {"Precision", false},

	"problem":   {"Question", false},
	"algorithm": {"Method", false},
	"certify":   {"Keep a certificate", false},
	"seed":      {"Seed", false},
	"from":      {"Start from", false},
	"time":      {"Time to search", false},
	"at":        {"From", false},
	"until":     {"Until", false},
}

func labelOf(flag string) string {
	return cmp.Or(settings[flag].label, strings.ReplaceAll(flag, "-", " "))
}

// study is how the pages name a problem.
type study struct {
	Problem  string
	Title    string
	Question string
	design   string // the name that its designs are given at first
}

// studies are in the order of a plant's way: its cells first, and then its floor.
var studies = []study{
	{"redesign", "Redesign", "Which cells pay, and what must be moved or bought?", app.DefaultDesign},
	{"floor", "Floor plan", "Where does each machine stand in the building?", "plan"},
	{"traffic", "Least traffic", "Which machines belong together, money aside?", "traffic"},
	{"grouping", "Part families", "Which parts and machines form families?", "families"},
	{"flowline", "Flow lines", "Which lines make the parts with no backtracking?", "lines"},
	{"equipment", "Equipment", "Which machines should a new plant buy?", "equipment"},
	{"layout", "Layout in rows", "How do cells stand in rows on an open floor?", "layout"},
}

func studyOf(problem string) study {
	for _, s := range studies {
		if s.Problem == problem {
			return s
		}
	}
	return study{Problem: problem, Title: problem, design: problem}
}
