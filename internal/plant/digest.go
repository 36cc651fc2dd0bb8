package plant

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"math"
)

// Digest is the same for two plants just if their tables are.
func (p *Plant) Digest() []byte {
	hash := sha256.New()
	w := bufio.NewWriter(hash)
	for _, table := range Tables {
		writeWord(w, uint64(table.Len(p)))
		for row := range table.Len(p) {
			writeFields(w, table.Fields(p, row))
		}
	}
	_ = w.Flush() // writing to a hash cannot fail
	return hash.Sum(nil)
}

// writeFields puts its length before whatever has one, so that no two rows are written alike.
func writeFields(w *bufio.Writer, fields []any) {
	for _, field := range fields {
		switch field := field.(type) {
		case *string:
			writeWord(w, uint64(len(*field)))
			_, _ = w.WriteString(*field)
		case *int:
			writeWord(w, uint64(*field))
		case *float64:
			writeWord(w, math.Float64bits(*field))
		case *Number:
			writeWord(w, math.Float64bits(field.Or(math.NaN())))
		case *[]Step:
			writeWord(w, uint64(len(*field)))
			for i := range *field {
				writeFields(w, (*field)[i].Fields())
			}
		}
	}
}

func writeWord(w *bufio.Writer, word uint64) {
	_, _ = w.Write(binary.LittleEndian.AppendUint64(w.AvailableBuffer(), word))
}
