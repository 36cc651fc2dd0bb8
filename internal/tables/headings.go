package tables

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/value"
)

// heading is a column's title, and what it says by itself.
type heading struct {
	text    string
	key     string // without its decorations, as [value.Key] gives it
	unit    string // as it was written
	meaning        // with no field if it is unknown
}

// longestHeading is in bytes. A longer text is a title or a note.
const longestHeading = 80

var (
	childHeading  = regexp.MustCompile(`(?i)^\s*operations/|\((operations|bom operation)\)\s*$`) // Odoo and ERPNext
	bracketSuffix = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]\s*$`)
	clockForm     = regexp.MustCompile(`(?i)^(h+|m+|min)(:(m+|min|s+|sec))+$`)
	yearText      = regexp.MustCompile(`^(?:fy)?(?:19|20)\d\d$|^fy\d\d$`)
)

func parseHeading(text string) heading {
	h := heading{text: text}
	if text == "" || text[0] == '\'' || len(text) > longestHeading { // an apostrophe marks a name
		return h
	}
	stem := childHeading.ReplaceAllString(text, "")
	if match := bracketSuffix.FindStringSubmatch(stem); match != nil {
		unit, isUnit := value.ParseUnit(match[1], value.Any)
		inner := value.Key(match[1])
		if isUnit {
			h.unit = match[1]
		}
		if isUnit && !unit.Days || inner == "" || yearText.MatchString(inner) || clockForm.MatchString(match[1]) {
			stem = strings.TrimSuffix(stem, match[0])
		}
	}
	h.key = value.Key(stem)
	h.meaning = meaningOf(h.key)
	if h.unit == "" {
		stem, h.unit = cutUnit(stem)
	}
	if measured := measuredMeaning(value.Key(stem), h.unit); measured.field != "" && (h.field == "" || h.field == "machine") {
		h.meaning = measured
	}
	return h
}

// meaningOf looks a heading up, also with a word such as "no." or "name" before or after it.
func meaningOf(key string) meaning {
	if listed, known := meanings[key]; known {
		return listed
	}
	for i, affix := range slices.Concat(numberWords, nameWords) {
		for _, stem := range []string{strings.TrimSuffix(key, affix), strings.TrimPrefix(key, affix)} {
			named := meanings[stem]
			if len(affix) == 1 && (len(stem) < len("part") || strings.HasPrefix(key, stem)) {
				continue // only "N° pièce" has so short a word
			}
			switch named.field {
			case "operation":
				if i < len(numberWords) {
					named.field = "step"
				}
				return meaning{named.field, affixedRank + named.rank}
			case "part", "machine", "cell", "scenario", "step":
				return meaning{named.field, affixedRank + i + named.rank}
			}
		}
	}
	return meaning{}
}

// cutUnit splits off the longest run of words at the end of a heading that is a unit.
func cutUnit(text string) (stem, unit string) {
	spaced := strings.ReplaceAll(text, "_", " ")
	previous := ' '
	for at, r := range spaced {
		startsWord := !unicode.IsLetter(previous) && previous != '\'' || unicode.IsLower(previous) && !unicode.IsLower(r)
		previous = r
		isRate := at == 0 && strings.ContainsAny(spaced, "/ ")
		if startsWord && r != ' ' && (at > 0 || isRate) && value.IsUnit(spaced[at:]) {
			return spaced[:at], spaced[at:]
		}
	}
	key := value.Key(text)
	for _, suffix := range []string{"minutes", "minuten", "mins", "min", "hours", "hrs", "seconds", "secs"} {
		if stem, found := strings.CutSuffix(key, suffix); found {
			return stem, suffix
		}
	}
	return text, ""
}

// measuredMeaning gives the field of a heading that ends in a unit, if the unit suits the field.
func measuredMeaning(stem, unitText string) meaning {
	if unitText == "" {
		return meaning{}
	}
	span, isTime := value.ParseUnit(unitText, value.Time)
	// Machine M is a machine, and Machine HP its power.
	if isTime && !span.Partial && !span.Days && !slices.Contains([]string{"m", "hp"}, value.Key(unitText)) {
		for field, stems := range timedWords {
			if slices.Contains(stems, stem) {
				return meaning{field, measuredRank}
			}
		}
		if stem == "" && span.Rate {
			return meaning{"run_minutes", measuredRank}
		}
	}
	if size, isLength := value.ParseUnit(unitText, value.Length); isLength && !size.Partial && sizeLetters[stem] != "" {
		return meaning{sizeLetters[stem], measuredRank}
	}
	named := meanings[stem]
	column, stored := described[named.field]
	if named.field == "quantity" {
		column, stored = described["demand"], true
	}
	unit, suits := value.ParseUnit(unitText, dimensionOf(column))
	if stored && column.IsNumeric() && named.field != "step" && suits && !unit.Days {
		return meaning{named.field, affixedRank + named.rank}
	}
	return meaning{}
}

// dimensionOf says which units a numeric column takes.
func dimensionOf(column plant.Column) value.Dimension {
	switch column.Kind {
	case plant.MinutesColumn, plant.HoursColumn:
		return value.Time
	case plant.LengthColumn, plant.CoordinateColumn:
		return value.Length
	case plant.MoneyColumn:
		return value.Money
	case plant.RotationColumn:
		return value.Angle
	}
	if column.Name == "weight" {
		return value.Any
	}
	return value.Pieces
}

// isKnownHeading reports whether a text names a field, or is the corner of a square table.
func isKnownHeading(text string) bool {
	h := parseHeading(text)
	return h.field != "" || slices.Contains([]string{"fromto", "tofrom", "machinepart", "partmachine"}, h.key)
}

// isLetter reports whether a text is one letter, which alone is too common to count as a heading.
func isLetter(text string) bool {
	return len(text) == 1 && utf8.ValidString(text) && !value.IsDigit(text[0])
}

// label is what to call a column in a message or a flag.
func label(headings []heading, column int) string {
	if text := headings[column].text; text != "" {
		return text
	}
	return fmt.Sprintf("column %d", column+1)
}

// findHeading returns the column that a user names: exactly, or else but for case and
// spacing. A column with no heading answers to "column 3", "3" and "C".
func findHeading(headings []heading, name string) int {
	if name == "" {
		return -1
	}
	exact := slices.IndexFunc(headings, func(h heading) bool { return h.text == name })
	folded := value.Fold(name)
	if exact >= 0 || folded == "" {
		return exact
	}
	if alike := slices.IndexFunc(headings, func(h heading) bool { return value.Fold(h.text) == folded }); alike >= 0 {
		return alike
	}
	place := strings.TrimPrefix(folded, "column")
	for column, h := range headings {
		if h.text == "" && (place == strconv.Itoa(column+1) || place == string(rune('a'+column))) {
			return column
		}
	}
	return -1
}

// numberedHeading is one of a series, such as Op 3 or Time3.
type numberedHeading struct {
	stem   string // the key of its words
	number int
	// field is machine, setup_minutes or run_minutes; step for a word such as "Op"; or empty.
	field string
	unit  string
}

var headingNumber = regexp.MustCompile(`^(\D*?)(\d{1,4})(?:st\b|nd\b|rd\b|th\b|[.º°ª])?(\D*)$`)

func parseNumbered(text string) (numberedHeading, bool) {
	if text == "" || text[0] == '\'' || len(text) > longestHeading {
		return numberedHeading{}, false
	}
	first, rest, _ := strings.Cut(text, " ")
	if ordinal := slices.Index(ordinalWords, value.Key(first)); ordinal >= 0 {
		text = fmt.Sprint(ordinal+1, " ", rest)
	}
	match := headingNumber.FindStringSubmatch(text)
	if match == nil {
		return numberedHeading{}, false
	}
	before, after := match[1], match[3]
	stem := before + " " + after
	if slices.Contains(stepWords, value.Key(before)) && value.Key(after) != "" {
		stem = after // as in "Op 3 machine"
	}
	field, unit := seriesField(strings.Trim(stem, " _-#:"))
	return numberedHeading{stem: value.Key(stem), number: value.Whole(match[2]), field: field, unit: unit}, true
}

// seriesField says what the columns of a series hold, by the words of their headings.
func seriesField(stem string) (field, unit string) {
	h := parseHeading(stem)
	unitless, _ := cutUnit(bracketSuffix.ReplaceAllString(stem, ""))
	_, isTime := value.ParseUnit(stem, value.Time)
	switch {
	case slices.Contains(stepWords, h.key):
		return "step", ""
	case slices.Contains(stationWords, h.key):
		return "machine", ""
	case slices.Contains(timeWords, value.Key(unitless)):
		return "run_minutes", h.unit
	case isTime && len(h.key) >= len("min"):
		return "run_minutes", stem
	case h.field == "machine" || h.field == "setup_minutes" || h.field == "run_minutes":
		return h.field, h.unit
	default:
		return "", ""
	}
}

// The kinds of period that may head a column of demand, the shortest first.
const (
	noPeriod = iota
	datedPeriod
	weekPeriod
	monthPeriod
	quarterPeriod
	yearPeriod
)

var (
	weekHeading    = regexp.MustCompile(`^(week|wk|kw|cw|woche|semaine|semana|settimana)\d+$|^20\d\dw\d\d?$`)
	monthHeading   = regexp.MustCompile(`^(month|monat|mois|mes|mese|maand|period|periode|periodo)\d+$|^\d+(年\d+)?月$`)
	monthOfYear    = regexp.MustCompile(`^((19|20)\d\d[-/. ]?M?(0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/.](19|20)?\d\d)$`)
	quarterHeading = regexp.MustCompile(`^(fy)?\d*(q|qtr|quarter|quartal|trimestre|trim|kwartaal)[1-4]\d*$|^[1-4](st|nd|rd|th|er|e|o)?(q|qtr|quarter|quartal|trimestre)\d*$`)
	digitRun       = regexp.MustCompile(`\d+`)
)

// periodOf says which kind of period a heading names, as Jan, "Qty Q1" and 2025-03 do.
func periodOf(text string) int {
	if text == "" || text[0] == '\'' || len(text) > longestHeading {
		return noPeriod
	}
	if _, isDate := value.ParseTimestamp(text); isDate {
		return datedPeriod
	}
	rest := slices.DeleteFunc(wordsIn(text), func(word string) bool {
		field := meanings[word].field
		return field == "demand" || field == "quantity" || slices.Contains([]string{"forecast", "sales", "plan", "pcs"}, word)
	})
	key := strings.Join(rest, "")
	switch {
	case yearText.MatchString(key):
		return yearPeriod
	case weekHeading.MatchString(key):
		return weekPeriod
	case quarterHeading.MatchString(key):
		return quarterPeriod
	case monthHeading.MatchString(key), monthOfYear.MatchString(text), value.Month(digitRun.ReplaceAllString(key, "")) > 0:
		return monthPeriod
	default:
		return noPeriod
	}
}
