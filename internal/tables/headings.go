package tables

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/cellwright/cellwright/internal/plant"
)

// synonyms lists the headings of each field, folded by [fold]. Where a file has
// two for one field, the earlier wins.
var synonyms = func() map[string][]string {
	headings := map[string][]string{
		"route":      words(`route routing machinesequence`),
		"setup_unit": words(`setupunit vge01 setuptimeunitofmeascode`),
		"run_unit":   words(`rununit vge02 runtimeunitofmeascode stdformat`),
		"time_unit":  words(`timeunit`),
		"base":       words(`basequantity bmsch basismenge processquantity`),
		"deleted":    words(`loekz deleted löschkennzeichen`),
		"next":       words(`nextoperationno`),
		"quantity":   words(`quantity qty orderqty orderquantity volume menge`),
		"share":      words(`share`), "operations": words(`operations`), "orientation": words(`orientation`),
	}
	for _, table := range plant.Tables {
		for _, column := range table.FlatColumns() {
			if own := append([]string{fold(column.Name)}, words(column.Headings)...); len(own) > len(headings[column.Name]) {
				headings[column.Name] = own
			}
		}
	}
	return headings
}()

// dialects give a meaning to headings that are too common to have one anywhere
// else. Each is known by one heading of its own.
var dialects = map[string]map[string][]string{
	"routingno":     {"machine": {"no"}, "operation": {"description"}, "base": {"lotsize"}},                          // Business Central
	"operationtime": {"base": {"batchsize"}},                                                                         // ERPNext
	"durationper":   {"part": {"owner"}, "step": {"priority"}, "operation": {"name"}, "setup_minutes": {"duration"}}, // frePPLe
}

// variantHeadings tell one routing of a part from another.
var variantHeadings = words(`plnal plnnr plnfl werks werk plant site versioncode revisionnum revision version alternative
	alternate altmethod routingno routingname routeid billofmaterial`)

// inMinutes are the headings of times that say nothing of their unit, and need not.
var inMinutes = words(`manualduration operationtime`)

// minutesPer gives the units of time. The negative ones are rates: pieces in that many minutes.
var minutesPer = map[string]float64{
	"min": 1, "mins": 1, "minute": 1, "minutes": 1, "minuten": 1, "mp": 1,
	"h": 60, "hr": 60, "hrs": 60, "hour": 60, "hours": 60, "hur": 60, "std": 60, "stunden": 60, "hp": 60,
	"s": 1.0 / 60, "sec": 1.0 / 60, "secs": 1.0 / 60, "sek": 1.0 / 60, "second": 1.0 / 60, "seconds": 1.0 / 60,
	"ph": -60, "pm": -1,
}

var metresPer = map[string]float64{"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}

var (
	childHeading = regexp.MustCompile(`(?i)^\s*operations/|\((operations|bom operation)\)\s*$`)
	unitSuffix   = regexp.MustCompile(`[(\[]([^()\[\]]*)[)\]]\s*$`)
	plainUnits   = words(`pcs pieces units kg eur usd gbp`)
)

// heading is a column's title, folded, and the unit that it states.
type heading struct{ text, key, unit string }

func parseHeading(text string) heading {
	h := heading{text: text}
	if strings.HasPrefix(text, "'") { // marked as a name
		return h
	}
	text = childHeading.ReplaceAllString(text, "")
	if match := unitSuffix.FindStringSubmatch(text); match != nil {
		unit := fold(match[1])
		if minutesPer[unit] != 0 || metresPer[unit] != 0 || slices.Contains(plainUnits, unit) || unit == "" {
			h.unit, text = unit, strings.TrimSuffix(text, match[0])
		}
	}
	h.key = fold(text)
	for _, unit := range []string{"minutes", "minuten", "mins", "min", "hours", "seconds"} {
		if h.unit == "" && strings.HasSuffix(h.key, unit) {
			h.unit = unit
		}
	}
	return h
}

// fold keeps only letters and digits, in lower case.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// findHeading returns the column that a user names: exactly, or else but for case and spacing.
func findHeading(headings []heading, name string) int {
	if i := slices.IndexFunc(headings, func(h heading) bool { return h.text == name }); i >= 0 || fold(name) == "" {
		return i
	}
	return slices.IndexFunc(headings, func(h heading) bool { return fold(h.text) == fold(name) })
}

var knownHeadings = func() map[string]bool {
	known := map[string]bool{"fromto": true, "tofrom": true, "machinepart": true, "partmachine": true}
	for _, headings := range synonyms {
		for _, key := range headings {
			known[key] = true
		}
	}
	return known
}()

func isKnownHeading(text string) bool {
	const longest = 60
	return len(text) <= longest && knownHeadings[parseHeading(text).key]
}

func words(text string) []string { return strings.Fields(text) }
