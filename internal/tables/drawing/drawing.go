// Package drawing reads a plant's building and the positions of its machines from a CAD drawing.
// Layers say what each shape is. What is not made of rectangles is approximated on the safe side:
// a floor or a zone shrinks, and whatever keeps machines off grows. All that was assumed, approximated
// or left out is said in a warning.
package drawing

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/cad"
)

// Lengths, in metres.
const (
	// noise is the error that is forgiven a drawing: ends that are this near meet, and an edge that
	// strays this little from an axis is square.
	noise = 1e-4
	// arcTolerance is how far a chord may stray from its arc. It is within the noise.
	arcTolerance = noise / 2
)

// Options say how to read a drawing.
type Options struct {
	// Layers maps the name of a layer, in which * stands for any text, to its role.
	Layers map[string]string
	// Unit overrules the drawing's own, unless it is empty.
	Unit string
}

// Drawing is what a file shows of a plant.
type Drawing struct {
	Site []plant.Feature
	// Layers are those that hold anything, by name.
	Layers   []Layer
	Warnings []string
	// Origin is the version that the drawing was made from, if this program wrote it.
	Origin string

	machines []machine
}

// Layer tells how one layer was read.
type Layer struct {
	Name string
	Role string // empty if it was not read
}

// HasMachines reports whether the drawing stands for the positions table.
func (d *Drawing) HasMachines() bool { return len(d.machines) > 0 }

// Read reads a DXF file. Its errors and its warnings do not name the file.
func Read(data []byte, options Options) (*Drawing, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	file, err := cad.Parse(data)
	if err != nil {
		return nil, err
	}
	var remarks remarks
	roles := newRoles(options.Layers, isOurOwn(file))
	metres, err := findUnit(file, roles, options.Unit, &remarks)
	if err != nil {
		return nil, err
	}
	s := newSurvey(roles, arcTolerance, &remarks)
	if err := s.visitAll(file, metres); err != nil {
		return nil, err
	}
	s.joinLines()
	s.attachLabels()
	d := &Drawing{Layers: s.layers(), Origin: s.origin, machines: s.machines()}
	d.Site, err = s.features(d.machines)
	if err != nil {
		return nil, err
	}
	if len(d.Site) == 0 && len(d.machines) == 0 {
		return nil, nothingToRead(d.Layers)
	}
	s.remarkOnLayers()
	d.Warnings = remarks.sentences()
	return d, nil
}

// isOurOwn reports whether this program wrote a drawing. Its layers and its unit then need no flags, and each of its rectangles is a row.
func isOurOwn(file *cad.File) bool {
	return slices.ContainsFunc(file.Entities, func(e cad.Entity) bool { return e.Kind == cad.Insert && strings.EqualFold(e.Block.Name, MetreBlock) })
}

func nothingToRead(layers []Layer) error {
	var names []string
	for _, layer := range layers {
		names = append(names, layer.Name)
	}
	if len(names) == 0 {
		return fault.New("the drawing's model space is empty").Fix("draw the building there, and not on a sheet for printing")
	}
	refusal := fault.New("the drawing has no closed outline or named machine on a layer that is read; its layers are %s", fault.List(names)).
		Fix("say what each holds, as in --layer floor=NAME --layer wall=NAME --layer machine=NAME")
	return &NothingRead{Layers: layers, refusal: refusal}
}

// NothingRead refuses a drawing until someone says what its layers hold.
type NothingRead struct {
	Layers  []Layer
	refusal error
}

func (n *NothingRead) Error() string { return n.refusal.Error() }
func (n *NothingRead) Unwrap() error { return n.refusal }

// remarks gather the things that one warning is about, so that a hundred columns make one line.
type remarks struct {
	formats  []string
	subjects map[string][]string
	seen     map[[2]string]bool
}

// add notes a subject. The format has one %s, for all of its subjects.
func (r *remarks) add(format, subject string) {
	if r.subjects == nil {
		r.subjects = map[string][]string{}
		r.seen = map[[2]string]bool{}
	}
	if r.subjects[format] == nil {
		r.formats = append(r.formats, format)
	}
	if key := [2]string{format, subject}; !r.seen[key] {
		r.seen[key] = true
		r.subjects[format] = append(r.subjects[format], subject)
	}
}

func (r *remarks) sentences() []string {
	var sentences []string
	for _, format := range r.formats {
		sentences = append(sentences, fmt.Sprintf(format, fault.List(r.subjects[format])))
	}
	return sentences
}

func (s *survey) layers() []Layer {
	var layers []Layer
	for _, name := range slices.SortedFunc(maps.Keys(s.hasShapes), plant.CompareNames) {
		layers = append(layers, Layer{Name: name, Role: s.roles.of(name)})
	}
	return layers
}

// remarkOnLayers names the layers whose shapes were passed over, as one of them may hold walls.
func (s *survey) remarkOnLayers() {
	for _, layer := range s.layers() {
		if layer.Role == "" && s.hasShapes[layer.Name] {
			s.remarks.add("these layers were not read: %s; --layer ROLE=NAME reads one, and --layer ignore=NAME stops this warning", layer.Name)
		}
	}
}
