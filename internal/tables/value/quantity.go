package value

import (
	"regexp"
	"strconv"
	"strings"
)

// Term is a number with the unit that was written beside it, which may be empty.
type Term struct{ Number, Unit string }

var (
	term     = regexp.MustCompile(`^([^\d\s.,+-][^\d+-]*?)?\s*(\+?[.,]?\d(?:[\d.,]*|[\d.,]*(?:[ '’\x{a0}\x{202f}\x{2009}]\d{3}[\d.,]*)+)(?:[eE][-+]?\d+)?)\s*(\D.*)?$`)
	nextTerm = regexp.MustCompile(`^([^\d/]+?)[\s,-]*(\d.*)$`)
)

// SplitTerms cuts a quantity such as €1,200, 2.5 mm, 1 h 30 min or 10' 6" into its terms.
// It returns nil for a text that holds no number.
func SplitTerms(text string) []Term {
	const mostTerms = 4 // days, hours, minutes and seconds
	text = strings.TrimSuffix(strings.TrimSuffix(text, ",-"), ".-")
	var terms []Term
	for len(terms) < mostTerms {
		match := term.FindStringSubmatch(text)
		if match == nil {
			return nil
		}
		before, number, after := strings.TrimSpace(match[1]), match[2], strings.TrimSpace(match[3])
		if before != "" && !IsCurrency(before) { // M5 is a name, and no five metres
			return nil
		}
		more := nextTerm.FindStringSubmatch(after)
		if more == nil || before != "" || IsUnit(after) {
			return append(terms, Term{Number: number, Unit: after + before}) // $12k is 12 k$
		}
		terms = append(terms, Term{Number: number, Unit: more[1]})
		text = more[2]
	}
	return nil
}

// IsQuantity reports whether the text is a number, with or without a unit.
func IsQuantity(text string) bool {
	if IsNumber(text) {
		return true
	}
	terms := SplitTerms(text)
	return terms != nil && ParseNumber(terms[0].Number).Valid() && IsUnit(terms[0].Unit)
}

// Clock is a duration written with colons, or in the form of ISO 8601.
type Clock struct {
	Minutes float64
	// TwoFields says that it had the form 1:30, and was read as hours and minutes.
	TwoFields bool
}

var (
	colonDuration = regexp.MustCompile(`^(?:(\d+)(?: ?(?:d|days?),? *| ))?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$`)
	isoDuration   = regexp.MustCompile(`^P(?:(\d+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?$`)
)

// ParseClock reads the likes of 1:30, 00:04:30, 1 d 02:00:00 and PT1H30M.
func ParseClock(text string) (Clock, bool) {
	match := colonDuration.FindStringSubmatch(text)
	twoFields := match != nil && match[4] == ""
	if match == nil && strings.ContainsAny(text, "DHMS") {
		match = isoDuration.FindStringSubmatch(text)
	}
	if match == nil {
		return Clock{}, false
	}
	seconds := 0.0
	for i, scale := range []float64{86400, 3600, 60, 1} {
		if match[i+1] == "" {
			continue
		}
		field, err := strconv.ParseFloat(strings.Replace(match[i+1], ",", ".", 1), 64)
		if err != nil {
			return Clock{}, false
		}
		seconds += field * scale
	}
	return Clock{Minutes: seconds / 60, TwoFields: twoFields}, true
}
