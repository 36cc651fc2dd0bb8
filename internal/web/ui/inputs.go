package ui

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
)

// input is one field of a form, for the template of that name.
type input struct {
	Name, Label, Hint string
	Type              string // number, text, checkbox or select
	Value             string
	Placeholder       string
	Options           []option
}

type option struct{ Value, Text string }

// flagInputs are the fields that some flags make.
type flagInputs struct {
	Usual, Others []input
	OthersAreSet  bool // so they must not be folded away
	Sweeps        []sweepInput
	SweepIsSet    bool
}

// sweepInput chooses a setting to vary, and its values.
type sweepInput struct{ Setting, Values input }

// sweepFields name the two settings that one sweep can vary.
var sweepFields = []struct{ field, label string }{{"vary", "Setting to vary"}, {"vary-too", "Second setting"}}

func flagField(name string) string { return "flag-" + name }

// inputsOf makes fields of flags, filled in from a form.
func inputsOf(flags []solve.Flag, form url.Values, scenarios []string) flagInputs {
	var inputs flagInputs
	variable := []option{{Text: "none"}}
	for _, flag := range flags {
		in := inputOf(flag, form.Get(flagField(flag.Name)), scenarios)
		if settings[flag.Name].usual {
			inputs.Usual = append(inputs.Usual, in)
		} else {
			inputs.Others = append(inputs.Others, in)
			inputs.OthersAreSet = inputs.OthersAreSet || in.Value != "" && in.Value != flag.Default
		}
		if flag.Kind != solve.Bool && flag.Name != solve.CurrencyFlag {
			variable = append(variable, option{Value: flag.Name, Text: in.Label})
		}
	}
	for _, sweep := range sweepFields {
		inputs.SweepIsSet = inputs.SweepIsSet || form.Get(sweep.field) != ""
		inputs.Sweeps = append(inputs.Sweeps, sweepInput{
			Setting: input{Name: sweep.field, Label: sweep.label, Type: "select", Options: variable, Value: form.Get(sweep.field)},
			Values:  input{Name: sweep.field + "-values", Label: "Its values", Type: "text", Placeholder: "6 8 10, or 4..10", Value: form.Get(sweep.field + "-values")},
		})
	}
	return inputs
}

func inputOf(flag solve.Flag, value string, scenarios []string) input {
	in := input{Name: flagField(flag.Name), Label: labelOf(flag.Name), Hint: flag.Help, Type: "text", Value: value, Placeholder: flag.Default}
	if flag.Algorithms != nil && !slices.Contains(flag.Algorithms, "auto") {
		in.Hint += " (only for the method " + strings.Join(flag.Algorithms, " or ") + ")"
	}
	switch {
	case flag.Name == "scenario":
		in.choose("as usual", scenarios)
	case flag.Kind == solve.Choice:
		in.choose(cmp.Or(flag.Default, "as usual"), slices.DeleteFunc(slices.Clone(flag.Choices), func(choice string) bool { return choice == flag.Default }))
	case flag.Kind == solve.Bool:
		in.Type = "checkbox"
	case flag.Kind == solve.Int, flag.Kind == solve.Float:
		in.Type = "number"
	}
	return in
}

func (in *input) choose(unset string, choices []string) {
	in.Type = "select"
	in.Options = []option{{Text: unset}}
	for _, choice := range choices {
		in.Options = append(in.Options, option{Value: choice, Text: choice})
	}
}

// readFlags takes the flags that a form has set. A use case reads a comma as a sweep, so none may come in by
// the way: "50,000" is not two budgets.
func (c *call) readFlags(flags []solve.Flag) (map[string]string, error) {
	given := map[string]string{}
	for _, flag := range flags {
		value := c.field(flagField(flag.Name))
		if strings.Contains(value, ",") || strings.Contains(value, "..") {
			return nil, fault.Usage("--%s cannot be %q", flag.Name, value).Fix("give one value, with no comma; write a decimal with a point")
		}
		if value != "" {
			given[flag.Name] = value
		}
	}
	for _, sweep := range sweepFields {
		name, values := c.field(sweep.field), c.field(sweep.field+"-values")
		if name == "" && values == "" {
			continue
		}
		list, err := sweepValues(name, values)
		if err != nil {
			return nil, err
		}
		given[name] = list
	}
	if varied := c.field(sweepFields[0].field); varied != "" && varied == c.field(sweepFields[1].field) {
		return nil, fault.Usage("--%s is varied twice", varied).Fix("give all its values in one field")
	}
	return given, nil
}

// commaInNumber finds what may be thousands or a decimal comma: 50,000 or 0,5.
var commaInNumber = regexp.MustCompile(`\d,\d{3}\b|(^|[^\d.])0,\d`)

// sweepValues reads values between spaces, semicolons or commas, and writes them as the use cases take them.
func sweepValues(name, text string) (string, error) {
	switch {
	case name == "":
		return "", fault.Usage("the values %q are for no setting", text).Fix("choose the setting to vary, or clear them")
	case text == "":
		return "", fault.Usage("--%s is to be varied, and has no values", name).Fix("give some, such as 6 8 10")
	case commaInNumber.MatchString(text):
		return "", fault.Usage("the commas in %q can be read in two ways", text).Fix("put spaces between the values, and write each as in 50000 or 0.5")
	}
	values := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,;\t", r) })
	if slices.ContainsFunc(values, func(value string) bool { return len(value) > 1 && strings.HasPrefix(value, "00") }) {
		return "", fault.Usage("the spaces in %q can be read in two ways", text).Fix("write each value as in 50000")
	}
	return strings.Join(values, ","), nil
}
