package value

import (
	"regexp"
	"strings"
)

// Joiner is what stands between the items of a list in one cell.
type Joiner struct {
	// Sign shows it in a message.
	Sign string
	// Sure says that it does not occur inside names, as a hyphen or a space does.
	Sure bool

	pattern *regexp.Regexp
}

// The joiners that need to be told from the others.
var (
	Arrow = Joiner{">", true, regexp.MustCompile(`\s*(?:[-=–]*>|[→⇒➔➜⟶»▶►])\s*`)}
	Space = Joiner{" ", false, regexp.MustCompile(`\s+`)}
)

// Joiners are the usual ones, the surest first.
var Joiners = []Joiner{
	Arrow,
	{";", true, regexp.MustCompile(`\s*[;|\n]\s*`)},
	{",", true, regexp.MustCompile(`\s*[,;|\n，、]\s*`)},
	{" - ", true, regexp.MustCompile(`\s+[-–—]+\s+`)},
	{" / ", true, regexp.MustCompile(`\s+[/\\+]\s+`)},
	{" then ", true, regexp.MustCompile(`(?i)\s+(?:then|dann|puis)\s+`)},
	{" to ", false, regexp.MustCompile(`(?i)\s+to\s+`)},
	{"/", false, regexp.MustCompile(`\s*[/\\]\s*`)},
	{"+", false, regexp.MustCompile(`\s*\+\s*`)},
	{"-", false, regexp.MustCompile(`[-–—]`)},
	Space,
}

// NewJoiner makes a joiner of exactly this text.
func NewJoiner(text string) Joiner {
	if strings.TrimSpace(text) == "" {
		return Space
	}
	return Joiner{text, true, regexp.MustCompile(regexp.QuoteMeta(strings.ToValidUTF8(text, "")))}
}

// In reports whether the joiner occurs in a list.
func (j Joiner) In(list string) bool {
	if j.pattern == Arrow.pattern && strings.Contains(list, ">") {
		return true
	}
	return j.pattern.MatchString(list)
}

// Split returns the items of a list. It drops the brackets around the list, and then
// the quotes around each item, as in ['Saw', 'Mill'].
func (j Joiner) Split(list string) []string {
	list, bracketed := unbracket(list)
	if list == "" {
		return nil
	}
	var items []string
	if j.pattern == Arrow.pattern && isPlainArrows(list) {
		items = strings.Split(list, ">") // the usual case, without the cost of a pattern
	} else {
		items = j.pattern.Split(list, -1)
	}
	for i, item := range items {
		item = strings.TrimSpace(item)
		quoted := len(item) > 2 && item[0] == item[len(item)-1] && (item[0] == '\'' || item[0] == '"')
		if bracketed && quoted {
			item = item[1 : len(item)-1]
		}
		items[i] = item
	}
	return items
}

func isPlainArrows(list string) bool {
	for i := range len(list) {
		if c := list[i]; c == '-' || c == '=' || c >= 0x80 {
			return false
		}
	}
	return true
}

// unbracket takes off one pair of brackets that encloses the whole text.
func unbracket(list string) (inner string, bracketed bool) {
	if len(list) < 2 {
		return list, false
	}
	for _, pair := range []string{"[]", "()", "{}"} {
		inner = list[1 : len(list)-1]
		if list[0] == pair[0] && list[len(list)-1] == pair[1] && !strings.ContainsAny(inner, pair) {
			return strings.TrimSpace(inner), true
		}
	}
	return list, false
}
