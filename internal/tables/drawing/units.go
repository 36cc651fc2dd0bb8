package drawing

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables/cad"
)

type unit struct {
	symbol, name string
	metres       float64
	code         int // of the header's $INSUNITS
}

var (
	millimetre = unit{symbol: "mm", name: "millimetres", metres: 0.001, code: 4}
	metre      = unit{symbol: "m", name: "metres", metres: 1, code: 6}

	units = []unit{
		millimetre,
		metre,
		{symbol: "cm", name: "centimetres", metres: 0.01, code: 5},
		{symbol: "dm", name: "decimetres", metres: 0.1, code: 14},
		{symbol: "in", name: "inches", metres: 0.0254, code: 1},
		{symbol: "ft", name: "feet", metres: 0.3048, code: 2},
		{symbol: "yd", name: "yards", metres: 0.9144, code: 10},
		{symbol: "us-ft", name: "US survey feet", metres: 1200.0 / 3937, code: 21},
	}
)

func unitNamed(symbol string) (unit, bool) {
	return findFirst(units, func(u unit) bool { return strings.EqualFold(u.symbol, symbol) })
}

func findFirst[T any](items []T, fits func(T) bool) (item T, found bool) {
	i := slices.IndexFunc(items, fits)
	if i < 0 {
		return item, false
	}
	return items[i], true
}

// The longer side of a believable shop, in metres. CAD templates often state a unit that nobody drew in.
const (
	smallestShop = 3.0
	largestShop  = 2000.0
)

// findUnit returns the metres in one unit of the drawing.
func findUnit(file *cad.File, roles *roles, given string, remarks *remarks) (float64, error) {
	rough, err := roughSurvey(file, roles)
	if err != nil {
		return 0, err
	}
	if rough.metreLength > 0 {
		return 1 / rough.metreLength, nil
	}
	bounds := rough.bounds()
	longest := max(bounds.DX(), bounds.DY())
	if longest <= 0 { // there is nothing to measure
		return 1, nil
	}
	isBelievable := func(u unit) bool { return longest*u.metres >= smallestShop && longest*u.metres <= largestShop }
	sizeIn := func(u unit) string {
		return fmt.Sprintf("%.6g by %.6g m", bounds.DX()*u.metres, bounds.DY()*u.metres)
	}
	if u, isGiven := unitNamed(given); isGiven {
		if !isBelievable(u) {
			remarks.add("--drawing-unit makes the shop %s", sizeIn(u))
		}
		return u.metres, nil
	}
	const remedy = "name its unit, as in --drawing-unit mm; the others are cm, m, in and ft"
	if stated, isStated := findFirst(units, func(u unit) bool { return u.code == file.InsertUnits }); isStated {
		if !isBelievable(stated) {
			return 0, fault.New("the drawing says that it is in %s, which makes the shop %s", stated.name, sizeIn(stated)).Fix(remedy)
		}
		return stated.metres, nil
	}
	likely, found := findFirst([]unit{millimetre, metre}, isBelievable)
	if !found {
		return 0, fault.New("the drawing states no unit, and is %.6g by %.6g units large", bounds.DX(), bounds.DY()).Fix(remedy)
	}
	remarks.add("the drawing states no unit, and was read in %s; --drawing-unit names another", likely.name+", which makes the shop "+sizeIn(likely))
	return likely.metres, nil
}

// roughSurvey finds the shapes in the drawing's own units, and with few chords.
func roughSurvey(file *cad.File, roles *roles) (*survey, error) {
	s := newSurvey(roles, math.Inf(1), &remarks{})
	return s, s.visitAll(file, 1)
}

// tidy rounds away what a change of unit, or a turn, adds to a length in whole micrometres. It leaves other lengths as they are.
func tidy(metres float64) float64 {
	const micrometres, rounding = 1e6, 1e-8
	if rounded := math.Round(metres*micrometres) / micrometres; math.Abs(rounded-metres) < rounding {
		return rounded + 0 // never -0
	}
	return metres
}
