package equipment

// The moves of our own annealer. Besides a whole step, they take just the share that fills a
// machine or frees one, and the groups of steps that must go together before anything is saved:
// a part's visit, a stretch of its routing, or all the work of a small slot.

// How often each move is proposed, as running totals out of 100. The rest empty a slot.
const (
	shiftsUpTo    = 40
	swapsUpTo     = 58
	visitsUpTo    = 76
	stretchesUpTo = 98
)

const (
	// mostPiecesToEmpty keeps the emptying of a slot a cheap move.
	mostPiecesToEmpty = 16

	// A move makes no piece smaller than smallestPiece, and leaves none smaller than smallestRest.
	smallestPiece = 1e-3
	smallestRest  = 1e-6
)

// propose makes a random change.
func (a *annealer) propose() {
	a.cursor = (a.cursor + a.rng.Below(2)) % len(a.steps) // in order, which suits the processor's cache
	s := a.cursor
	from := a.rng.Below(len(a.p.pieces[s]))
	x := a.p.pieces[s][from]
	to := a.someTarget(s, a.someCell(s))
	source, target := a.p.placeOf(s, x), a.p.placeOf(s, to)
	job := a.steps[s].job
	switch roll := a.rng.Below(100); {
	case roll < shiftsUpTo:
		to.share = a.someShare(s, x, to)
		a.p.transfer(s, from, to)
	case roll < swapsUpTo:
		to.share = x.share
		a.p.transfer(s, from, to)
		a.sendOneBack(target, source)
	case roll < visitsUpTo:
		for step := a.first[job]; step < a.first[job+1]; step++ {
			a.redirect(step, source, target)
		}
	case roll < stretchesUpTo && a.cells > 1:
		a.moveStretch(s)
	default:
		a.emptySlot(source, target)
	}
}

// someCell is mostly that of the step or of a neighbour, and otherwise any.
func (a *annealer) someCell(s int) int32 {
	near := s - 1 + a.rng.Below(3)
	if near >= 0 && near < len(a.steps) && a.rng.Below(3) > 0 {
		return a.p.pieces[near][0].cell
	}
	return int32(a.rng.Below(a.cells))
}

// someChoice favours the cheap ones, by taking the lower of two ranks.
func (a *annealer) someChoice(s int) int32 {
	ranked := a.ranked[s]
	if len(ranked) == 1 {
		return 0
	}
	even := a.rng.Below(len(ranked))
	skewed := a.rng.Below(1 + a.rng.Below(3*len(ranked)))
	return ranked[min(even, skewed)]
}

// someTarget picks a choice for a step in a cell, and prefers a slot that has a machine.
func (a *annealer) someTarget(s int, cell int32) piece {
	const draws = 3
	to := piece{cell: cell}
	for range draws {
		to.choice = a.someChoice(s)
		if a.p.inUse(a.p.placeOf(s, to)) {
			break
		}
	}
	return to
}

// someShare is all of a piece, or what frees the last machine of its slot, or what fills
// the last one of the target, or now and then one more.
func (a *annealer) someShare(s int, from, to piece) float64 {
	if a.whole {
		return from.share
	}
	source, target := &a.steps[s].choices[from.choice], &a.steps[s].choices[to.choice]
	share := from.share
	switch roll := a.rng.Below(4); {
	case roll == 0 && source.Need > 0:
		share = (1 - a.p.spare(a.p.placeOf(s, from))) / source.Need
	case roll == 1 && target.Need > 0:
		room := a.p.spare(a.p.placeOf(s, to))
		if a.rng.Below(4) == 0 {
			room++
		}
		share = room / target.Need
	}
	if share < smallestPiece || share > from.share-smallestRest {
		return from.share
	}
	return share
}

// sendOneBack completes a swap: some step of one slot goes to the other, or to any type in its cell.
func (a *annealer) sendOneBack(from, to place) {
	steps := a.p.slots.get(from).steps
	if len(steps) == 0 {
		return
	}
	other := int(steps[a.rng.Below(len(steps))])
	if a.rng.Below(2) == 0 {
		to.t = none
	}
	a.redirect(other, from, to)
}

// moveStretch sends a part to some cell: all of it, or its steps from this one on, or up to this one.
func (a *annealer) moveStretch(s int) {
	job := a.steps[s].job
	first, end := a.first[job], a.first[job+1]
	switch a.rng.Below(4) {
	case 0:
		first = s
	case 1:
		end = s + 1
	}
	to := place{a.rng.Below(a.cells), none}
	for step := first; step < end; step++ {
		a.redirect(step, a.p.placeOf(step, a.p.pieces[step][0]), to)
	}
}

// emptySlot moves all of a small slot's work: to one other slot, or each piece where it fits.
func (a *annealer) emptySlot(from, to place) {
	var steps [mostPiecesToEmpty]int32 // a copy, since an emptied slot may be used again
	count := copy(steps[:], a.p.slots.get(from).steps)
	scatter := a.rng.Below(2) == 0
	for _, s := range steps[:count] {
		if scatter {
			to = place{int(a.someCell(int(s))), none}
		}
		a.redirect(int(s), from, to)
	}
}

// redirect moves a step's piece, if it has one there, from one slot to another. Where the type
// is none or cannot do the step, it takes the cheapest of which the cell has a machine.
func (a *annealer) redirect(s int, from, to place) {
	i := a.p.pieceAt(s, from)
	if i == none {
		return
	}
	moved := a.p.pieces[s][i]
	moved.cell = int32(to.cell)
	if k := a.choiceOf(s, to.t); k != none {
		moved.choice = int32(k)
	} else {
		for _, k := range a.ranked[s] {
			if other := (place{to.cell, a.steps[s].choices[k].Type}); other != from && a.p.inUse(other) {
				moved.choice = k
				break
			}
		}
	}
	a.p.transfer(s, i, moved)
}
