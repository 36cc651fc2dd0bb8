package floor

import (
	"maps"

	"github.com/cellwright/cellwright/internal/design"
)

// todayShop is what every plan is set against.
type todayShop struct {
	design.Design
	// outlay is what the shop must spend on capacity even if nothing moves.
	outlay float64
}

// todayCells returns the cells table as a design or, if there is none, the cells of the positions table.
func (in *instance) todayCells() design.Design {
	if today, known := design.Today(in.plant); known {
		return in.adapt(today)
	}
	return in.adapt(design.FromHoldings(holdingsOf(in.today)))
}

func (in *instance) findTodayShop() todayShop {
	return todayShop{Design: in.todayCells()}
}

// isToday reports whether a design says no more than today's shop does.
func (in *instance) isToday(d design.Design) bool {
	switch {
	case len(d.Assignments) > 0 || hasPositions(d):
		return false
	case len(d.Cells) == 0:
		return true
	default:
		return maps.Equal(placesOf(in.standing(in.adapt(d))), placesOf(in.standing(in.todayShop().Design)))
	}
}

// countToday measures today's shop. It returns nil if some machine has no position, or no path.
func (in *instance) countToday() *tally {
	if len(in.today) == 0 {
		return nil
	}
	d := in.todayShop().Design
	var unplaced []string
	d.Placements, unplaced = in.seat(d, nil)
	if len(unplaced) > 0 {
		return nil
	}
	counted, err := in.count(d)
	if err != nil {
		return nil
	}
	counted.outlay = in.todayShop().outlay
	return counted
}
