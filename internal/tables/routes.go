package tables

import (
	"regexp"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// joints are what may stand between the machines of a route. The last two also
// occur inside names, so they must prove themselves.
var joints = []*regexp.Regexp{
	regexp.MustCompile(`\s*(?:[-=]*>|→)\s*`), regexp.MustCompile(`\s*[,;|\n]\s*`), regexp.MustCompile(`\s+[-–]\s+`),
	regexp.MustCompile(`[-–]`), regexp.MustCompile(`\s+`),
}

const sureJoints = 3

// routeReader reads routes that stand in one cell. One kind of joint holds for the whole column.
func (r *routingReader) routeReader() func(*draft, sheet.Row) {
	column := r.column("route")
	joint := r.chooseJoint(column)
	if joint == nil {
		return func(*draft, sheet.Row) {}
	}
	routes := make(map[int][]string, len(r.body))
	linked := map[string]bool{} // the machines of routes with several steps
	for _, row := range r.body {
		routes[row.Number] = splitRoute(joint, row.Cell(column))
		for _, name := range routes[row.Number] {
			linked[name] = linked[name] || len(routes[row.Number]) > 1
		}
	}
	return func(d *draft, row sheet.Row) {
		route := routes[row.Number]
		var steps []plant.Step
		for i, name := range route {
			if name == "" || joinedOtherwise(name, linked) {
				r.fault(row, column, "put one > between each machine and the next", "cannot tell the machines in %.60q", row.Cell(column))
				return
			}
			cell := sheet.Row{Number: row.Number, Cells: append(make([]string, column), name)}
			steps = append(steps, plant.Step{Number: float64(i + 1), Machine: r.requiredName(cell, column)})
		}
		switch {
		case len(steps) == 0:
			r.skip(row, "no route")
		case d.steps == nil:
			d.steps = steps
		case slices.Equal(d.steps, steps):
			r.skip(row, "the same route again")
		default:
			r.refuse(d, row, column, "keep one of them, or choose with --where HEADING=VALUE", "has another route in row %d", d.first.Number)
		}
	}
}

func splitRoute(joint *regexp.Regexp, route string) []string {
	if route == "" {
		return nil
	}
	var names []string
	if joint != joints[0] || strings.ContainsAny(route, "-=→") {
		names = joint.Split(route, -1)
	} else {
		names = strings.Split(route, ">") // the usual case, without the cost of a pattern
	}
	for i, name := range names {
		names[i] = strings.TrimSpace(name)
	}
	return names
}

// joinedOtherwise reports whether a name is itself a route of known machines.
func joinedOtherwise(name string, linked map[string]bool) bool {
	return strings.ContainsAny(name, ",;|-– ") && slices.ContainsFunc(joints, func(joint *regexp.Regexp) bool {
		names := joint.Split(name, -1)
		return len(names) > 1 && !slices.ContainsFunc(names, func(name string) bool { return !linked[name] })
	})
}

// chooseJoint returns nil after a fault.
func (r *routingReader) chooseJoint(column int) *regexp.Regexp {
	var plausible []*regexp.Regexp
	example := -1
	for k, joint := range joints {
		at := slices.IndexFunc(r.body, func(row sheet.Row) bool { return joint.MatchString(row.Cell(column)) })
		if at < 0 {
			continue
		}
		if k < sureJoints {
			return joint
		}
		// Cutting LATHE-1 or Lathe 1 in two leaves a number among words.
		numbers, others := false, false
		for _, row := range r.body {
			for _, name := range splitRoute(joint, row.Cell(column)) {
				isNumber := strings.Trim(name, "0123456789") == ""
				numbers, others = numbers || isNumber, others || !isNumber
			}
		}
		if example = at; numbers != others {
			plausible = append(plausible, joint)
		}
	}
	switch {
	case example < 0:
		return joints[0]
	case len(plausible) == 1:
		return plausible[0]
	default:
		r.fault(r.body[example], column, "put > between the machines, or give each step a row",
			"cannot tell where one machine's name ends in %.60q", r.body[example].Cell(column))
		return nil
	}
}
