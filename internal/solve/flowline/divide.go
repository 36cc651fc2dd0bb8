package flowline

// The dissertation's families know no limit on a line. One that is too long, in operations or in
// machines, is divided here by best fit: the longest routes first, each joins the line that already
// holds most of its sequence, if that is similar enough and stays within the limits, and otherwise
// starts a line. Parts that have one sequence and too much work for one line get parallel lines.
// Each part fits a line of its own, or the run is refused, so this always ends within the limits.
//
// If that makes more lines than --max-cells, the smallest are dealt out to the others, however unlike.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellwright/cellwright/internal/fault"
)

// mostHosts is how many lines a route is tried in. One that fits none of the most similar seldom fits another.
const mostHosts = 8

// formFamilies clusters the routes, and divides the families that are too long.
func (in *instance) formFamilies(routes []*route) ([]family, error) {
	var families, tooLong []family
	for _, f := range in.cluster(routes) {
		if in.fits(f) {
			families = append(families, f)
		} else {
			tooLong = append(tooLong, f)
			families = append(families, in.divide(f)...)
		}
	}
	if in.maxCells > 0 && len(families) > in.maxCells {
		families = in.consolidate(families)
		if len(families) > in.maxCells {
			return nil, in.tooManyLines(tooLong[0], len(families))
		}
	}
	return families, nil
}

// fits reports whether some choice of machines keeps a trimmed family's line within the limits.
func (in *instance) fits(f family) bool {
	if f.sequence == nil || in.maxOperations > 0 && len(f.sequence) > in.maxOperations {
		return false
	}
	return in.maxSize == 0 || in.fewestMachines(f) <= in.maxSize
}

func (in *instance) fewestMachines(f family) int { return follow(in.line(f).smallest()).machines }

func alone(r *route) family { return family{routes: []*route{r}, sequence: r.sequence} }

// checkEachPartFits refuses a part that is too long for a line of its own.
func (in *instance) checkEachPartFits(routes []*route) error {
	for _, r := range routes {
		if in.maxOperations > 0 && len(r.sequence) > in.maxOperations {
			return fault.New("part %s has %d operations, and --max-operations is %d", in.Jobs[r.jobs[0]].Name, len(r.sequence), in.maxOperations).
				Fix("raise --max-operations")
		}
		if in.fits(alone(r)) {
			continue
		}
		for _, j := range r.jobs {
			single := &route{sequence: r.sequence}
			in.addJob(single, j)
			if machines := in.fewestMachines(alone(single)); machines > in.maxSize {
				return fault.New("part %s alone needs a line of %d machines, and --max-cell-size is %d", in.Jobs[j].Name, machines, in.maxSize).
					Fix("raise --max-cell-size, or use --problem equipment, which lets a part pass between cells")
			}
		}
	}
	return nil
}

func (in *instance) divide(f family) (lines []family) {
	var routes []*route
	for _, r := range f.routes {
		routes = append(routes, in.parallelRoutes(r)...)
	}
	slices.SortStableFunc(routes, func(a, b *route) int { return cmp.Compare(len(b.sequence), len(a.sequence)) })
	c := newComparer(len(in.names))
	for _, r := range routes {
		placed := in.place(r, lines, in.similarity, c)
		if !placed {
			lines = append(lines, alone(r))
		}
	}
	return lines
}

// parallelRoutes shares out a route's jobs, so that each share fits a line.
func (in *instance) parallelRoutes(whole *route) (routes []*route) {
	if in.fits(alone(whole)) {
		return []*route{whole}
	}
	filling := &route{sequence: whole.sequence}
	for _, j := range whole.jobs {
		fuller := *filling
		in.addJob(&fuller, j)
		if in.fits(alone(&fuller)) {
			*filling = fuller
			continue
		}
		routes = append(routes, filling)
		filling = &route{sequence: whole.sequence}
		in.addJob(filling, j)
	}
	return append(routes, filling)
}

// place adds a route to the line that holds the most of it and has room, and reports whether there
// was one that holds at least the given share. It replaces that element of lines, and changes no family.
func (in *instance) place(r *route, lines []family, leastShare float64, c *comparer) bool {
	type host struct{ line, added int }
	var hosts []host
	c.set(r.sequence)
	for k, f := range lines {
		common := c.common(f.sequence)
		added := len(r.sequence) - common
		similar := float64(common)/float64(len(r.sequence)) >= leastShare
		if similar && (in.maxOperations == 0 || len(f.sequence)+added <= in.maxOperations) {
			hosts = append(hosts, host{k, added})
		}
	}
	// Of equals the newest comes first, because the older ones are more often full.
	slices.SortFunc(hosts, func(a, b host) int { return cmp.Or(a.added-b.added, b.line-a.line) })
	for _, h := range hosts[:min(len(hosts), mostHosts)] {
		joined := family{routes: append(slices.Clip(lines[h.line].routes), r), sequence: lines[h.line].sequence}
		if h.added > 0 {
			joined.sequence = composite(joined.sequence, r.sequence)
			joined = joined.trimmed()
		}
		if in.fits(joined) {
			lines[h.line] = joined
			return true
		}
	}
	return false
}

// consolidate empties lines into the others, the smallest first, until there are few enough or each has been tried.
func (in *instance) consolidate(lines []family) []family {
	slices.SortStableFunc(lines, func(a, b family) int { return len(b.routes) - len(a.routes) })
	c := newComparer(len(in.names))
	for k := len(lines) - 1; k >= 0 && len(lines) > in.maxCells; k-- {
		others := slices.Concat(lines[:k], lines[k+1:])
		emptied := in.placeAll(lines[k].routes, others, c)
		if emptied {
			lines = others
		}
	}
	return lines
}

func (in *instance) placeAll(routes []*route, lines []family, c *comparer) bool {
	for _, r := range routes {
		placed := in.place(r, lines, 0, c)
		if !placed {
			return false
		}
	}
	return true
}

func (in *instance) tooManyLines(f family, lines int) error {
	var parts []string
	for _, j := range f.jobs() {
		parts = append(parts, in.Jobs[j].Name)
	}
	limit := "--max-operations"
	need := fmt.Sprintf("more than %d operations", in.maxOperations)
	if f.sequence != nil && in.maxSize > 0 && in.fewestMachines(f) > in.maxSize {
		limit = "--max-cell-size"
		need = fmt.Sprintf("%d machines", in.fewestMachines(f))
	}
	return fault.New("the family of %s needs %s in one line; dividing such families gives %d lines, and --max-cells is %d", fault.List(parts), need, lines, in.maxCells).
		Fix("raise %s or --max-cells, or leave --max-cells out", limit)
}
