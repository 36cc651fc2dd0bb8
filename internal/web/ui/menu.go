package ui

import (
	"net/url"
	"slices"
)

// menu is a select element.
type menu struct {
	Name    string
	Label   string
	Chosen  string
	Options []menuOption
}

type menuOption struct{ Value, Text string }

// newMenu offers nothing in the given words, and then each value. A chosen value that is none of them is offered too.
func newMenu(name, label, chosen, nothing string, values []string, inWords func(string) string) menu {
	m := menu{Name: name, Label: label, Chosen: chosen, Options: []menuOption{{Text: nothing}}}
	if chosen != "" && !slices.Contains(values, chosen) {
		values = append([]string{chosen}, values...)
	}
	for _, value := range values {
		m.Options = append(m.Options, menuOption{Value: value, Text: inWords(value)})
	}
	return m
}

// answer is what the form says for the menu, and reports whether that is other than was shown.
func (m menu) answer(form url.Values) (value string, differs bool) {
	value = form.Get(m.Name)
	if !form.Has(m.Name) || !slices.ContainsFunc(m.Options, func(option menuOption) bool { return option.Value == value }) {
		return m.Chosen, false
	}
	return value, value != m.Chosen
}

func wordsFrom(names map[string]string) func(string) string {
	return func(value string) string {
		if name, has := names[value]; has {
			return name
		}
		return value
	}
}
