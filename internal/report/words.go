package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
)

// negligible is what is left of a difference of two equal sums. It is written as 0.
const negligible = 1e-9

// Number writes a figure for people: thousands apart, with two decimals or four significant digits at most.
func Number(x float64) string {
	const digitsInGroup = 3
	decimals := 2
	if size := math.Abs(x); size > negligible && size < 10 {
		decimals = 3 - int(math.Floor(math.Log10(size)))
	}
	text, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', decimals, 64), ".")
	for at := len(text) - digitsInGroup; at > 0; at -= digitsInGroup {
		text = text[:at] + "," + text[at:]
	}
	fraction = strings.TrimRight(fraction, "0")
	if fraction != "" {
		text += "." + fraction
	}
	if x < 0 && text != "0" {
		return "-" + text
	}
	return text
}

// round drops the decimals of a number that has two digits without them.
func round(x float64) float64 {
	if math.Abs(x) < 10 {
		return x
	}
	return math.Round(x)
}

// Signed is [Number] for a change.
func Signed(x float64) string {
	text := Number(x)
	if x <= 0 || text == "0" {
		return text
	}
	return "+" + text
}

// Amount writes a figure with its unit.
func Amount(x float64, unit design.Unit) string {
	words := unitWords(unit)
	if singular, isCounted := singulars[unit]; isCounted && x == 1 {
		words = singular
	}
	return strings.TrimSpace(Number(x) + " " + words)
}

var singulars = map[design.Unit]string{design.Trips: "trip", design.Entries: "entry", design.Machines: "machine", design.Years: "year"}

// unitWords follow a number. A ratio has none, and neither has money in no named currency.
func unitWords(unit design.Unit) string {
	if unit == design.Share {
		return ""
	}
	return strings.TrimSpace(strings.TrimPrefix(string(unit), string(design.Money)))
}

// withUnit writes a heading, as in "handling (m)".
func withUnit(heading string, unit design.Unit) string {
	if words := unitWords(unit); words != "" {
		return heading + " (" + words + ")"
	}
	return heading
}

// Share is a fraction that is shown as a percentage.
type Share float64

// String never rounds to 0.0%, which a gap would not deserve.
func (s Share) String() string {
	const finest = 1000 // steps in one per cent
	percent := 100 * float64(s)
	if percent > 0 && percent < 0.1 {
		return strconv.FormatFloat(math.Ceil(percent*finest)/finest, 'f', -1, 64) + "%"
	}
	return strconv.FormatFloat(percent, 'f', 1, 64) + "%"
}

// Count writes a number of things.
func Count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return Number(float64(n)) + " " + thing
}

// When writes an instant in the user's time zone.
func When(t time.Time) string { return t.Local().Format("2006-01-02 15:04") }

// Byline says who did something, when and why.
func Byline(by app.Signature, at time.Time) string {
	return strings.TrimSuffix(by.Author+", "+When(at)+": "+by.Message, ": ")
}

// Review says who approved a version, withdrew that, or commented.
func Review(review app.Review) string {
	byline := Byline(review.Signature, review.At)
	switch review.Action {
	case app.Approve:
		return "approved by " + byline
	case app.Withdraw:
		return "approval withdrawn by " + byline
	default:
		return "comment by " + byline
	}
}

// Size puts the size of a plant in words.
func Size(s flow.Summary) string {
	return fmt.Sprintf("%s, %s, total traffic %s", Count(s.Machines, "machine"), Count(s.Parts, "part"), Amount(s.TotalTraffic, design.Trips))
}

// Shell writes a command so that a shell reads the same words.
func Shell(args []string) string { return fault.Shell(args...) }

// Label turns a key such as total_traffic into words.
func Label(key string) string { return strings.ReplaceAll(key, "_", " ") }

func capital(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// flagList writes names as flags, as in "--years and --trip-cost".
func flagList(names []string) string { return "--" + strings.Join(names, " and --") }

// sharedCell stands for the cell of a machine that is outside all cells.
const sharedCell = "(shared)"

func cellOrShared(cell string) string {
	if cell == "" {
		return sharedCell
	}
	return cell
}

// several writes a number of machines of one type.
func several(count int, machine string) string {
	if count == 1 {
		return machine
	}
	return fmt.Sprintf("%d×%s", count, machine)
}

func yesOrNo(truth bool) string {
	if truth {
		return "yes"
	}
	return "no"
}
