package cli_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/testutil"
)

var update = flag.Bool("update", false, "write the golden files afresh")

const goldenFolder = "testdata/golden"

// goldenSteps run in order on one database. Each is a file's name and a command, in which IN
// and OUT are folders. Every design here is made by hand, or is the only optimum.
var goldenSteps = [][2]string{
	{"import-dry-run", "import shop IN/routings.csv --dry-run"},
	{"import", "import shop IN/routings.csv IN/machines.csv IN/parts.csv IN/cells.csv -m first"},
	{"show-revision", "show shop"},
	{"solve", "solve shop --max-cell-size 2 --threads 1"},
	{"design-approve", "design approve shop/main -m agreed"},
	{"import-with-drift", "import shop IN/later.csv"},
	{"show-on", "show shop/main --on shop"},
	{"queue", "queue shop --max-cell-size 2 --from shop/main --threads 1"},
	{"queue-sweep", "queue shop --max-cell-size 1,2 --design sweep --threads 1"},
	{"runs-cancel", "runs cancel 3"},
	{"runs-resume", "runs resume 3 --threads 1"},
	{"", "worker --drain"},
	{"runs-wait", "runs wait 2"},
	{"runs-show", "runs show 1"},
	{"runs", "runs shop --last 2"},
	{"show-sweep", "show sweep:1"},
	{"diff-versions", "diff shop/main@1 shop/main@2"},
	{"diff-revisions", "diff shop@1 shop@2"},
	{"design-save", "design save shop/main@1 --design kept"},
	{"design-import-grouping", "design import shop@1/groups IN/plan.csv --problem grouping"},
	{"design-import-equipment", "design import shop@1/buy IN/plan.csv --problem equipment"},
	{"design-import-layout", "design import shop@1/plan IN/plan.csv --problem layout"},
	{"solve-flowline", "solve shop@1 --problem flowline --similarity 1 --design lines --threads 1"},
	{"simulate", "simulate shop/buy --against today --period-hours 10"},
	{"simulate-queue", "simulate shop@1 --move-hours 0,2 --queue"},
	{"simulations-cancel", "simulations cancel 2..3"},
	{"simulations", "simulations shop --last 1"},
	{"plant-fork", "plant fork shop@1 trial"},
	{"plants", "plants"},
	{"log", "log shop"},
	{"export", "export shop OUT/tables"},
	{"report", "report shop/main -o OUT/report.html"},
	{"model", "model shop --max-cell-size 2 -o OUT/shop.mps"},
	{"problems", "problems traffic"},
	{"sql", "sql SELECT(1)AS\"one\""},
	{"db-status", "db status"},
	{"db-url", "db url"},
	{"db-backup", "db backup OUT/backup.zip"},
	{"", "import works IN/routings.csv IN/parts.csv IN/cells.csv IN/works"},
	{"design-import-redesign", "design import works/main IN/divided.csv --problem redesign --trip-cost 6 --currency EUR"},
	{"design-import-floor", "design import works/plan IN/places.csv --problem floor --from works/main --metre-cost 0.5"},
	{"diff-today", "diff today works/main"},
	{"explain-machine", "explain works/main --machine LATHE"},
	{"explain-part", "explain works/main --part SHAFT"},
	{"phases", "phases works/main --max-moves 1"},
	{"", "design approve works/main"},
	{"design-comment", "design comment works/main -m noted"},
	{"design-adopt", "design adopt works/main --phase 1"},
	{"design-withdraw", "design withdraw works/main"},
	{"rule-add", "rule add works apart SAW MILL"},
	{"plant-revert", "plant revert works@1"},
	{"plant-archive", "plant archive trial"},
	{"", "solve shop@1 --max-cell-size 2 --threads 1 --design certified --certify"},
	{"verify", "verify shop/certified -o OUT/proof.json"},
	{"verify-file", "verify OUT/proof.json"},
	{"show-verified", "show shop/certified"},
	{"user-add", "user add foreman --role viewer"},
	{"user-role", "user role foreman engineer"},
	{"user-password", "user password foreman"},
	{"token-add", "token add foreman nightly"},
	{"token-list", "token list"},
	{"token-revoke", "token revoke foreman nightly"},
	{"user-disable", "user disable foreman"},
	{"user-list", "user list"},
}

// volatileKeys hold values that differ from one run, machine or tuning to the next.
var volatileKeys = []string{"created_at", "due_at", "approved_at", "at", "seconds", "nodes", "url", "build", "expires_at", "token", "steps"}

// The golden files record the JSON of the commands. released.txt lists the keys that a release has
// had, which scripts may rely on: lines are added to it, and never taken away.
func TestGoldenJSON(t *testing.T) {
	t.Parallel()
	database := testutil.Database(t)
	out := t.TempDir()
	folders := strings.NewReplacer("IN/", goldenFolder+"/input/", "OUT/", out+"/")
	var keys []string
	for _, step := range goldenSteps {
		name := step[0]
		args := append(strings.Fields(folders.Replace(step[1])), "--json", "--database", database, "--author", "planner")
		var stdout, stderr bytes.Buffer
		if status := cli.Run(t.Context(), args, strings.NewReader("a password for an account"), &stdout, &stderr); status != 0 {
			t.Fatalf("%s: exit status %d: %s", step[1], status, &stderr)
		}
		if name == "" {
			continue
		}
		var value any
		testutil.Must(t, json.Unmarshal(bytes.ReplaceAll(stdout.Bytes(), []byte(out), []byte("OUT")), &value))
		keys = append(keys, maskAndListKeys(value, name)...)
		compareGolden(t, name, value)
	}
	released, err := os.ReadFile(filepath.Join(goldenFolder, "released.txt"))
	testutil.Must(t, err)
	for key := range strings.FieldsSeq(string(released)) {
		if !slices.Contains(keys, key) {
			t.Errorf("the released key %s is gone", key)
		}
	}
}

// maskAndListKeys overwrites the volatile values, and returns the path of every key.
func maskAndListKeys(value any, path string) (paths []string) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			paths = append(paths, maskAndListKeys(item, path)...)
		}
	case map[string]any:
		for key, item := range value {
			if item != nil && slices.Contains(volatileKeys, key) {
				value[key] = "…"
			}
			paths = append(paths, path+"."+key)
			paths = append(paths, maskAndListKeys(item, path+"."+key)...)
		}
	}
	return paths
}

func compareGolden(t *testing.T, name string, value any) {
	t.Helper()
	got, err := json.MarshalIndent(value, "", "  ")
	testutil.Must(t, err)
	got = append(got, '\n')
	path := filepath.Join(goldenFolder, name+".json")
	if *update {
		testutil.Must(t, os.WriteFile(path, got, 0o666))
	}
	want, err := os.ReadFile(path)
	testutil.Must(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("%s differs. If that is meant, run this test with -update and read the diff. It is now:\n%s", path, got)
	}
}
