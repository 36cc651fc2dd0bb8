package sheet

import (
	"bufio"
	"bytes"
	"io"
)

// rowFilter passes a worksheet's XML on without the rows that hold only formatting.
// A sheet that is styled to its last row has a million of them, and finding them by
// their bytes is some thirty times quicker than parsing them.
type rowFilter struct {
	chunks  *bufio.Scanner
	pending []byte
}

var rowStart = []byte("<row ")

// longestChunk bounds the search for a row's end. A longer row is passed on in pieces.
const longestChunk = 1 << 20

func withoutEmptyRows(stream io.Reader) io.Reader {
	chunks := bufio.NewScanner(stream)
	chunks.Buffer(make([]byte, 0, longestChunk/8), 2*longestChunk)
	chunks.Split(splitBeforeRows)
	return &rowFilter{chunks: chunks}
}

// splitBeforeRows cuts at the start of each row, and gives an empty token for an empty row.
func splitBeforeRows(data []byte, atEOF bool) (advance int, token []byte, err error) {
	if len(data) == 0 {
		return 0, nil, nil
	}
	next := bytes.Index(data[1:], rowStart) + 1
	switch {
	case next > 0 && isEmptyRow(data[:next]):
		return next, data[:0], nil
	case next > 0:
		return next, data[:next], nil
	case atEOF || len(data) >= longestChunk:
		return len(data), data, nil
	default:
		return 0, nil, nil
	}
}

// isEmptyRow reports whether a whole row has no value, text or formula. A row that
// does not state its number must stay, for the rows after it are counted from it.
func isEmptyRow(chunk []byte) bool {
	if !bytes.HasPrefix(chunk, []byte(`<row r="`)) {
		return false
	}
	for {
		tag := bytes.IndexByte(chunk[1:], '<') + 1
		if tag == 0 {
			return true
		}
		chunk = chunk[tag:]
		isFormatting := bytes.HasPrefix(chunk, []byte("<c ")) || bytes.HasPrefix(chunk, []byte("</c>")) || bytes.HasPrefix(chunk, []byte("</row>"))
		if !isFormatting {
			return false
		}
	}
}

func (f *rowFilter) Read(into []byte) (int, error) {
	for len(f.pending) == 0 {
		if !f.chunks.Scan() {
			if err := f.chunks.Err(); err != nil {
				return 0, err
			}
			return 0, io.EOF
		}
		f.pending = f.chunks.Bytes()
	}
	n := copy(into, f.pending)
	f.pending = f.pending[n:]
	return n, nil
}
