package drawing

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/tables/cad"
)

// A few nested blocks can stand for billions of shapes. These limits keep any drawing within a few seconds.
const (
	deepestBlock = 32
	mostSteps    = 10_000_000 // entities visited, and points worked out
	mostPoints   = 2_000_000  // that are kept
	mostShapes   = 50_000
	mostLabels   = 100_000
	// farthest, in any unit, is beyond all maps.
	farthest = 1e12
)

// shape is an outline or a line of the drawing, or the box around a block that is one thing.
type shape struct {
	role   string
	layer  string
	order  int // among the shapes and the labels, as the file has them
	points []site.Point
	bounds site.Rect
	closed bool
	curved bool
	width  float64

	// insert is the innermost one that places the shape, and nil if none does.
	insert *cad.Entity
	// isSymbol says that the shape is the box around that insert's block, with its first edge along the block's x.
	isSymbol bool
	centre   site.Point // of a symbol; the middle of its corners would be off by a rounding
	labels   []label    // those that name it, the likeliest first
}

// label is one line of text.
type label struct {
	text  string
	role  string // of its layer
	order int
	at    site.Point
}

// survey collects what the layers hold, through all blocks.
type survey struct {
	roles     *roles
	tolerance float64
	remarks   *remarks

	shapes      []*shape
	labels      []label
	hasShapes   map[string]bool // for each layer that holds anything: more than texts?
	metreLength float64         // of the insert of [MetreBlock], if there is one
	origin      string

	symbols map[*cad.Block]*symbol
	steps   int
	points  int
}

func newSurvey(roles *roles, tolerance float64, remarks *remarks) *survey {
	return &survey{roles: roles, tolerance: tolerance, remarks: remarks, hasShapes: map[string]bool{}, symbols: map[*cad.Block]*symbol{}}
}

// setting is where some entities stand: in the model space, or in an insert.
type setting struct {
	toMetres cad.Transform
	layer    string // what layer 0 stands for
	insert   *cad.Entity
	depth    int
}

func (in setting) layerOf(e *cad.Entity) string {
	if e.Layer == "0" {
		return in.layer
	}
	return e.Layer
}

func (in setting) enter(insert *cad.Entity, column, row int) setting {
	return setting{toMetres: insert.Instance(column, row).Then(in.toMetres), layer: in.layerOf(insert), insert: insert, depth: in.depth + 1}
}

func (s *survey) visitAll(file *cad.File, metres float64) error {
	return s.walk(file.Entities, setting{toMetres: cad.Scaling(metres, metres), layer: "0"}, s.visit)
}

// visitor is told of an entity. For each instance of an insert it gets the setting within the
// block, and says whether to go in.
type visitor func(e *cad.Entity, in setting) (enters bool, err error)

