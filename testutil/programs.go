package testutil

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

// Program finds one of the independent programs that check our output. Without
// it a test is skipped, except in CI, where it fails.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Missing(t, names[0])
	return ""
}

// Missing ends a test for want of a program, as [Program] does.
func Missing(t testing.TB, name string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is not installed", name)
	}
	t.Skipf("%s is not installed", name)
}

var cbcObjective = regexp.MustCompile(`^Optimal - objective value (\S+)`)

// CBC solves a model in MPS with COIN-OR's solver.
func CBC(t testing.TB, model io.WriterTo) (optimum float64, feasible bool) {
	t.Helper()
	var text bytes.Buffer
	_, err := model.WriteTo(&text)
	Must(t, err)
	path := filepath.Join(t.TempDir(), "model.mps")
	Must(t, os.WriteFile(path, text.Bytes(), 0o600))
	log, err := exec.Command(Program(t, "cbc"), path, "solve", "solution", path+".out").CombinedOutput()
	Must(t, err)
	answer, _ := os.ReadFile(path + ".out")
	if match := cbcObjective.FindSubmatch(answer); match != nil {
		optimum, err = strconv.ParseFloat(string(match[1]), 64)
		Must(t, err)
		return optimum, true
	}
	if !bytes.Contains(bytes.ToLower(answer), []byte("infeasible")) {
		t.Fatalf("CBC gave no answer:\n%s", log)
	}
	return 0, false
}
