package prooffile_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/proof/prooffile"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

func sample() *proof.File {
	return &proof.File{
		Format:    proof.Format,
		Goal:      proof.Traffic,
		Objective: new(0.1),
		Limits:    proof.Limits{MaxMoves: new(0)},
		Data:      proof.Data{Machines: append([]string{`a "[{:\`, `\`}, plants.AwkwardNames...)},
		Design:    []proof.Cell{{Name: "A", Home: new(0)}},
		Certificate: proof.Certificate{
			Links: [][3]int64{{0, 1, proof.MostNumber}},
			Steps: []proof.Step{{Do: proof.Close, Units: []int64{-proof.MostNumber}, Cuts: [][4]int64{{0, 1, 2, 3}}}},
		},
	}
}

func written(t testing.TB, gzipped bool) []byte {
	t.Helper()
	var file bytes.Buffer
	testutil.Must(t, prooffile.Write(&file, sample(), gzipped))
	return file.Bytes()
}

func TestAFileIsReadAsItWasWritten(t *testing.T) {
	plain := written(t, false)
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(plain)
	testutil.Must(t, err)
	for form, file := range map[string][]byte{
		"plain":       plain,
		"gzipped":     written(t, true),
		"with a mark": append([]byte("\ufeff"), plain...),
		"UTF-16":      wide,
	} {
		if f, err := prooffile.Read(bytes.NewReader(file), 1); err != nil || !reflect.DeepEqual(f, sample()) {
			t.Errorf("%s: %+v, %v", form, f, err)
		}
	}
	packed, err := prooffile.Pack(&sample().Certificate)
	testutil.Must(t, err)
	if c, err := prooffile.Unpack(packed); err != nil || !reflect.DeepEqual(c, sample().Certificate) {
		t.Errorf("a certificate alone: %+v, %v", c, err)
	}
}

// endless repeats some bytes for ever.
type endless struct {
	block []byte
	at    int
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.block[e.at:])
	e.at = (e.at + n) % len(e.block)
	return n, nil
}

// bomb is a gzipped file that starts with some text, and then repeats another without end.
func bomb(t *testing.T, start, repeated string) io.Reader {
	t.Helper()
	pack := func(text string) []byte {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, err := io.WriteString(packer, text)
		testutil.Must(t, err)
		testutil.Must(t, packer.Close())
		return packed.Bytes()
	}
	const block = 1 << 16
	return io.MultiReader(bytes.NewReader(pack(start)), &endless{block: pack(strings.Repeat(repeated, block))})
}

func TestAFileWithNoEndIsRefused(t *testing.T) {
	for _, c := range []struct{ start, repeated, want string }{
		{"", "\x00", "does not start as a JSON object"},
		{`{"data":`, "[", "nested more than 6 deep"},
		{"", `{"data":`, "nested more than 6 deep"},
		{`{"objective":`, "9", "more than 40 digits"},
		{`{"source":"`, "a", "a name is longer"},
		{`{"certificate":{"steps":[`, "{},", "more than 2 MB of memory"},
		{`{"data":{"parts":[`, "0,", "more than 2 MB of memory"},
		{`{"certificate":{"steps":[{"cuts":[`, "0,", "more than 2 MB of memory"},
		{"{", " ", "unpacks to more than 1 MB"},
	} {
		_, err := prooffile.Read(bomb(t, c.start, c.repeated), 1)
		testutil.WantError(t, err, c.want)
	}
}

func TestAMalformedFileIsRefused(t *testing.T) {
	gzipped := string(written(t, true))
	plain := string(written(t, false))
	for file, want := range map[string]string{
		"":                                  "it is empty",
		"{}":                                `no "format"`,
		`{"format":"cellwright-proof-2"}`:   "the cellwright that wrote it",
		plain[:len(plain)/2]:                "cut short",
		gzipped[:len(gzipped)-3]:            "cut short",
		plain + plain:                       "more follows its end",
		`{"objective":1,"objective":2}`:     `"objective" comes twice`,
		`{"objective":1,"Objective":2}`:     `no key "Objective"`,
		`{"\u006fbjective":2}`:              "has no key",
		`{"verified":true}`:                 `unknown field "verified"`,
		`{"objective":1e999}`:               `"objective" cannot hold the number 1e999`,
		`{"certificate":{"void":1.5}}`:      `"certificate.void" cannot hold the number 1.5`,
		`{"limits":{"max_cells":1}, "goal"`: "cut short",
	} {
		_, err := prooffile.Read(strings.NewReader(file), 1)
		testutil.WantError(t, err, want)
	}
}

func FuzzReadAndCheck(f *testing.F) {
	f.Add(written(f, false))
	f.Add([]byte(`{"format":"cellwright-proof-1","goal":"efficacy","objective":0.75,"limits":{"max_cells":2},
		"data":{"machines":["A","B","C"],"parts":[{"name":"P","machines":["A","B"]},{"name":"Q","machines":["B","C"]}],"rules":[{"rule":"pin","a":"A","b":"X"}]},
		"design":[{"name":"X","machines":["A","B"],"parts":["P"]},{"name":"Y","machines":["C"],"parts":["Q"]}],
		"certificate":{"void":3,"exception":4,"steps":[{"do":"residual","at_most":0},{"do":"pair","pair":[0,1]},
		{"do":"narrow","ceiling":9,"cuts":[[0,1,2,1]]},{"do":"close","parts":[4,4],"units":[1,2,1]},{"do":"close"},{"do":"close"}]}}`))
	f.Add([]byte(`{"format":"cellwright-proof-1","goal":"traffic","objective":null,"limits":{"max_cell_size":2,"max_moves":0},
		"data":{"machines":["A","B","C"],"flows":[{"from":"A","to":"B","trips":2}],"homes":[{"name":"X","machines":["A","B","C"]}]},
		"certificate":{"links":[[0,1,2]],"steps":[{"do":"close","homes":[20],"stay":9,"tilts":[1,2,3]}]}}`))
	f.Fuzz(func(t *testing.T, file []byte) {
		read, err := prooffile.Read(bytes.NewReader(file), 1)
		if err != nil {
			return
		}
		if verdict := testutil.Verify(t, read); verdict.Verified == (verdict.Reason != "") {
			t.Errorf("%+v", verdict)
		}
	})
}