func (s *survey) walk(entities []cad.Entity, in setting, visit visitor) error {
	if in.depth > deepestBlock {
		return fault.New("the block %q is within itself, or more than %d others", in.insert.Block.Name, deepestBlock).Fix("run AUDIT in CAD, or explode the block")
	}
	for i := range entities {
		e := &entities[i]
		if e.Kind != cad.Insert {
			if _, err := s.step(e, in, visit); err != nil {
				return err
			}
			continue
		}
		for member := range e.Array.Columns * e.Array.Rows {
			within := in.enter(e, member%e.Array.Columns, member/e.Array.Columns)
			enters, err := s.step(e, within, visit)
			if enters && err == nil {
				err = s.walk(e.Block.Entities, within, visit)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *survey) step(e *cad.Entity, in setting, visit visitor) (enters bool, err error) {
	s.steps++
	if s.steps > mostSteps || s.points > mostPoints || len(s.shapes) > mostShapes || len(s.labels) > mostLabels {
		return false, tooDetailed()
	}
	return visit(e, in)
}

func tooDetailed() error {
	return fault.New("the drawing has far more shapes than a floor plan needs").Fix(cad.Slim)
}

// flatten returns the points of a path.
func (s *survey) flatten(e *cad.Entity, in setting, tolerance float64) ([]site.Point, error) {
	const mostArcs = 500 // each of which may take a thousand points or more
	if len(e.Vertices) > mostArcs && e.IsCurved() {
		const manyArcs = 100
		tolerance *= manyArcs
		if len(e.Vertices) > manyArcs*mostArcs {
			return nil, tooDetailed()
		}
	}
	points := e.Points(in.toMetres, tolerance)
	s.steps += len(points)
	return points, checkReach(e, points)
}

func checkReach(e *cad.Entity, points []site.Point) error {
	for _, p := range points {
		if !(math.Abs(p.X) < farthest && math.Abs(p.Y) < farthest) { // or it is no number
			return fault.New("the %s at line %d lies beyond any building", e.Type, e.Line).Fix("erase it in CAD")
		}
	}
	return nil
}

func (s *survey) visit(e *cad.Entity, in setting) (enters bool, err error) {
	layer := in.layerOf(e)
	role := s.roles.of(layer)
	if e.Kind == cad.Insert {
		return s.visitInsert(e, in, role)
	}
	s.hasShapes[layer] = s.hasShapes[layer] || e.Kind != cad.Text
	switch {
	case e.Kind == cad.Text && role != Ignore:
		s.addLabels(e.Text, role, e.Transform.Then(in.toMetres).Origin)
	case !isShape(role):
	case e.Kind == cad.Unread:
		s.remarks.add("these were not read, and count only if they also have an outline of lines and arcs: %s", fmt.Sprintf("%s on layer %s", e.Type, layer))
	case len(e.Vertices) > 1:
		points, err := s.flatten(e, in, s.tolerance)
		if err != nil {
			return false, err
		}
		width := e.Width * in.toMetres.Scale()
		if !(width < farthest) {
			return false, tooDetailed()
		}
		s.add(&shape{role: role, layer: layer, points: points, closed: e.Closed, curved: e.IsCurved(), width: width, insert: in.insert})
	}
	return false, nil
}

func (s *survey) add(sh *shape) {
	sh.order = len(s.shapes) + len(s.labels)
	for i, p := range sh.points {
		sh.points[i] = site.Point{X: tidy(p.X), Y: tidy(p.Y)}
	}
	sh.bounds = boundsOf(sh.points)
	s.shapes = append(s.shapes, sh)
	s.points += len(sh.points)
}

func (s *survey) addLabels(text, role string, at site.Point) {
	for line := range strings.SplitSeq(text, "\n") {
		if strings.TrimSpace(line) != "" {
			s.labels = append(s.labels, label{text: line, role: role, order: len(s.shapes) + len(s.labels), at: at})
		}
	}
}

func (s *survey) visitInsert(e *cad.Entity, within setting, role string) (enters bool, err error) {
	switch {
	case strings.EqualFold(e.Block.Name, MetreBlock):
		s.metreLength = within.toMetres.Scale()
		s.origin = attribute(e, OriginTag)
		return false, nil
	case e.Block.External:
		s.remarks.add("these references to other files were not read: %s; bind them in CAD", e.Block.Name)
		return false, nil
	case role == Ignore && within.layer != "0":
		return false, nil
	}
	role, layer := s.symbolRole(e, within.layer)
	if role == "" {
		return true, nil
	}
	s.hasShapes[layer] = true
	return false, s.addSymbol(e, within, role, layer)
}

func (s *survey) bounds() site.Rect {
	bounds := site.Nothing
	for _, sh := range s.shapes {
		bounds = bounds.Union(sh.bounds)
	}
	return bounds
}

func boundsOf(points []site.Point) site.Rect {
	bounds := site.Nothing
	for _, p := range points {
		bounds = bounds.Union(site.Between(p, p))
	}
	return bounds
}

// where names a shape in a warning.
func (sh *shape) where() string {
	centre := sh.bounds.Centre()
	return fmt.Sprintf("%s at (%.1f, %.1f)", sh.layer, centre.X, centre.Y)
}

// shapesOf returns the shapes that have a role.
func (s *survey) shapesOf(role string) []*shape {
	return slices.DeleteFunc(slices.Clone(s.shapes), func(sh *shape) bool { return sh.role != role })
}

// isOneThing reports whether a block of this role is a single machine or dock, however it is drawn.
func isOneThing(role string) bool { return role == Machine || role == plant.Dock }
