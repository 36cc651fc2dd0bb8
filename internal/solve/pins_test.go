package solve_test

import (
	"slices"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/testutil"
)

func readPins(facets design.Facets, from *design.Design, text string, machines ...string) ([]solve.Pin, error) {
	p := &plant.Plant{}
	for _, name := range machines {
		p.Machines = append(p.Machines, plant.Machine{Name: name})
	}
	p.Sort()
	problem := solve.Problem{Facets: facets}
	return problem.ReadPins(solve.Request{Plant: p, From: from, Params: solve.Params{solve.PinFlag.Name: text}})
}

func TestPinsComeBackAsTheyWereWritten(t *testing.T) {
	names := []string{"SAW", `12" SAW`, "Mill, 5-axis", "A=B", "PRESS#2", "x@y/z", "1..4", `"`}
	for _, placed := range []bool{false, true} {
		var pins []solve.Pin
		for _, machine := range names {
			for _, cell := range names {
				pin := solve.Pin{Machine: machine, Cell: cell}
				if placed {
					pin = solve.Pin{Machine: machine, Cell: cell, Placed: true, X: -0.1, Y: 1.0 / 3, Rotation: 270}
				}
				pins = append(pins, pin)
			}
		}
		read, err := readPins(design.Facets{Building: placed}, nil, solve.FormatPins(pins), names...)
		testutil.Must(t, err)
		if !slices.Equal(read, pins) {
			t.Errorf("%v came back as %v", pins, read)
		}
	}
}

func TestPinsAreLookedUpInTheFromDesign(t *testing.T) {
	from := design.FromHoldings([]design.Holding{{Type: "LATHE", Cell: "A", Count: 2}, {Type: "LATHE", Cell: "B", Count: 1}})
	from.Placements = []design.Placement{{Machine: "LATHE", Copy: 1, Cell: "A", X: 1}, {Machine: "LATHE", Copy: 2, Cell: "B", X: 4, Y: 2.5, Rotation: 90}}
	pins, err := readPins(design.Facets{}, &from, "LATHE, SAW=B", "LATHE", "SAW")
	testutil.Must(t, err)
	if got := solve.FormatPins(pins); got != "LATHE=A,LATHE=A,LATHE=B,SAW=B" {
		t.Errorf("in cells, the pins are %s", got)
	}
	pins, err = readPins(design.Facets{Building: true}, &from, "LATHE#2", "LATHE")
	testutil.Must(t, err)
	if got := solve.FormatPins(pins); got != "LATHE=B@4/2.5/90" {
		t.Errorf("on the floor, the pins are %s", got)
	}
}

func TestMisspeltPinsAreRefused(t *testing.T) {
	for text, phrase := range map[string]string{
		"LASER=A@1/2/0": "no machine of the plant",
		"SAW":           "there is no --from design",
		"SAW=A":         "cannot hold",
		"SAW=A@1/2/45":  "cannot hold",
		"SAW=A@NaN/2/0": "cannot hold",
		"SAW=A@1/2/0,":  "cannot hold",
	} {
		_, err := readPins(design.Facets{Building: true}, nil, text, "SAW")
		testutil.WantError(t, err, phrase)
	}
}
