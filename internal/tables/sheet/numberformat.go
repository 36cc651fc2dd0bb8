package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/cellwright/cellwright/internal/tables/value"
)

// numberFormat is what a cell's format says that its number is. A workbook holds
// dates, durations, codes and lengths all as numbers, and only the format's tokens
// tell them apart (ECMA-376, part 1, section 18.8.31).
type numberFormat struct {
	kind formatKind
	text string // the mask of a code, or the unit of a quantity
}

type formatKind int

const (
	plainFormat    formatKind = iota
	dateFormat                // days since 1900 or 1904
	clockFormat               // a time of day: a duration, or a timestamp that hides its date
	elapsedFormat             // a duration, in days
	codeFormat                // digits under a mask, such as 000-0000
	quantityFormat            // a number with a unit
)

// builtInFormat knows the formats that a workbook refers to by number alone.
func builtInFormat(id int) numberFormat {
	switch {
	case id == 46:
		return numberFormat{kind: elapsedFormat}
	case 18 <= id && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return numberFormat{kind: clockFormat}
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return numberFormat{kind: dateFormat}
	default:
		return numberFormat{}
	}
}

var (
	// formatPiece matches a quoted or escaped literal, a bracket, padding, a keyword, or one other character.
	formatPiece = regexp.MustCompile(`(?is)"[^"]*"?|\\.|\[[^\]]*\]?|[_*].|general|e[-+]|am/pm|a/p|.`)
	elapsedUnit = regexp.MustCompile(`(?i)^\[(h+|m+|s+)\]$`)
	codeMask    = regexp.MustCompile(`^[\pL]*[-. /]?#+(?:[-. /]#+)*$`)
)

// digitPlace stands for a digit in a code's mask.
const digitPlace = '#'

func parseNumberFormat(code string) numberFormat {
	var tokens, literals, mask strings.Builder
	for _, piece := range formatPiece.FindAllString(code, -1) {
		if piece == ";" {
			break // the sections after the first are for negative numbers, zero and text
		}
		switch {
		case elapsedUnit.MatchString(piece):
			return numberFormat{kind: elapsedFormat}
		case strings.HasPrefix(piece, "[$"):
			currency, _, _ := strings.Cut(strings.Trim(piece[2:], "]"), "-")
			literals.WriteString(currency)
		case piece[0] == '"' || piece[0] == '\\':
			literal := strings.TrimPrefix(piece, `\`)
			if piece[0] == '"' {
				literal = strings.Trim(piece, `"`)
			}
			literals.WriteString(literal)
			mask.WriteString(literal)
		case piece == "0":
			tokens.WriteString(piece)
			mask.WriteByte(digitPlace)
		case piece == "-" || piece == " ":
			mask.WriteString(piece)
		case strings.ContainsAny(piece, "$€£¥") && piece[0] != '[' && piece[0] != '_' && piece[0] != '*':
			literals.WriteString(piece)
		case len(piece) == 1:
			tokens.WriteString(strings.ToLower(piece))
		}
	}
	return classifyFormat(tokens.String(), strings.TrimSpace(literals.String()), strings.TrimSpace(mask.String()))
}

func classifyFormat(tokens, literals, mask string) numberFormat {
	onlyDigits := tokens != "" && strings.Trim(tokens, "0") == ""
	// A comma after the last digit shows thousands, and the unit is then not that of the stored number.
	scaled := strings.HasSuffix(tokens, ",")
	switch {
	case strings.ContainsAny(tokens, "yd"):
		return numberFormat{kind: dateFormat}
	case strings.ContainsAny(tokens, "hs"):
		return numberFormat{kind: clockFormat}
	case strings.Contains(tokens, "m") && !strings.ContainsAny(tokens, "0#"):
		return numberFormat{kind: dateFormat}
	case onlyDigits && len(tokens) > 1 && codeMask.MatchString(mask) && !value.IsCurrency(literals):
		return numberFormat{kind: codeFormat, text: mask}
	case value.IsUnit(literals) && !scaled:
		return numberFormat{kind: quantityFormat, text: literals}
	default:
		return numberFormat{}
	}
}

// spell writes a stored number as a text file would: in full, a date in ISO form, a
// duration as h:mm:ss, a code under its mask, and a quantity with its unit.
func (f numberFormat) spell(stored string, date1904 bool) string {
	const (
		millisecondsPerDay = 86_400_000
		longestClockDays   = 1000 // beyond this, a time of day belongs to a date
		lastDay            = 2_958_465
	)
	if f.kind == plainFormat {
		return stored
	}
	number, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return stored
	case f.kind == quantityFormat:
		return stored + " " + f.text
	case f.kind == codeFormat && value.IsWhole(stored):
		return underMask(stored, f.text)
	case f.kind == codeFormat || !(0 <= number && number <= lastDay):
		return stored
	case f.kind == elapsedFormat || f.kind == clockFormat && number <= longestClockDays:
		return spellDuration(int64(math.Round(number * millisecondsPerDay)))
	}
	date, err := excelize.ExcelDateToTime(number, date1904)
	if err != nil {
		return stored
	}
	return date.Round(time.Millisecond).Format(timestampLayout)
}

// underMask fills a mask from the right, and gives its first place the digits that are left over.
func underMask(digits, mask string) string {
	places := strings.Count(mask, string(digitPlace))
	digits = strings.Repeat("0", max(0, places-len(digits))) + digits
	var code strings.Builder
	for _, r := range mask {
		if r != digitPlace {
			code.WriteRune(r)
			continue
		}
		places--
		code.WriteString(digits[:len(digits)-places])
		digits = digits[len(digits)-places:]
	}
	return code.String()
}
