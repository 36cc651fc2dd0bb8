// Package value reads the text of one cell as a number, a quantity with its unit,
// a duration, a timestamp or a list. It knows nothing of tables, so where a text
// has two meanings it gives both, and leaves the choice to its caller.
package value

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var (
	withPoint = regexp.MustCompile(`^(\d*|[1-9]\d{0,2}((,\d{3})+|( \d{3})+)|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?([eE][-+]?\d+)?$`)
	withComma = regexp.MustCompile(`^(\d*|[1-9]\d{0,2}((\.\d{3})+|( \d{3})+))(,\d*)?([eE][-+]?\d+)?$`)

	// groupingSpaces are the marks, other than a point or a comma, that stand between thousands.
	groupingSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ")
)

// Number is a text read under each decimal mark. A reading that makes no number is NaN.
type Number struct{ Point, Comma float64 }

// ParseNumber reads digits with their decimal mark and grouping, and no sign but +.
func ParseNumber(text string) Number {
	text = strings.TrimPrefix(groupingSpaces.Replace(strings.TrimLeft(strings.TrimSpace(text), "'")), "+")
	read := func(shape *regexp.Regexp, thousands, decimal string) float64 {
		digits := strings.ReplaceAll(strings.ReplaceAll(text, " ", ""), thousands, "")
		number, err := strconv.ParseFloat(strings.Replace(digits, decimal, ".", 1), 64)
		if err != nil || !shape.MatchString(text) {
			return math.NaN()
		}
		return number
	}
	return Number{Point: read(withPoint, ",", "."), Comma: read(withComma, ".", ",")}
}

// Valid reports whether the text is a number under either mark.
func (n Number) Valid() bool { return !math.IsNaN(n.Point) || !math.IsNaN(n.Comma) }

// Sure returns the number, unless it depends on the decimal mark, as 1.200 does.
func (n Number) Sure() (float64, bool) {
	switch {
	case math.IsNaN(n.Point):
		return n.Comma, n.Valid()
	case math.IsNaN(n.Comma) || n.Point == n.Comma:
		return n.Point, true
	default:
		return 0, false
	}
}

// Mark is the decimal mark that the text proves, as 0,5 does, or else 0.
func (n Number) Mark() byte {
	switch {
	case math.IsNaN(n.Point) == math.IsNaN(n.Comma):
		return 0
	case math.IsNaN(n.Comma):
		return '.'
	default:
		return ','
	}
}

// Under is the number as it reads with a decimal mark.
func (n Number) Under(mark byte) float64 {
	if mark == ',' {
		return n.Comma
	}
	return n.Point
}

// Plain is the quick way for digits with at most a point that cannot group thousands.
func Plain(text string) (float64, bool) {
	const pointAndGroup = len(".000")
	point := -1
	for i := range len(text) {
		if text[i] == '.' && point < 0 {
			point = i
		} else if !IsDigit(text[i]) {
			return 0, false
		}
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil && (point < 0 || len(text)-point != pointAndGroup)
}

// IsNumber reports whether the text is a number without a unit.
func IsNumber(text string) bool {
	if text == "" || !IsDigit(text[len(text)-1]) {
		return false
	}
	return IsWhole(text) || ParseNumber(strings.TrimPrefix(text, "-")).Valid()
}

// IsWhole reports whether the text is digits alone.
func IsWhole(text string) bool {
	for i := range len(text) {
		if !IsDigit(text[i]) {
			return false
		}
	}
	return text != ""
}

// IsDigit reports whether a byte is 0 to 9.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// Whole reads digits, and gives 0 for anything else.
func Whole(digits string) int {
	number, err := strconv.Atoi(digits)
	if err != nil {
		return 0
	}
	return number
}

var blanks = []string{"", "-", "--", "–", "—", "n/a", "n.a.", "na", "null", "none"}

// IsBlank reports whether the text is a way to write that there is no value.
func IsBlank(text string) bool { return slices.Contains(blanks, strings.ToLower(text)) }

// Fold keeps only letters and digits, in lower case.
func Fold(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

// Key is [Fold] without accents, for looking a word up.
func Key(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return strings.ReplaceAll(Fold(norm.NFKD.String(text)), "ß", "ss")
		}
	}
	return Fold(text)
}
