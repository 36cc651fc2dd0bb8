package cad

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
)

// A file is a list of pairs, each on two lines: a group code, which says what kind of value follows,
// and the value. These are the codes that matter here.
const (
	codeType          = 0
	codeText          = 1
	codeName          = 2 // of a section or a block; the tag of an attribute
	codeMoreText      = 3
	codeLayer         = 8
	codeVariable      = 9
	codePoint         = 10 // its x; y has the code 10 higher
	codeSecondPoint   = 11
	codeSize          = 40 // a radius, the ratio of an ellipse's axes, or a width at the start of a segment
	codeEndWidth      = 41
	codeScaleX        = 41
	codeScaleY        = 42
	codeStartEllipse  = 41
	codeEndEllipse    = 42
	codeBulge         = 42
	codeWidth         = 43
	codeColumnSpacing = 44
	codeRowSpacing    = 45
	codeAngle         = 50
	codeEndAngle      = 51
	codePaperSpace    = 67
	codeFlags         = 70
	codeColumns       = 70
	codeRows          = 71
	codeAlignment     = 72
	codeVertical      = 73
	codeEmbedded      = 101 // what follows belongs to an object within the entity
	codeNormalX       = 210
	codeNormalY       = 220
	codeNormalZ       = 230
	codeComment       = 999

	toY = 10 // from the code of an x
)

const saveAgain = "save it again from CAD, as an ASCII DXF"

var (
	textStart  = regexp.MustCompile(`^(\x{feff})?\s*(999\s*\n.*\n\s*)*0\s*\nSECTION\s*\n`)
	dwgStart   = regexp.MustCompile(`^AC10\d\d\x00`)
	binaryMark = []byte("AutoCAD Binary DXF")
)

// Detect reports whether the start of a file is that of a drawing, even in a form that [Parse] refuses.
func Detect(data []byte) bool {
	const enough = 4096
	start := data[:min(len(data), enough)]
	return textStart.Match(start) || dwgStart.Match(start) || bytes.HasPrefix(start, binaryMark)
}

type pair struct {
	code   int
	text   string
	number float64 // if the code is that of a number
}

// record is the pairs from one type, such as LINE or SECTION, up to the next.
type record struct {
	kind  string
	line  int
	pairs []pair
}

func (r *record) find(code int) (pair, bool) {
	for _, p := range r.pairs {
		if p.code == code {
			return p, true
		}
	}
	return pair{}, false
}

func (r *record) text(code int) string {
	p, _ := r.find(code)
	return p.text
}

func (r *record) number(code int) float64 { return r.numberOr(code, 0) }

func (r *record) numberOr(code int, absent float64) float64 {
	if p, found := r.find(code); found {
		return p.number
	}
	return absent
}

func (r *record) point(code int) Point { return Point{X: r.number(code), Y: r.number(code + toY)} }

func (r *record) hasFlag(flag int) bool { return int(r.number(codeFlags))&flag != 0 }

// scanner cuts a file into records.
type scanner struct {
	rest  string
	line  int    // the last that was read
	ahead string // the type of the next record
}

func (s *scanner) nextLine() string {
	line, rest, _ := strings.Cut(s.rest, "\n")
	s.rest = rest
	s.line++
	return strings.TrimSuffix(line, "\r")
}

func (s *scanner) nextPair() (pair, error) {
	if s.rest == "" {
		return pair{}, fault.New("the drawing is cut off at line %d", s.line).Fix("copy the whole file, or " + saveAgain)
	}
	line := s.nextLine()
	code, err := strconv.Atoi(strings.TrimSpace(line))
	if err != nil {
		return pair{}, fault.New("line %d is %.30q, where a DXF has a group code", s.line, line).Fix(saveAgain)
	}
	return pair{code: code, text: s.nextLine()}, nil
}

// next reads a record into the given one, whose memory it reuses. The first has no type.
func (s *scanner) next(r *record) error {
	r.kind = s.ahead
	r.line = s.line
	r.pairs = r.pairs[:0]
	embedded := false
	for r.kind != "EOF" {
		p, err := s.nextPair()
		switch {
		case err != nil:
			return err
		case p.code == codeType:
			s.ahead = strings.TrimSpace(p.text)
			return nil
		case p.code == codeEmbedded:
			embedded = true
		case embedded || p.code == codeComment:
		default:
			r.pairs = append(r.pairs, p)
		}
	}
	return nil
}

// readNumbers works out the value of each pair that holds a number.
func (r *record) readNumbers() error {
	// largest is far beyond any map's coordinates in millimetres.
	const largest = 1e15
	for i := range r.pairs {
		p := &r.pairs[i]
		isNumber := p.code >= codePoint && p.code <= codeVertical || p.code >= codeNormalX && p.code <= codeNormalZ
		if !isNumber {
			continue
		}
		number, err := strconv.ParseFloat(strings.TrimSpace(p.text), 64)
		if err != nil || math.IsNaN(number) || math.Abs(number) > largest {
			return fault.New("the %s at line %d has %.30q where a number belongs", r.kind, r.line, p.text).Fix(saveAgain)
		}
		p.number = number
	}
	return nil
}
