package cad

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// codePageOf returns the encoding that the header's $DWGCODEPAGE names, as in ANSI_1250.
func codePageOf(name string) encoding.Encoding {
	number := strings.TrimPrefix(strings.ToUpper(name), "ANSI_")
	eastAsian := map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5"}
	label, isEastAsian := eastAsian[number]
	if !isEastAsian {
		label = "windows-" + number
	}
	if found, err := htmlindex.Get(label); err == nil {
		return found
	}
	return charmap.Windows1252
}

// decode makes a string UTF-8, which it is already from release 2007 on.
func (p *parser) decode(raw string) string {
	if utf8.ValidString(raw) {
		return raw
	}
	decoded, _ := p.codePage.NewDecoder().String(raw) // what it cannot read, it replaces
	return decoded
}

// name reads the name of a layer, a block or a tag.
func (p *parser) name(raw string) string { return strings.TrimSpace(unescape(p.decode(raw))) }

var specialCharacters = strings.NewReplacer(
	"%%c", "Ø", "%%C", "Ø", "%%d", "°", "%%D", "°", "%%p", "±", "%%P", "±", "%%%", "%",
	"%%u", "", "%%U", "", "%%o", "", "%%O", "", // underline and overline
	"^ ", "^", "^I", " ", "^J", " ",
)

// singleLine reads a TEXT or an attribute. It keeps the spaces at its ends.
func (p *parser) singleLine(raw string) string {
	return unescape(specialCharacters.Replace(p.decode(raw)))
}

// formatting matches the codes of an MTEXT: a character that stands for itself or for a break, a
// switch, a stacked fraction, a setting up to its semicolon, and the braces that limit settings.
var formatting = regexp.MustCompile(`\\[\\{}~PNLlOoKk]|\\[ACcFfHpQSTW][^;]*;|[{}]`)

// paragraphs reads an MTEXT without its formatting, with a line for each paragraph.
func (p *parser) paragraphs(raw string) string {
	plain := formatting.ReplaceAllStringFunc(p.decode(raw), func(code string) string {
		switch {
		case code == `\P` || code == `\N`:
			return "\n"
		case code == `\~`:
			return " "
		case code == `\\` || code == `\{` || code == `\}`:
			return code[1:]
		case strings.HasPrefix(code, `\S`):
			return strings.NewReplacer("^", "/", "#", "/").Replace(code[2 : len(code)-1])
		default:
			return ""
		}
	})
	return p.singleLine(plain)
}

const escapeMark = `\U+`

var escapes = regexp.MustCompile(`(?:\\U\+[[:xdigit:]]{4})+`)

// unescape reads the characters that are written by number, as in \U+00E9.
func unescape(text string) string {
	if !strings.Contains(text, escapeMark) {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for _, digits := range strings.Split(run, escapeMark)[1:] {
			unit, _ := strconv.ParseUint(digits, 16, 16) // the pattern has checked them
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
