// Package prooffile reads and writes proofs and certificates as JSON. A file may come from anyone, so it
// is measured as it is unpacked, and refused before it can take much time or memory.
package prooffile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/proof"
)

const (
	// DefaultMegabytes limits a file's text. It holds some ten thousand steps on 100 machines, far more than a benchmark needs.
	DefaultMegabytes = 64

	// storedMegabytes limits a certificate that cellwright has made itself, to what PostgreSQL takes in one value.
	storedMegabytes = 1000

	// gzipMagic starts every gzipped file.
	gzipMagic = "\x1f\x8b"
)

// Write writes a file, gzipped if asked.
func Write(w io.Writer, f *proof.File, gzipped bool) error {
	if gzipped {
		return writeGzipped(w, f)
	}
	return json.NewEncoder(w).Encode(f)
}

func writeGzipped(w io.Writer, value any) error {
	packer := gzip.NewWriter(w)
	if err := json.NewEncoder(packer).Encode(value); err != nil {
		return err
	}
	return packer.Close()
}

// Read reads a file, gzipped or not, of up to so many megabytes of text.
func Read(r io.Reader, megabytes int) (*proof.File, error) {
	f := new(proof.File)
	err := decode(r, megabytes, f)
	switch {
	case errors.Is(err, errTooLarge):
		return nil, fault.New("%w", err).Fix("if you trust it and have the memory, raise --max-megabytes")
	case f.Format != "" && f.Format != proof.Format:
		return nil, fault.New("the proof is in the format %.40q, and this cellwright reads %q", f.Format, proof.Format).
			Fix("check it with the cellwright that wrote it, or a newer one")
	case err == nil && f.Format == "":
		err = errors.New(`it has no "format"`)
	}
	if err != nil {
		return nil, fault.New("this is no proof that can be read: %w", err).Fix("give a file that `cellwright verify REF -o FILE` wrote")
	}
	return f, nil
}

// stored is a certificate without its claim, as the database keeps it.
type stored struct {
	Format      string            `json:"format"`
	Certificate proof.Certificate `json:"certificate"`
}

// Pack encodes a certificate alone. It refuses one that could not be read again.
func Pack(c *proof.Certificate) ([]byte, error) {
	var packed bytes.Buffer
	if err := writeGzipped(&packed, stored{Format: proof.Format, Certificate: *c}); err != nil {
		return nil, err
	}
	if err := measure(bytes.NewReader(packed.Bytes()), storedMegabytes, io.Discard); err != nil {
		return nil, err
	}
	return packed.Bytes(), nil
}

// Unpack undoes [Pack].
func Unpack(packed []byte) (proof.Certificate, error) {
	var s stored
	if err := decode(bytes.NewReader(packed), storedMegabytes, &s); err != nil {
		return proof.Certificate{}, err
	}
	if s.Format != proof.Format {
		return proof.Certificate{}, fmt.Errorf("it is in the format %.40q", s.Format)
	}
	return s.Certificate, nil
}

func decode(r io.Reader, megabytes int, into any) error {
	var text bytes.Buffer
	if err := measure(r, megabytes, &text); err != nil {
		return err
	}
	decoder := json.NewDecoder(&text)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return inPlainWords(err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("more follows its end")
	}
	return nil
}

// measure copies a file's text, as UTF-8, for as long as it keeps within the limits of a [gauge].
func measure(r io.Reader, megabytes int, text io.Writer) error {
	buffered := bufio.NewReader(r)
	r = buffered
	if start, _ := buffered.Peek(len(gzipMagic)); string(start) == gzipMagic { // a failure shows again at the next read
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return inPlainWords(err)
		}
		r = unpacked
	}
	// Windows programs may add a byte order mark, or save in UTF-16.
	_, err := io.Copy(&gauge{text: text, megabytes: megabytes}, transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	return inPlainWords(err)
}

func inPlainWords(err error) error {
	if misfit, is := errors.AsType[*json.UnmarshalTypeError](err); is {
		return fmt.Errorf("%q cannot hold the %s near byte %d", misfit.Field, misfit.Value, misfit.Offset)
	}
	if syntax, is := errors.AsType[*json.SyntaxError](err); is {
		return fmt.Errorf("%w, near byte %d", syntax, syntax.Offset)
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("it is cut short")
	case errors.Is(err, io.EOF):
		return errors.New("it is empty")
	default:
		return err
	}
}
