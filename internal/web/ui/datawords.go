package ui

import (
	"regexp"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/report"
)

// tableMeanings say what each of a plant's tables holds.
var tableMeanings = map[string]string{
	"routings":  "The steps of each part, in order, each on a machine or as an operation.",
	"parts":     "Each part's demand in a period, and how many travel and are ordered together.",
	"machines":  "Each type of machine: how many there are, their hours, their size, and what moving or buying one costs.",
	"options":   "The machines that can do each operation, with their times and rates.",
	"visits":    "What it costs to load, handle and set up a part on a machine.",
	"flows":     "Trips from one machine to another, where there are no routings.",
	"matrix":    "Which parts need which machines, in no order.",
	"cells":     "The cell or department in which each machine stands today.",
	"closeness": "How near two machines or cells should be, from A (absolutely) to X (keep apart).",
	"rules":     "What every design must respect.",
	"forecasts": "Other demand for the parts, by scenario.",
	"site":      "The building as rectangles, in metres: floor, walls, aisles, zones and docks.",
	"positions": "Where the centre of each machine stands today, in metres.",
}

// fieldNames are for the fields whose own names would not tell a reader enough.
var fieldNames = map[string]string{
	"setup_minutes":  "setup time",
	"run_minutes":    "run time",
	"capacity_hours": "capacity",
	"route":          "whole route",
	"setup_unit":     "unit of the setup time",
	"run_unit":       "unit of the run time",
	"time_unit":      "unit of both times",
	"size_unit":      "unit of the sizes",
	"base":           "pieces that the run time is for",
	"basis":          "basis of the run time",
	"fixed_time":     "mark: time is for the order",
	"deleted":        "mark: row does not count",
	"next":           "number of the next step",
	"lifecycle":      "start or completion",
	"clock":          "time of day",
	"machine_kind":   "kind of work centre",
	"max_count":      "most machines allowed",
}

// fieldInWords names a field for someone who chooses what a column holds.
func fieldInWords(field string) string {
	if name, has := fieldNames[field]; has {
		return name
	}
	return report.Label(field)
}

// storedHeading names a column of a stored table, with its unit.
func storedHeading(tableName, name string) string {
	table, exists := plant.FindTable(tableName)
	if !exists {
		return name
	}
	for _, column := range table.FlatColumns() {
		if column.Name != name {
			continue
		}
		switch column.Kind {
		case plant.MinutesColumn:
			return fieldInWords(name) + " (min)"
		case plant.HoursColumn:
			return fieldInWords(name) + " (h)"
		case plant.LengthColumn, plant.CoordinateColumn:
			return name + " (m)"
		default:
			return report.Label(name)
		}
	}
	return name
}

// The names of the choices on an upload's preview, by which [importWords] refers to them.
const (
	sumChoice        = "Add up repeated rows"
	noHeadingsChoice = "The first row is data too"
	forgetChoice     = "Forget how it was read before"
	mergeChoice      = "Only add and update"
)

var (
	// importFlag is a flag of the import command, and for those that take one perhaps its value, as a shell needs it.
	importFlag = regexp.MustCompile(`--(map|unit|where|layer)(?: ('(?:[^']|'\\'')*'|"[^"]*"|[\w@%+:./-]+=(?:[\w@%+=:./-]*[\w%])?))?` +
		`|--(table|fold|joiner|sheet|decimal|dates|encoding)(?: ('(?:[^']|'\\'')*'|"[^"]*"|[\w@%+=:./-]*[\w%]))?` +
		`|--(drawing-unit)(?: (mm|cm|m|in|ft)\b)?` +
		`|--(sum|no-headings|forget|merge|dry-run)()`)
	addsFlag     = regexp.MustCompile(`\b(add|use) --`)
	joinedChoice = regexp.MustCompile(`\x00 \x01`)
)

// importWords rewrites the reader's advice, which names flags, for the choices of an upload's preview.
func importWords(message string) string {
	message = strings.NewReplacer("\x00", "␀", "\x01", "␁").Replace(message) // which mark the ends of a choice below
	message = addsFlag.ReplaceAllString(message, "choose --")
	message = importFlag.ReplaceAllStringFunc(message, func(flag string) string {
		groups := importFlag.FindStringSubmatch(flag)
		for i := 1; ; i += 2 {
			if groups[i] != "" {
				return "\x01" + choiceInWords(groups[i], unquoted(groups[i+1])) + "\x00"
			}
		}
	})
	message = joinedChoice.ReplaceAllString(message, " and ")
	return strings.NewReplacer("\x00", "", "\x01", "").Replace(message)
}

func unquoted(word string) string {
	if len(word) < 2 || word[0] != '\'' && word[0] != '"' {
		return word
	}
	return strings.ReplaceAll(word[1:len(word)-1], `'\''`, "'")
}

func inQuotes(text string) string { return "“" + text + "”" }

func choiceInWords(flag, value string) string {
	left, right, _ := strings.Cut(value, "=")
	switch flag {
	case "map":
		return mappingInWords(left, right)
	case "unit":
		return valueOr(value, "the unit "+inQuotes(unitInWords(right))+" for the "+fieldInWords(left), "a unit")
	case "where":
		if value == "" || right == "VALUE" {
			return inQuotes("Keep only rows where")
		}
		return "keeping only rows where " + inQuotes(left) + " is " + inQuotes(right)
	case "layer":
		return valueOr(strings.TrimPrefix(left, "ROLE"), "the role "+inQuotes(left), "a role for the layer")
	case "table":
		return valueOr(value, "the table "+inQuotes(value), inQuotes("Table"))
	case "fold":
		return valueOr(value, "folding the cases into "+inQuotes(value), inQuotes("Fold a log’s cases into"))
	case "joiner":
		return valueOr(value, inQuotes(value)+" as the sign between machines", "the sign between machines")
	case "sheet":
		return "the sheet " + inQuotes(value)
	case "decimal":
		return "the decimal " + valueOr(value, value, "mark")
	case "dates":
		return valueOr(strings.TrimPrefix(value, "mdy"), "dates with the day first", "dates with the month first")
	case "encoding":
		return valueOr(value, "the character set "+value, "character set")
	case "drawing-unit":
		return valueOr(value, "the drawing’s unit "+inQuotes(value), "the choice of the drawing’s unit")
	case "sum":
		return inQuotes(sumChoice)
	case "no-headings":
		return inQuotes(noHeadingsChoice)
	case "forget":
		return inQuotes(forgetChoice)
	case "merge":
		return inQuotes(mergeChoice)
	default:
		return "a preview"
	}
}

func mappingInWords(field, heading string) string {
	switch {
	case field == "":
		return inQuotes("Read as")
	case heading == "":
		return "no column as the " + fieldInWords(field)
	case heading == "HEADING":
		return inQuotes("Read as: " + fieldInWords(field))
	case strings.Trim(heading, "0123456789") == "" && len(heading) <= len("99"):
		return "column " + heading + " as the " + fieldInWords(field)
	default:
		return inQuotes(heading) + " as the " + fieldInWords(field)
	}
}

// valueOr chooses between the words for a flag that has a value, and for one that has none.
func valueOr(value, with, without string) string {
	if value == "" {
		return without
	}
	return with
}
