package drawing

import (
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/tables/cad"
)

// symbol is what a block shows, in its own coordinates.
type symbol struct {
	bounds site.Rect
	texts  []string
}

// nameTags are those of the attributes that name a thing, the likeliest first.
var nameTags = []string{MachineTag, "WORK_CENTRE", "WORK_CENTER", "WORKCENTRE", "WORKCENTER", "DOCK", "NAME", "ID", "TAG", "LABEL", "NUMBER"}

// attribute returns the value under a tag, and nothing if there is no insert or no such tag.
func attribute(insert *cad.Entity, tag string) string {
	if insert == nil {
		return ""
	}
	var value strings.Builder
	for _, a := range insert.Attributes {
		if a.Tag == tag {
			value.WriteString(a.Value)
		}
	}
	return strings.TrimSpace(value.String())
}

func nameAttribute(insert *cad.Entity) string {
	for _, tag := range nameTags {
		if name := attribute(insert, tag); name != "" {
			return name
		}
	}
	return ""
}

// symbolRole tells whether an insert is one machine or one dock, and by which layer. The role is empty
// for any other, such as a group of machines or a whole building, whose content is then read piece by piece.
func (s *survey) symbolRole(insert *cad.Entity, insertLayer string) (role, layer string) {
	s.steps += len(insert.Block.Entities)
	isNamed := nameAttribute(insert) != ""
	var layers []string // of its own shapes
	texts, inserts := 0, 0
	for i := range insert.Block.Entities {
		e := &insert.Block.Entities[i]
		switch {
		case e.Kind == cad.Text:
			texts++
		case e.Kind == cad.Insert && nameAttribute(e) != "":
			return "", ""
		case e.Kind == cad.Insert:
			inserts++
		default:
			layers = append(layers, e.Layer)
		}
	}
	if role := s.roles.of(insertLayer); role != "" {
		isGroup := !isNamed && len(layers) == 0 && inserts > 1
		if isOneThing(role) && !isGroup {
			return role, insertLayer
		}
		return "", ""
	}
	// The insert's layer says nothing, but those within the block may.
	layers = slices.DeleteFunc(layers, func(layer string) bool { return !isShape(s.roles.of(layer)) })
	if len(layers) == 0 || !isNamed && (texts > 1 || inserts > 0) {
		return "", ""
	}
	role = s.roles.of(layers[0])
	if !isOneThing(role) || slices.ContainsFunc(layers, func(layer string) bool { return s.roles.of(layer) != role }) {
		return "", ""
	}
	return role, layers[0]
}

// addSymbol adds the box around a block.
func (s *survey) addSymbol(insert *cad.Entity, within setting, role, layer string) error {
	symbol, err := s.measure(insert, within)
	if err != nil {
		return err
	}
	box := symbol.bounds
	if box == site.Nothing {
		s.remarks.add("these blocks have no lines or arcs, and were not read: %s", insert.Block.Name)
		return nil
	}
	sh := &shape{role: role, layer: layer, closed: true, insert: insert, isSymbol: true, centre: within.toMetres.Apply(box.Centre())}
	for _, corner := range []site.Point{{X: box.X1, Y: box.Y1}, {X: box.X2, Y: box.Y1}, {X: box.X2, Y: box.Y2}, {X: box.X1, Y: box.Y2}} {
		sh.points = append(sh.points, within.toMetres.Apply(corner))
	}
	for _, text := range symbol.texts {
		sh.labels = append(sh.labels, label{text: text, role: role})
	}
	s.add(sh)
	return checkReach(insert, sh.points)
}

// measure finds the box around all of a block that is not on an ignored layer. Each block is measured once.
func (s *survey) measure(insert *cad.Entity, within setting) (*symbol, error) {
	const mostTexts = 8
	if known, found := s.symbols[insert.Block]; found {
		return known, nil
	}
	measured := &symbol{bounds: site.Nothing}
	s.symbols[insert.Block] = measured
	own := setting{toMetres: cad.Identity, layer: within.layer, insert: insert, depth: within.depth}
	return measured, s.walk(insert.Block.Entities, own, func(e *cad.Entity, in setting) (bool, error) {
		switch {
		case s.roles.of(in.layerOf(e)) == Ignore:
			return false, nil
		case e.Kind == cad.Text && len(measured.texts) < mostTexts && strings.TrimSpace(e.Text) != "":
			firstLine, _, _ := strings.Cut(strings.TrimSpace(e.Text), "\n")
			measured.texts = append(measured.texts, firstLine)
		case e.Kind == cad.Path:
			points, err := s.flatten(e, in, s.tolerance/within.toMetres.Scale())
			measured.bounds = measured.bounds.Union(boundsOf(points))
			return false, err
		}
		return true, nil
	})
}
