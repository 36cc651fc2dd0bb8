package solve

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Kind is the type of a flag's value.
type Kind int

// The kinds of flag.
const (
	Int Kind = iota
	Float
	Bool
	Choice
	Text
)

// Flag is a parameter of a problem. Problems that share a flag's name give it one Kind.
type Flag struct {
	Name       string
	Kind       Kind
	Help       string
	Default    string   // empty for none
	Min, Max   float64  // of a number, inclusive; a Max of 0 means none
	Choices    []string // of a Choice
	Algorithms []string // those that honour the flag; nil for all

	// Scores is true if the flag's value changes the objective of a given design, and
	// false if it only limits or steers the search.
	Scores bool
	// InheritFrom names the problems whose --from version hands the flag down, where it is not given.
	InheritFrom []string
}

// Params maps flag names to checked values, defaults included.
type Params map[string]string

// Has reports whether the flag was given or has a default.
func (p Params) Has(name string) bool { return p[name] != "" }

// Int returns a whole number, or 0 if the flag is absent.
func (p Params) Int(name string) int { return int(p.Float(name)) }

// Float returns a number, or 0 if the flag is absent.
func (p Params) Float(name string) float64 {
	value, _ := strconv.ParseFloat(p[name], 64)
	return value
}

// Bool returns a switch, which is off if the flag is absent.
func (p Params) Bool(name string) bool { return p[name] == "true" }

// Args returns the flags as they are written on a command line.
func (p Params) Args() []string {
	var args []string
	for _, name := range slices.Sorted(maps.Keys(p)) {
		switch p[name] {
		case "false":
		case "true":
			args = append(args, "--"+name)
		default:
			args = append(args, "--"+name, p[name])
		}
	}
	return args
}

// MarshalJSON writes typed values under snake_case keys, for scripts and SQL.
func (p Params) MarshalJSON() ([]byte, error) {
	object := make(map[string]any, len(p))
	for name, value := range p {
		key := strings.ReplaceAll(name, "-", "_")
		object[key] = value
		if isLiteral(value) {
			object[key] = json.RawMessage(value)
		}
	}
	return json.Marshal(object)
}

// isLiteral reports whether a value is a truth value or a number, spelled as [Flag.parse] spells it.
// Other text, such as a scenario called 1e3, would not come back from the database as it went in.
func isLiteral(value string) bool {
	number, err := strconv.ParseFloat(value, 64)
	isNumber := err == nil && value == strconv.FormatFloat(number, 'f', -1, 64) && json.Valid([]byte(value))
	return isNumber || value == "true" || value == "false"
}

// UnmarshalJSON reads what MarshalJSON wrote.
func (p *Params) UnmarshalJSON(data []byte) error {
	var object map[string]json.RawMessage
	if err := json.Unmarshal(data, &object); err != nil {
		return err
	}
	*p = make(Params, len(object))
	for key, value := range object {
		var text string
		if json.Unmarshal(value, &text) != nil {
			text = string(value)
		}
		(*p)[strings.ReplaceAll(key, "_", "-")] = text
	}
	return nil
}

// Parse checks the given flags and adds the defaults. It refuses a flag that the
// problem does not have or the algorithm cannot honour. With no algorithm, every
// flag of the problem is allowed.
func (p *Problem) Parse(algorithm string, given map[string]string) (Params, error) {
	if algorithm != "" {
		if _, err := p.Algorithm(algorithm); err != nil {
			return nil, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.ContainsFunc(p.Flags, func(f Flag) bool { return f.Name == name }) {
			return nil, fault.Usage("the %s problem has no flag --%s", p.Name, name).
				Fix("leave it out, or choose another --problem; `cellwright problems` lists the flags of each")
		}
	}
	params := Params{}
	for _, flag := range p.Flags {
		honoured := flag.Algorithms == nil || slices.Contains(flag.Algorithms, algorithm)
		text, isGiven := given[flag.Name]
		switch {
		case isGiven && !honoured && algorithm != "":
			return nil, fault.Usage("%s cannot honour --%s", algorithm, flag.Name).
				Fix("leave it out, or use --algorithm %s", strings.Join(flag.Algorithms, " or "))
		case isGiven:
			value, ok := flag.parse(text)
			if !ok {
				return nil, fault.Usage("--%s cannot be %q", flag.Name, text).Fix("give %s", flag.Expects())
			}
			params[flag.Name] = value
		case honoured && flag.Default != "":
			params[flag.Name] = flag.Default
		}
	}
	return params, nil
}

// parse returns the value in its canonical spelling.
func (f Flag) parse(text string) (string, bool) {
	switch f.Kind {
	case Bool:
		on, err := strconv.ParseBool(text)
		return strconv.FormatBool(on), err == nil
	case Choice:
		return text, slices.Contains(f.Choices, text)
	case Text:
		return text, text != "" && text == plant.Printable(text) && utf8.ValidString(text)
	default:
		const largest = 1e15
		x, err := strconv.ParseFloat(text, 64)
		inRange := x >= f.Min && x <= largest && (f.Max == 0 || x <= f.Max)
		return strconv.FormatFloat(x, 'f', -1, 64), err == nil && inRange && (f.Kind == Float || x == math.Trunc(x))
	}
}

// Expects describes the values that the flag takes.
func (f Flag) Expects() string {
	noun := "a number"
	switch f.Kind {
	case Bool:
		return "true or false"
	case Choice:
		return "one of " + strings.Join(f.Choices, ", ")
	case Text:
		return "some text, on one line"
	case Int:
		noun = "a whole number"
	case Float:
	}
	if f.Max == 0 {
		return fmt.Sprintf("%s, at least %g", noun, f.Min)
	}
	return fmt.Sprintf("%s from %g to %g", noun, f.Min, f.Max)
}
