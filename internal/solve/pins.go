package solve

// Pins hold some machines where the user wants them for one question, and leave the rest to the search.
// They are a flag, so they are stored with the question, and a proof names them as its scope.

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// PinFlag is the flag of the problems that honour [Request.Pins]. Its commas part pins, and make no sweep.
var PinFlag = Flag{
	Name: "pin", Kind: Text,
	Help: "machines that the search may not move: SAW,LATHE#2 as --from has them, SAW=CELL, or on a floor SAW=CELL@X/Y/ROTATION",
}

// Pin holds one machine of a type in a cell. Where work centres are kept whole, it holds them all.
type Pin struct {
	Machine string
	Cell    string // empty outside all cells, which only a floor plan can pin

	// The rest is for a machine in a building.
	Placed   bool
	X, Y     float64
	Rotation int
}

// String puts a pin in words.
func (p Pin) String() string {
	if p.Placed {
		return fmt.Sprintf("%s at (%g, %g)", p.Machine, p.X, p.Y)
	}
	return fmt.Sprintf("%s in cell %s", p.Machine, p.Cell)
}

// The marks in the flag's value, as in SAW=A@12.5/4/90,DRILL=A@16/4/0.
const (
	betweenPins    = ','
	beforeCell     = '='
	beforePlace    = "@"
	betweenNumbers = "/"
)

// FormatPins writes the value of [PinFlag]. A name that holds a comma or an equals sign is quoted as in CSV.
func FormatPins(pins []Pin) string {
	items := make([]string, len(pins))
	for i, pin := range pins {
		where := pin.Cell
		if pin.Placed {
			x := strconv.FormatFloat(pin.X, 'f', -1, 64)
			y := strconv.FormatFloat(pin.Y, 'f', -1, 64)
			where += beforePlace + strings.Join([]string{x, y, strconv.Itoa(pin.Rotation)}, betweenNumbers)
		}
		items[i] = joinFields([]string{pin.Machine, where}, beforeCell)
	}
	return joinFields(items, betweenPins)
}

func joinFields(fields []string, mark rune) string {
	var line strings.Builder
	writer := csv.NewWriter(&line)
	writer.Comma = mark
	_ = writer.WriteAll([][]string{fields}) // a Builder never fails
	return strings.TrimSuffix(line.String(), "\n")
}

func splitFields(line string, mark rune) []string {
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma = mark
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = true
	fields, _ := reader.Read() // with lazy quotes, only an empty line fails
	return fields
}

// ReadPins reads the pins of a request, and looks up in its --from design those that say only which machine.
func (p *Problem) ReadPins(request Request) ([]Pin, error) {
	items := splitFields(request.Params[PinFlag.Name], betweenPins)
	if len(items) == 0 {
		return nil, nil
	}
	types := plant.Index(request.Plant.MachineNames())
	for _, position := range request.Plant.Positions {
		types[position.Machine] = 0
	}
	var pins []Pin
	for _, item := range items {
		fields := splitFields(item, beforeCell)
		if len(fields) == 0 || len(fields) > 2 {
			return nil, p.misspeltPin(item)
		}
		machine, known := design.ParseMachine(fields[0], types)
		if !known {
			return nil, fault.New("--pin names %s, which is no machine of the plant", fields[0]).Fix("correct the name")
		}
		if len(fields) == 1 {
			found, err := p.pinsAsFrom(request, machine)
			if err != nil {
				return nil, err
			}
			pins = append(pins, found...)
			continue
		}
		pin, wellFormed := p.readPin(machine.Type, fields[1])
		if !wellFormed {
			return nil, p.misspeltPin(item)
		}
		pins = append(pins, pin)
	}
	return pins, nil
}

func (p *Problem) misspeltPin(item string) error {
	form := "MACHINE=CELL"
	if p.Facets.Building {
		form += "@X/Y/ROTATION, with a rotation of 0, 90, 180 or 270"
	}
	return fault.Usage("--pin cannot hold %q", item).Fix("write %s, or only the machine to keep it where --from has it", form)
}

// readPin reads what follows the equals sign.
func (p *Problem) readPin(machine, where string) (pin Pin, wellFormed bool) {
	if !p.Facets.Building {
		return Pin{Machine: machine, Cell: where}, where != ""
	}
	mark := strings.LastIndex(where, beforePlace)
	numbers := strings.Split(where[mark+1:], betweenNumbers)
	if mark < 0 || len(numbers) != 3 {
		return Pin{}, false
	}
	x, xErr := strconv.ParseFloat(numbers[0], 64)
	y, yErr := strconv.ParseFloat(numbers[1], 64)
	rotation, rotationErr := strconv.Atoi(numbers[2])
	areNumbers := xErr == nil && yErr == nil && rotationErr == nil && !math.IsNaN(x+y) && !math.IsInf(x+y, 0)
	pin = Pin{Machine: machine, Cell: where[:mark], Placed: true, X: x, Y: y, Rotation: rotation}
	return pin, areNumbers && slices.Contains(design.Rotations, rotation)
}

// pinsAsFrom pins a machine, or all of a type, where the --from design has it.
func (p *Problem) pinsAsFrom(request Request, machine design.Machine) ([]Pin, error) {
	if request.From == nil {
		return nil, fault.Usage("--pin %s does not say where, and there is no --from design to tell", machine).Fix("give --from, or write %s=CELL", machine.Type)
	}
	var pins []Pin
	switch {
	case p.Facets.Building:
		for _, at := range request.From.Placements {
			if at.Machine == machine.Type && at.Copy > 0 && (machine.Copy == 0 || machine.Copy == at.Copy) {
				pins = append(pins, Pin{Machine: at.Machine, Cell: at.Cell, Placed: true, X: at.X, Y: at.Y, Rotation: at.Rotation})
			}
		}
	case machine.Copy > 0:
		return nil, fault.Usage("--pin cannot hold %s, for cells count their machines and do not number them", machine).Fix("write %s=CELL", machine.Type)
	default:
		for _, holding := range request.From.Holdings(request.Plant) {
			if holding.Type == machine.Type && holding.Cell != "" {
				pins = append(pins, slices.Repeat([]Pin{{Machine: holding.Type, Cell: holding.Cell}}, holding.Count)...)
			}
		}
	}
	if p.Facets.WholeCentres {
		pins = slices.Compact(pins)
	}
	if len(pins) == 0 {
		return nil, fault.New("the --from design has no place for %s to be pinned to", machine).Fix("leave it out of --pin, or start from another design")
	}
	return pins, nil
}

// ScopeOfPins is the [Terms.ProofScope] of a question with pins.
func ScopeOfPins(pins []Pin) string {
	words := make([]string, len(pins))
	for i, pin := range pins {
		words[i] = pin.String()
	}
	return "the designs that keep these pins: " + fault.List(words)
}

// WithPinRules returns a plant whose rules also hold some pins. It serves the problems that keep work centres whole.
func WithPinRules(p *plant.Plant, pins []Pin) *plant.Plant {
	if len(pins) == 0 {
		return p
	}
	pinned := *p
	pinned.Rules = slices.Clone(p.Rules)
	for _, pin := range pins {
		pinned.Rules = append(pinned.Rules, plant.Rule{Kind: plant.Pin, A: pin.Machine, B: pin.Cell})
	}
	slices.SortFunc(pinned.Rules, func(a, b plant.Rule) int { return a.Key().Compare(b.Key()) })
	pinned.Rules = slices.Compact(pinned.Rules)
	return &pinned
}
