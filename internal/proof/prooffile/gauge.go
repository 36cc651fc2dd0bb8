package prooffile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	megabyte = 1 << 20

	// A list near the top of a file holds records, and one further down holds names, numbers or cuts. A decoder
	// makes room for each element, whatever is written there, and these sizes are at least what it takes.
	recordDepth  = 3
	recordBytes  = 256
	elementBytes = 32

	// Those sizes may add up to so many times the limit on the text. In a real proof the two are about equal.
	decodedPerText = 2

	mostDepth  = 6  // that of a cut, in a step, in the certificate
	mostKeys   = 16 // of one object
	longestKey = 32

	// longestWord is far beyond any name, and longestNumber beyond any float64.
	longestWord   = 1 << 16
	longestNumber = 40

	keyLetters = "abcdefghijklmnopqrstuvwxyz_"
)

var errTooLarge = errors.New("the proof is too large")

// gauge follows the structure of JSON that is written through it, and fails as soon as that exceeds what a proof can have. It
// also refuses a key that comes twice or in capitals, since readers differ on what that means. It leaves syntax to the decoder.
type gauge struct {
	text      io.Writer
	megabytes int // the limit on it

	read, decoded int
	begun         bool
	open          []container

	inString, escaped bool
	word              []byte // the last string
	digits            int    // of the number in hand
}

// container is an object or a list that has begun and not ended.
type container struct {
	keys         []string
	elementBytes int // 0 for an object
}

func (g *gauge) Write(p []byte) (int, error) {
	for _, c := range p {
		g.read++
		if err := g.take(c); err != nil {
			return 0, fmt.Errorf("%w, near byte %d", err, g.read)
		}
	}
	if g.read/megabyte >= g.megabytes {
		return 0, fmt.Errorf("%w: it unpacks to more than %d MB", errTooLarge, g.megabytes)
	}
	if g.decoded/megabyte/decodedPerText >= g.megabytes {
		return 0, fmt.Errorf("%w: its lists would take more than %d MB of memory", errTooLarge, decodedPerText*g.megabytes)
	}
	return g.text.Write(p)
}

func (g *gauge) take(c byte) error {
	switch {
	case g.inString:
		return g.takeInString(c)
	case c == ' ', c == '\n', c == '\r', c == '\t':
		return nil
	case !g.begun && c != '{':
		return errors.New("it does not start as a JSON object does")
	}
	g.begun = true
	switch c {
	case '"':
		g.inString = true
		g.word = g.word[:0]
	case '{', '[':
		return g.begin(c == '[')
	case '}', ']':
		g.open = g.open[:max(0, len(g.open)-1)]
	case ',':
		g.digits = 0
		g.decoded += g.innermost().elementBytes
	case ':':
		return g.takeKey()
	default:
		g.digits++
		if g.digits > longestNumber {
			return fmt.Errorf("a number has more than %d digits", longestNumber)
		}
	}
	return nil
}

func (g *gauge) takeInString(c byte) error {
	if c == '"' && !g.escaped {
		g.inString = false
		return nil
	}
	g.escaped = c == '\\' && !g.escaped
	g.word = append(g.word, c)
	if len(g.word) > longestWord {
		return fmt.Errorf("a name is longer than %d bytes", longestWord)
	}
	return nil
}

func (g *gauge) innermost() *container {
	if len(g.open) == 0 {
		return &container{}
	}
	return &g.open[len(g.open)-1]
}

func (g *gauge) begin(isList bool) error {
	if len(g.open) == mostDepth {
		return fmt.Errorf("it is nested more than %d deep", mostDepth)
	}
	var c container
	switch {
	case !isList, g.innermost().elementBytes > 0: // a list in a list has a fixed size
	case len(g.open) < recordDepth:
		c.elementBytes = recordBytes
	default:
		c.elementBytes = elementBytes
	}
	g.decoded += c.elementBytes
	g.open = append(g.open, c)
	return nil
}

func (g *gauge) takeKey() error {
	key := string(g.word)
	object := g.innermost()
	switch {
	case len(key) > longestKey || strings.Trim(key, keyLetters) != "" || len(object.keys) == mostKeys:
		return fmt.Errorf("a proof has no key %.40q", key)
	case slices.Contains(object.keys, key):
		return fmt.Errorf("the key %q comes twice", key)
	}
	object.keys = append(object.keys, key)
	return nil
}
