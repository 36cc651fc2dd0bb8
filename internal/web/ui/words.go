package ui

// The use cases and the report write for a terminal, where a setting is a flag and a remedy may be a command.
// This file puts that in the words of the pages.

import (
	"regexp"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
)

// pagesForCommands say where a page does what a command does. The longer commands come first.
var pagesForCommands = []struct{ command, page string }{
	{"runs resume", "“Search on”, on the run's page,"},
	{"runs cancel", "“Cancel” on its page"},
	{"runs", "the page Runs"},
	{"simulations", "the page Runs"},
	{"design save", "“Save a copy”, under Versions,"},
	{"phases", "the page Phases"},
	{"plants", "the page Plants"},
	{"log", "the plant's page"},
	{"plant", "the page Revisions"},
	{"import", "an upload"},
	{"solve", "a new run"},
}

var (
	commandPattern = regexp.MustCompile("`cellwright ([^`]*)`")
	flagPattern    = regexp.MustCompile(`(^|[ (])--([a-z][a-z-]*[a-z])(?:[ =](\d[\d.,]*\d|\d|true|false|[A-Z]{3})\b)?`)
	problemPattern = regexp.MustCompile(`--problem ([a-z]+)`)
	plainStart     = regexp.MustCompile(`^[a-z][a-z']*[ ,:]`)
)

// withoutCommands names settings by their labels, and commands by their pages.
func withoutCommands(text string) string {
	text = commandPattern.ReplaceAllStringFunc(text, func(quoted string) string {
		words := commandPattern.FindStringSubmatch(quoted)[1] + " "
		for _, known := range pagesForCommands {
			if strings.HasPrefix(words, known.command+" ") {
				return known.page
			}
		}
		return quoted
	})
	text = problemPattern.ReplaceAllStringFunc(text, func(whole string) string {
		if named := studyOf(problemPattern.FindStringSubmatch(whole)[1]); named.Question != "" {
			return "“" + named.Title + "”"
		}
		return whole
	})
	text = flagPattern.ReplaceAllStringFunc(text, func(whole string) string {
		parts := flagPattern.FindStringSubmatch(whole)
		before, name, value := parts[1], parts[2], parts[3]
		setting, known := settings[name]
		switch {
		case !known:
			return whole
		case value == "":
			return before + "“" + setting.label + "”"
		default:
			return before + "“" + setting.label + ": " + value + "”"
		}
	})
	return plant.Printable(text)
}

// inWords makes a sentence of a message. It leaves a reference at its start as it is written.
func inWords(message string) string {
	if message == "" {
		return ""
	}
	sentence := strings.TrimSuffix(withoutCommands(message), ".") + "."
	if plainStart.MatchString(sentence) {
		return strings.ToUpper(sentence[:1]) + sentence[1:]
	}
	return sentence
}

// inLines makes a user's text harmless, and keeps its line breaks.
func inLines(text string) string {
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, plant.Printable(strings.TrimRight(line, "\r\n")))
	}
	return strings.Join(lines, "\n")
}

var notLetters = regexp.MustCompile(`[^a-z]+`)

// anchor is the id of the section of a title.
func anchor(title string) string { return notLetters.ReplaceAllString(strings.ToLower(title), "-") }
