package dxf_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/report/dxf"
	"github.com/cellwright/cellwright/testutil"
)

// readLabels prints, as ezdxf reads them, the text of each layer from its top line down.
const readLabels = `import json, sys, ezdxf
drawing = ezdxf.readfile(sys.argv[1])
assert not drawing.audit().errors
labels = {}
for text in sorted(drawing.modelspace().query('TEXT'), key=lambda text: -text.dxf.insert.y):
    line = ezdxf.decode_dxf_unicode(text.dxf.text).encode('utf-16', 'surrogatepass').decode('utf-16')
    labels[text.dxf.layer] = labels.get(text.dxf.layer, '') + line
print(json.dumps(labels))`

func TestLongNamesKeepToTheLimitAndLoseNothing(t *testing.T) {
	names := []string{
		"Вертикальный обрабатывающий центр с поворотным столом, второй пролёт",
		strings.Repeat("旋", 100),
		"x" + strings.Repeat("🔩", 40), // two escapes each, which must stay on one line
		strings.Repeat("M", 255),
		strings.Repeat("M", 254) + "%",
		"A " + strings.Repeat("M", 253) + "é",
		`100%%d ^J \P`,
	}
	drawing := dxf.New(design.Point{}, design.Point{X: 10, Y: 10})
	for i, name := range names {
		drawing.Layer(fmt.Sprint("NAME_", i), dxf.Ink).Text(design.Point{X: 5, Y: 5}, 0.25, name)
	}
	var file bytes.Buffer
	_, err := drawing.WriteTo(&file)
	testutil.Must(t, err)
	for line := range strings.SplitSeq(file.String(), "\r\n") {
		if len(line) > 255 {
			t.Errorf("a string has %d characters: %s", len(line), line)
		}
	}

	python := testutil.Ezdxf(t)
	path := filepath.Join(t.TempDir(), "names.dxf")
	testutil.Must(t, os.WriteFile(path, file.Bytes(), 0o600))
	output, err := exec.Command(python, "-c", readLabels, path).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	var labels map[string]string
	testutil.Must(t, json.Unmarshal(output, &labels))
	for i, name := range names {
		if got := labels[fmt.Sprint("NAME_", i)]; got != name {
			t.Errorf("%q came back as %q", name, got)
		}
	}
}
