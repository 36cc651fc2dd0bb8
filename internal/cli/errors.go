package cli

import (
	"fmt"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/plant"
)

// printError prints each of the errors that err joins, with its remedy. Under --json it prints one line.
func (c *console) printError(err error) {
	failure := app.FailureOf(err)
	if c.json {
		if line, err := safeJSON(failure, ""); err == nil {
			fmt.Fprintln(c.log, line)
			return
		}
	}
	for _, each := range failure.All {
		prefix := "error: "
		for line := range strings.SplitSeq(each.Error, "\n") {
			fmt.Fprintln(c.log, prefix+plant.Printable(strings.TrimSpace(line)))
			prefix = strings.Repeat(" ", len(prefix))
		}
		if each.Remedy != "" {
			c.notef("  fix: %s", each.Remedy)
		}
	}
}
