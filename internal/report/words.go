package report

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/study"
)

// Number writes a figure for people: thousands apart, with two decimals or four significant digits at most.
func Number(x float64) string {
	decimals := 2
	if size := math.Abs(x); size > 1e-9 && size < 10 {
		decimals = 3 - int(math.Floor(math.Log10(size)))
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'f', decimals, 64), ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		whole = whole[:at] + "," + whole[at:]
	}
	if fraction = strings.TrimRight(fraction, "0"); fraction != "" {
		whole += "." + fraction
	}
	if x < 0 && whole != "0" {
		return "-" + whole
	}
	return whole
}

// Signed is [Number] for a change.
func Signed(x float64) string {
	if text := Number(x); x <= 0 || text == "0" {
		return text
	}
	return "+" + Number(x)
}

// Share is a fraction that is shown as a percentage.
type Share float64

func (s Share) String() string {
	if s > 0 && s < 0.001 { // never 0.0%, which a gap would not deserve
		return strconv.FormatFloat(math.Ceil(1e5*float64(s))/1e3, 'f', -1, 64) + "%"
	}
	return strconv.FormatFloat(100*float64(s), 'f', 1, 64) + "%"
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

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Shell writes a command so that a shell reads the same words.
func Shell(args []string) string {
	quoted := make([]string, len(args))
	for i, arg := range args {
		switch {
		case plainWord.MatchString(arg):
			quoted[i] = arg
		case strings.Contains(arg, "'") && !strings.ContainsAny(arg, "\"$`\\!"):
			quoted[i] = `"` + arg + `"`
		default:
			quoted[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Label turns a key such as total_traffic into words.
func Label(key string) string { return strings.ReplaceAll(key, "_", " ") }

// Proof says how good a design is known to be.
func Proof(o study.Outcome) string {
	scope := ""
	if o.Question.ProofScope != nil {
		scope = " for " + *o.Question.ProofScope
	}
	switch gap := o.Gap(); {
	case o.Drift != nil:
		return "made for other data, so nothing is proved"
	case o.Optimal() && scope == "":
		return "proved optimal: no better design exists"
	case o.Optimal():
		return "proved optimal" + scope
	case gap != nil && *o.Bound() != 0:
		return fmt.Sprintf("at most %s from the best%s (bound %s)", Share(*gap), scope, Number(*o.Bound()))
	case len(o.Solution.Front) > 1:
		return fmt.Sprintf("one of %d trade-offs, none of them proved", len(o.Solution.Front))
	default:
		return "not proved: a better design may exist"
	}
}

// Saving sets the design against what came before, and is empty if nothing did.
func (s *Subject) Saving() string {
	if s.Before == nil || s.Solution() == nil {
		return ""
	}
	before, after := s.Before.Objective, s.Solution().Objective
	if Number(before) == Number(after) {
		return "the same as " + s.BeforeName
	}
	direction := "less"
	if after > before {
		direction = "more"
	}
	amount := Number(math.Abs(after - before))
	if before > 0 {
		amount = Share(math.Abs(after-before) / before).String()
	}
	return fmt.Sprintf("%s %s than the %s of %s", amount, direction, Number(before), s.BeforeName)
}

// Effort tells who or what made a design.
func Effort(o study.Outcome) string {
	r := o.Run
	if r == nil {
		return "saved by " + o.Version.Author
	}
	text := fmt.Sprintf("run %d, %s", r.ID, r.Algorithm)
	if r.Attempts > 0 {
		text += fmt.Sprintf(": %s in %.2f s", Count(int(r.Nodes), "node"), r.Seconds)
	}
	switch stop := store.Value(r.Stop); {
	case stop == solve.TimeLimit || stop == solve.NodeLimit:
		text += ", stopped by its budget"
	case r.State == store.Queued && r.DueAt.After(r.Now):
		text += ", due " + When(r.DueAt)
	}
	return text
}
