package design

import "encoding/json"

// Placement is the box of one machine: its centre and its whole extents, in metres.
type Placement struct {
	Machine string  `json:"machine"`
	Cell    string  `json:"cell"`
	Layer   int     `json:"layer"` // 1 is the floor
	X       float64 `json:"x"`
	Y       float64 `json:"y"`
	Z       float64 `json:"z"`
	DX      float64 `json:"dx"`
	DY      float64 `json:"dy"`
	DZ      float64 `json:"dz"`

	// The rest is for a machine in a building, where Machine names its type and Copy counts from 1.
	Copy      int  `json:"copy,omitempty"`
	Rotation  int  `json:"rotation,omitempty"`  // 0, 90, 180 or 270 degrees; at 0 and 180 its length lies along x
	Relocated bool `json:"relocated,omitempty"` // set by the evaluator
}

// Rotations are those that a machine in a building may have.
var Rotations = []int{0, 90, 180, 270}

// Which returns the machine that stands here.
func (p Placement) Which() Machine { return Machine{Type: p.Machine, Copy: p.Copy} }

// MarshalJSON writes rotation and relocated for every machine in a building, and for no other.
func (p Placement) MarshalJSON() ([]byte, error) {
	type fields Placement // without this method
	if p.Copy == 0 {
		return json.Marshal(fields(p))
	}
	return json.Marshal(struct {
		fields
		Rotation  int  `json:"rotation"`
		Relocated bool `json:"relocated"`
	}{fields(p), p.Rotation, p.Relocated})
}
