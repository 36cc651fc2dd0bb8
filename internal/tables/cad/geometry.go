package cad

import "math"

// Transform is an affine map, given by what becomes of the origin and of one step along each axis.
type Transform struct{ Origin, X, Y Point }

// Identity changes nothing.
var Identity = Scaling(1, 1)

// Scaling stretches along each axis, and mirrors where a factor is negative.
func Scaling(x, y float64) Transform { return Transform{X: Point{X: x}, Y: Point{Y: y}} }

func shift(to Point) Transform {
	t := Identity
	t.Origin = to
	return t
}

// turn rotates anticlockwise. Quarter turns are exact, so that what is square stays so.
func turn(degrees float64) Transform {
	sin, cos := math.Sincos(radians(degrees))
	if math.Mod(degrees, 90) == 0 {
		sin = math.Round(sin)
		cos = math.Round(cos)
	}
	return Transform{X: Point{X: cos, Y: sin}, Y: Point{X: -sin, Y: cos}}
}

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

// Apply maps a point.
func (t Transform) Apply(p Point) Point {
	step := t.direction(p)
	return Point{X: t.Origin.X + step.X, Y: t.Origin.Y + step.Y}
}

func (t Transform) direction(p Point) Point {
	return Point{X: t.X.X*p.X + t.Y.X*p.Y, Y: t.X.Y*p.X + t.Y.Y*p.Y}
}

// Then is this transform, followed by another.
func (t Transform) Then(outer Transform) Transform {
	return Transform{Origin: outer.Apply(t.Origin), X: outer.direction(t.X), Y: outer.direction(t.Y)}
}

// Scale is the longer of what the two steps become.
func (t Transform) Scale() float64 { return max(math.Hypot(t.X.X, t.X.Y), math.Hypot(t.Y.X, t.Y.Y)) }

// An arc is drawn with chords of at most an eighth of a circle, however small it is. With the most
// chords, a circle of 150 m radius still keeps within a twentieth of a millimetre.
const (
	widestChord = math.Pi / 4
	mostChords  = 4096
)

// straightBulge is a bend of under a micrometre in a kilometre.
const straightBulge = 1e-9

// Points returns a path after a transform, with chords for its arcs that stray from them by about the
// tolerance at most. The first point of a closed path is not repeated at its end.
func (e *Entity) Points(outer Transform, tolerance float64) []Point {
	t := e.Transform.Then(outer)
	points := make([]Point, 0, len(e.Vertices))
	for i, vertex := range e.Vertices {
		points = append(points, vertex.Point)
		leadsOn := e.Closed || i+1 < len(e.Vertices)
		if leadsOn && math.Abs(vertex.Bulge) > straightBulge {
			points = appendArc(points, vertex, e.Vertices[(i+1)%len(e.Vertices)].Point, tolerance/t.Scale())
		}
	}
	for i := range points {
		points[i] = t.Apply(points[i])
	}
	return points
}

// IsCurved reports whether a path has an arc in it.
func (e *Entity) IsCurved() bool {
	for _, vertex := range e.Vertices {
		if math.Abs(vertex.Bulge) > straightBulge {
			return true
		}
	}
	return false
}

// appendArc adds the points between the two ends of an arc.
func appendArc(points []Point, from Vertex, to Point, tolerance float64) []Point {
	sweep := 4 * math.Atan(from.Bulge)
	// The centre lies square off the middle of the chord, by this share of its length.
	offset := (1/from.Bulge - from.Bulge) / 4
	centre := Point{X: (from.X+to.X)/2 - offset*(to.Y-from.Y), Y: (from.Y+to.Y)/2 + offset*(to.X-from.X)}
	radius := math.Hypot(from.X-centre.X, from.Y-centre.Y)
	start := math.Atan2(from.Y-centre.Y, from.X-centre.X)
	step := widestChord
	if tolerance < radius {
		step = min(step, 2*math.Acos(1-tolerance/radius))
	}
	chords := math.Ceil(math.Abs(sweep) / max(step, 2*math.Pi/mostChords))
	for k := 1.0; k < chords; k++ {
		sin, cos := math.Sincos(start + sweep*k/chords)
		points = append(points, Point{X: centre.X + radius*cos, Y: centre.Y + radius*sin})
	}
	return points
}

// unitArc returns the vertices of an arc of the circle of radius 1, anticlockwise between two angles
// in radians. Where those are the same it is the whole circle, which is closed.
func unitArc(from, to float64) (vertices []Vertex, closed bool) {
	const (
		quarters  = 4
		sameAngle = 1e-6 // files round 2π
	)
	sweep := math.Mod(to-from, 2*math.Pi)
	if sweep < 0 {
		sweep += 2 * math.Pi
	}
	closed = sweep < sameAngle || sweep > 2*math.Pi-sameAngle
	if closed {
		sweep = 2 * math.Pi
	}
	for k := range quarters + 1 {
		sin, cos := math.Sincos(from + sweep*float64(k)/quarters)
		vertices = append(vertices, Vertex{Point: Point{X: cos, Y: sin}, Bulge: math.Tan(sweep / quarters / 4)})
	}
	if closed {
		return vertices[:quarters], true
	}
	return vertices, false
}
