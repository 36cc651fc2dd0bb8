package lp

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
)

// WriteTo writes the model in free MPS.
func (m *Model) WriteTo(w io.Writer) (int64, error) {
	out := new(bytes.Buffer)
	for _, note := range m.Notes {
		fmt.Fprintf(out, "* %s\n", note)
	}
	fmt.Fprintln(out, "NAME cellwright FREE")
	m.writeRows(out)
	m.writeColumns(out)
	m.writeLimits(out)
	fmt.Fprintln(out, "ENDATA")
	return out.WriteTo(w)
}

func (m *Model) writeRows(out io.Writer) {
	fmt.Fprint(out, "ROWS\n N cost\n")
	for i, row := range m.Rows {
		switch row.High {
		case row.Low:
			fmt.Fprintf(out, " E r%d\n", i)
		case Inf:
			fmt.Fprintf(out, " G r%d\n", i)
		default:
			fmt.Fprintf(out, " L r%d\n", i)
		}
	}
}

func (m *Model) writeColumns(out io.Writer) {
	byColumn := make([][]Term, len(m.Columns))
	for i, row := range m.Rows {
		for _, t := range row.Terms {
			byColumn[t.Index] = append(byColumn[t.Index], Term{i, t.Value})
		}
	}
	fmt.Fprintln(out, "COLUMNS")
	for j, c := range m.Columns {
		if c.Integer {
			fmt.Fprintln(out, " m 'MARKER' 'INTORG'")
		}
		fmt.Fprintf(out, " %s cost %s\n", c.Name, allDigits(c.Cost))
		for _, t := range byColumn[j] {
			fmt.Fprintf(out, " %s r%d %s\n", c.Name, t.Index, allDigits(t.Value))
		}
		if c.Integer {
			fmt.Fprintln(out, " m 'MARKER' 'INTEND'")
		}
	}
}

func (m *Model) writeLimits(out io.Writer) {
	fmt.Fprintln(out, "RHS")
	for i, row := range m.Rows {
		side := row.High
		if side == Inf {
			side = row.Low
		}
		fmt.Fprintf(out, " rhs r%d %s\n", i, allDigits(side))
	}
	fmt.Fprintln(out, "RANGES")
	for i, row := range m.Rows {
		if width := row.High - row.Low; width > 0 && width < Inf {
			fmt.Fprintf(out, " range r%d %s\n", i, allDigits(width))
		}
	}
	fmt.Fprintln(out, "BOUNDS")
	for _, c := range m.Columns {
		fmt.Fprintf(out, " LO bound %s %s\n", c.Name, allDigits(c.Low))
		fmt.Fprintf(out, " UP bound %s %s\n", c.Name, allDigits(c.High))
	}
}

// allDigits writes a number so that it reads back as the same float64.
func allDigits(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
