// Package catalog is the one list of problems. Each problem lists its own
// algorithms, and nothing outside this package names either.
package catalog

import (
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/equipment"
	"github.com/cellwright/cellwright/internal/solve/floor"
	"github.com/cellwright/cellwright/internal/solve/flowline"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/internal/solve/layout"
	"github.com/cellwright/cellwright/internal/solve/redesign"
	"github.com/cellwright/cellwright/internal/solve/traffic"
)

// Problems lists what cellwright solves. The first is the default.
var Problems = []*solve.Problem{traffic.Problem, grouping.Problem, flowline.Problem, equipment.Problem, layout.Problem, redesign.Problem, floor.Problem}

// Find looks a problem up by name.
func Find(name string) (*solve.Problem, error) {
	names := make([]string, len(Problems))
	for i, problem := range Problems {
		if problem.Name == name {
			return problem, nil
		}
		names[i] = problem.Name
	}
	return nil, fault.Usage("there is no problem %q", name).Fix("choose one of %s", strings.Join(names, ", "))
}
