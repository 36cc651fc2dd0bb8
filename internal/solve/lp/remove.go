package lp

import "slices"

// Remove deletes the marked columns, which must not be [Simplex.Basic], and the
// marked rows, which must not be [Simplex.Binding]. The rest keep their order.
// Either list of marks may be nil.
func (s *Simplex) Remove(columns, rows []bool) {
	goneVariables := make([]bool, len(s.vars))
	gonePositions := make([]bool, len(s.basis))
	for j, marked := range columns {
		goneVariables[s.columns[j]] = marked
	}
	for i, marked := range rows {
		if marked {
			goneVariables[s.rows[i]] = true
			gonePositions[s.position[s.rows[i]]] = true
		}
	}
	s.columns = Without(s.columns, columns)
	s.rows = Without(s.rows, rows)
	s.basis = Without(s.basis, gonePositions)
	s.removeVariables(goneVariables)
	if slices.Contains(rows, true) {
		s.removeRows(rows, gonePositions)
	}
}

func (s *Simplex) removeVariables(gone []bool) {
	s.vars = Without(s.vars, gone)
	s.x = Without(s.x, gone)
	newVariable := renumbering(gone)
	for _, list := range [][]int{s.columns, s.rows, s.basis} {
		for k, v := range list {
			list[k] = newVariable[v]
		}
	}
	s.position = slices.Repeat([]int{nonbasic}, len(s.vars))
	for p, v := range s.basis {
		s.position[v] = p
	}
}

// removeRows needs no pivot: the inverse loses each row with the position of its basic logical variable.
func (s *Simplex) removeRows(rows, positions []bool) {
	s.inverse = Without(s.inverse, positions)
	for p := range s.inverse {
		s.inverse[p] = Without(s.inverse[p], rows)
	}
	newRow := renumbering(rows)
	for v := range s.vars {
		terms := make([]Term, 0, len(s.vars[v].terms)) // a clone may share the old ones
		for _, t := range s.vars[v].terms {
			if !rows[t.Index] {
				terms = append(terms, Term{newRow[t.Index], t.Value})
			}
		}
		s.vars[v].terms = terms
	}
}

// Without removes the marked elements in place, as [Simplex.Remove] does.
func Without[T any](list []T, marked []bool) []T {
	kept := list[:0]
	for k, element := range list {
		if marked == nil || !marked[k] {
			kept = append(kept, element)
		}
	}
	clear(list[len(kept):])
	return kept
}

// renumbering gives each element that stays its new index.
func renumbering(gone []bool) []int {
	index := make([]int, len(gone))
	next := 0
	for k := range gone {
		index[k] = next
		if !gone[k] {
			next++
		}
	}
	return index
}
