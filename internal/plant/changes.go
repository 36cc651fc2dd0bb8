package plant

import "iter"

// Entry is the rows of a table that are replaced, stored and compared as one,
// from First up to but without End. A machine's seats are one entry.
type Entry struct{ First, End int }

// Len counts the rows. It is 0 for an entry that a plant lacks.
func (e Entry) Len() int { return e.End - e.First }

// Rows yields the index of each row.
func (e Entry) Rows() iter.Seq[int] {
	return func(yield func(int) bool) {
		for row := e.First; row < e.End; row++ {
			if !yield(row) {
				return
			}
		}
	}
}

// EntryKey is the part of a row's key that identifies its entry.
func (t Table) EntryKey(p *Plant, row int) Key {
	key := t.Key(p, row)
	if t.EntryKeys < t.Keys {
		clear(key[t.EntryKeys:])
	}
	return key
}

// entryAt returns the entry that begins with a row.
func (t Table) entryAt(p *Plant, first int) Entry {
	end := first + 1
	if t.EntryKeys < t.Keys {
		key := t.EntryKey(p, first)
		for end < t.Len(p) && t.EntryKey(p, end) == key {
			end++
		}
	}
	return Entry{first, end}
}

// Join yields each entry that a or b has, in key order, and an empty one on the
// side that lacks it.
func (t Table) Join(a, b *Plant) iter.Seq2[Entry, Entry] {
	return func(yield func(Entry, Entry) bool) {
		nextA, endA := 0, t.Len(a)
		nextB, endB := 0, t.Len(b)
		for nextA < endA || nextB < endB {
			var order int
			switch {
			case nextB == endB:
				order = -1
			case nextA == endA:
				order = 1
			default:
				order = t.EntryKey(a, nextA).Compare(t.EntryKey(b, nextB))
			}
			var inA, inB Entry
			if order <= 0 {
				inA = t.entryAt(a, nextA)
				nextA = inA.End
			}
			if order >= 0 {
				inB = t.entryAt(b, nextB)
				nextB = inB.End
			}
			if !yield(inA, inB) {
				return
			}
		}
	}
}

// SameEntry reports whether an entry of a and one of b hold the same rows.
func (t Table) SameEntry(a *Plant, inA Entry, b *Plant, inB Entry) bool {
	if inA.Len() != inB.Len() {
		return false
	}
	for offset := range inA.Len() {
		if !t.Equal(a, inA.First+offset, b, inB.First+offset) {
			return false
		}
	}
	return true
}

// Change counts the entries in which one table differs between two plants. A
// part's routing is one entry, and so are a machine's seats.
type Change struct {
	Table   string `json:"table"`
	Added   int    `json:"added"`
	Changed int    `json:"changed"`
	Removed int    `json:"removed"`
}

// Changes lists the tables that differ.
func Changes(before, after *Plant) []Change {
	changes := []Change{}
	for _, table := range Tables {
		change := Change{Table: table.Name}
		for was, is := range table.Join(before, after) {
			switch {
			case was.Len() == 0:
				change.Added++
			case is.Len() == 0:
				change.Removed++
			case !table.SameEntry(before, was, after, is):
				change.Changed++
			}
		}
		if change != (Change{Table: table.Name}) {
			changes = append(changes, change)
		}
	}
	return changes
}

// Entries counts the table's entries in a plant.
func (t Table) Entries(p *Plant) int {
	count := 0
	for range t.Join(p, &Plant{}) {
		count++
	}
	return count
}
