package design

import "github.com/cellwright/cellwright/internal/fault"

// Breach is one way in which a design breaks a rule or a limit. An evaluator refuses a design for
// the first that it has, and an editor shows them all.
type Breach struct {
	Err error // says what is wrong, and has the remedy
	// Machines are those concerned. One with a Copy of 0 stands for all of its type, or for those in Cell.
	Machines []Machine
	Cell     string // empty unless it concerns one cell
}

// Breaches are all that a design has.
type Breaches []Breach

// Add notes a breach, unless err is nil. It concerns some types, in one cell or wherever they stand.
func (b *Breaches) Add(err error, cell string, types ...string) {
	if err == nil {
		return
	}
	breach := Breach{Err: err, Cell: cell}
	for _, name := range types {
		breach.Machines = append(breach.Machines, Machine{Type: name})
	}
	*b = append(*b, breach)
}

// First is the error of the first breach, and nil if there is none.
func (b Breaches) First() error {
	if len(b) == 0 {
		return nil
	}
	return b[0].Err
}

// BrokenRule is the error for a row of the rules table that a design does not keep.
func BrokenRule(format string, args ...any) error {
	return fault.New(format, args...).Fix("change the design, or import other rules")
}
