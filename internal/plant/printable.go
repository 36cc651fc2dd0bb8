package plant

import (
	"strings"
	"unicode"
)

// Printable makes a user's text safe to show on one line. A control character
// becomes its visible picture, as a tab becomes ␉. Whatever else could steer a
// terminal, reorder the text around it or break an XML file becomes �.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r < ' ':
			return '␀' + r
		case r == 0x7f:
			return '␡'
		case r < 0x7f:
			return r
		case unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point):
			return unicode.ReplacementChar
		default:
			return r
		}
	}, text)
}
