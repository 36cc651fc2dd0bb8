package web_test

import (
	"bytes"
	"maps"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/cli"
	"github.com/cellwright/cellwright/internal/web/api"
	"github.com/cellwright/cellwright/testutil"
)

const apiInput = "../cli/testdata/golden/input/"

// apiStep is a request, and the command that does the same. A body is JSON, or else the fields of a
// multipart form, where @ marks a file. A step with no command is only checked against the description.
type apiStep struct{ request, body, command string }

// apiSteps run in order. Every design is made by hand, or is the only optimum.
var apiSteps = []apiStep{
	{"POST /plants/shop/import", "file=@routings.csv dry_run=true map=demand=", "import shop routings.csv --dry-run --map demand="},
	{"POST /plants/shop/import", "file=@routings.csv file=@machines.csv file=@parts.csv file=@cells.csv message=first",
		"import shop routings.csv machines.csv parts.csv cells.csv -m first"},
	{"GET /plants/shop@1", "", "show shop@1"},
	{"GET /plants/shpo", "", "show shpo"},
	{"GET /problems", "", "problems"},
	{"POST /plants/shop/runs", `{"flags": {"max_cell_size": 2}, "threads": 1, "seed": 7, "time": "1m", "certify": true}`,
		"queue shop --max-cell-size 2 --threads 1 --seed 7 --time 1m --certify"},
	{"GET /runs/1?wait=240", "", "runs wait 1"},
	{"POST /verify", `{"ref": "shop/main"}`, "verify shop/main"},
	{"GET /proof?ref=1", "", ""},
	{"POST /plants/shop/runs", `{"flags": {"max-cell-size": "1,2"}, "design": "sweep", "at": "2999-01-01 22:00"}`,
		"queue shop --max-cell-size 1,2 --design sweep --at 2999-01-01T22:00"},
	{"POST /plants/shop/runs", `{"flags": {"max-cell-size": 0}}`, "queue shop --max-cell-size 0"},
	{"GET /queue", "", ""},
	{"GET /runs/2?wait=1", "", "runs show 2"},
	{"POST /runs/sweep:1/cancel", "", "runs cancel sweep:1"},
	{"POST /runs/3/resume", `{"nodes": 1000, "at": "2999-01-01 22:00"}`, "runs resume 3 --nodes 1000 --at 2999-01-01T22:00"},
	{"POST /runs/1/save", "", "runs save 1"},
	{"GET /runs?plant=shop&last=2", "", "runs shop --last 2"},
	{"POST /plants/shop/designs/main/approve", `{"message": "agreed"}`, "design approve shop/main -m agreed"},
	{"POST /plants/shop/import", "file=@later.csv merge=true", "import shop later.csv --merge"},
	{"GET /plants/shop/designs/main@approved?on=shop", "", "show shop/main@approved --on shop"},
	{"POST /plants/shop/designs/main@1/save", `{"design": "kept"}`, "design save shop/main@1 --design kept"},
	{"GET /diff?before=shop/main&after=shop/kept", "", "diff shop/main shop/kept"},
	{"GET /diff?before=shop@1&after=shop@2", "", "diff shop@1 shop@2"},
	{"POST /plants/shop@1/designs/groups/import", `file=@plan.csv question={"problem":"grouping"}`, "design import shop@1/groups plan.csv --problem grouping"},
	{"POST /plants/shop@1/designs/buy/import", `file=@plan.csv question={"problem":"equipment"}`, "design import shop@1/buy plan.csv --problem equipment"},
	{"POST /plants/shop@1/designs/plan/import", `file=@plan.csv question={"problem":"layout"}`, "design import shop@1/plan plan.csv --problem layout"},
	{"POST /simulations", `{"ref": "shop/buy", "against": "today", "flags": {"period-hours": 10}}`, "simulate shop/buy --against today --period-hours 10 --queue"},
	{"GET /simulations/1?wait=240", "", "simulations wait 1"},
	{"POST /simulations", `{"ref": "shop@1", "seed": "1,2", "at": "2999-01-01 22:00"}`, "simulate shop@1 --seed 1,2 --at 2999-01-01T22:00"},
	{"POST /simulations/2..3/cancel", "", "simulations cancel 2..3"},
	{"GET /simulations?plant=shop", "", "simulations shop"},
	{"POST /plants/shop@1/fork", `{"name": "trial"}`, "plant fork shop@1 trial"},
	{"POST /plants/trial/archive", "", "plant archive trial"},
	{"GET /plants", "", "plants"},
	{"GET /plants?all=true&after=shop", "", "plants --all --after shop"},
	{"GET /plants/shop/log?last=2", "", "log shop --last 2"},
	{"POST /plants/works/import", "file=@routings.csv file=@parts.csv file=@cells.csv file=@works", "import works routings.csv parts.csv cells.csv works/"},
	{"POST /plants/works/designs/main/import", `file=@divided.csv question={"problem":"redesign","flags":{"trip-cost":6,"currency":"EUR"}}`,
		"design import works/main divided.csv --problem redesign --trip-cost 6 --currency EUR"},
	{"POST /plants/works/designs/plan/import", `file=@places.csv question={"problem":"floor","from":"works/main","flags":{"metre-cost":0.5}}`,
		"design import works/plan places.csv --problem floor --from works/main --metre-cost 0.5"},
	{"GET /diff?before=today&after=works/main", "", "diff today works/main"},
	{"GET /plants/works/designs/main/explain-machine?machine=LATHE", "", "explain works/main --machine LATHE"},
	{"GET /plants/works/designs/main/explain-part?part=SHAFT", "", "explain works/main --part SHAFT"},
	{"POST /plants/works/designs/main/phases", `{"max_moves": 1}`, "phases works/main --max-moves 1"},
	{"POST /plants/works/designs/main/approve", "", "design approve works/main"},
	{"POST /plants/works/designs/main/comment", `{"message": "noted"}`, "design comment works/main -m noted"},
	{"POST /plants/works/designs/main/adopt", `{"phase": 1}`, "design adopt works/main --phase 1"},
	{"POST /plants/works/designs/main/withdraw", "", "design withdraw works/main"},
	{"POST /plants/works/rules/add", `{"rule": "apart", "a": "SAW", "b": "MILL"}`, "rule add works apart SAW MILL"},
	{"POST /plants/works/rules/remove", `{"rule": "apart", "a": "SAW", "b": "MILL"}`, "rule remove works apart SAW MILL"},
	{"POST /plants/works@1/revert", "", "plant revert works@1"},
	{"POST /drafts/score", `{"ref": "works@1", "problem": "redesign", "flags": {"trip-cost": 6}}`, ""},
	{"POST /drafts/save", `{"ref": "shop/main@1", "design": "copy", "after": 0, "message": "unchanged"}`, ""},
	{"POST /drafts/improve", `{"ref": "shop/main@1", "seconds": 1}`, ""},
	{"GET /me", "", ""},
	{"GET /plants/works/tables", "", ""},
	{"GET /plants/works/tables/machines?first=2", "", ""},
	{"GET /plants/works/designs", "", ""},
	{"GET /history?actions=approve,withdraw", "", ""},
	{"GET /audits", "", ""},
	{"GET /audits/approvals", "", ""},
	{"POST /sql", `{"sql": "SELECT plant, revision FROM plants"}`, ""},
	{"GET /plants/works/export?table=machines", "", ""},
	{"GET /report?ref=works/plan&format=dxf", "", ""},
	{"POST /plants/shop/model", `{"flags": {"max-cell-size": 2}}`, ""},
}

// The API works on one database and the commands on another, and the two must tell the same story.
func TestTheAPIGivesTheCommandsJSONAsItsDescriptionSays(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.withAuditor()
	twin := newSite(t)
	c := s.linkHolder()
	description := readDescription(c)
	for _, step := range apiSteps {
		method, path, _ := strings.Cut(step.request, " ")
		request := c.apiRequest(method, path, step.body)
		got := c.do(request)
		description.check(request, got)
		if step.command == "" {
			s.want(got, http.StatusOK)
			continue
		}
		printed, succeeded := twin.commandJSON(step.command)
		if succeeded != (got.status == http.StatusOK) || !sameStory(s.decodeJSON(got.body), s.decodeJSON(printed), step.request) {
			t.Errorf("%s gives %d:\n%s\nbut `%s` prints:\n%s", step.request, got.status, got.body, step.command, printed)
		}
	}
	for _, route := range api.Routes() {
		if !slices.Contains(description.checked, route.Method+" "+route.Path) {
			t.Errorf("no step uses %s %s", route.Method, route.Path)
		}
	}
}

// commandJSON is a command's result, or else its error.
func (s *site) commandJSON(command string) (printed string, succeeded bool) {
	args := strings.Fields(command)
	for i, arg := range args {
		if strings.HasSuffix(arg, ".csv") || strings.HasSuffix(arg, "/") {
			args[i] = apiInput + arg
		}
	}
	var out, log bytes.Buffer
	if cli.Run(s.Context(), append(args, "--json", "--database", s.database, "--author", owner), nil, &out, &log) != 0 {
		return log.String(), false
	}
	return strings.NewReplacer(apiInput+"works/", "", apiInput, "").Replace(out.String()), true
}

// askedKeys say what work was asked for, or why it was refused. They are the same however far a worker has got with it.
var askedKeys = []string{
	"run", "simulation", "series", "sweep", "plant", "revision", "ref", "against_ref", "problem", "algorithm", "parameters",
	"from", "seed", "goal", "unit", "author", "message", "error", "kind", "remedy",
}

// sameStory compares two answers but for their times. Of work that is queued for now, a worker may have begun or ended either.
func sameStory(a, b any, request string) bool {
	ignored := []string{"created_at", "due_at", "approved_at", "at", "seconds"}
	if strings.HasPrefix(request, "POST") && (strings.HasSuffix(request, "/runs") || strings.HasSuffix(request, "/simulations")) {
		for _, answer := range []any{a, b} {
			single, _ := answer.(map[string]any) // the sweeps of this test are due far in the future
			maps.DeleteFunc(single, func(key string, _ any) bool { return !slices.Contains(askedKeys, key) })
		}
	}
	blankOut(a, ignored)
	blankOut(b, ignored)
	return reflect.DeepEqual(a, b)
}

func blankOut(value any, keys []string) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			blankOut(item, keys)
		}
	case map[string]any:
		for key, item := range value {
			blankOut(item, keys)
			if item != nil && slices.Contains(keys, key) {
				value[key] = "…"
			}
		}
	}
}

func (c *caller) apiRequest(method, path, body string) *http.Request {
	if !strings.HasPrefix(body, "file=") {
		return c.newRequest(method, api.Root+path, strings.NewReader(body))
	}
	var encoded bytes.Buffer
	form := multipart.NewWriter(&encoded)
	for field := range strings.FieldsSeq(body) {
		name, value, _ := strings.Cut(field, "=")
		file, isFile := strings.CutPrefix(value, "@")
		if !isFile {
			testutil.Must(c, form.WriteField(name, value))
			continue
		}
		paths, _ := filepath.Glob(apiInput + file + "/*")
		if paths == nil {
			paths = []string{apiInput + file}
		}
		for _, path := range paths {
			content, err := os.ReadFile(path)
			testutil.Must(c, err)
			part, err := form.CreateFormFile(name, filepath.Base(path))
			testutil.Must(c, err)
			_, err = part.Write(content)
			testutil.Must(c, err)
		}
	}
	testutil.Must(c, form.Close())
	return c.newRequest(method, api.Root+path, &encoded, "Content-Type", form.FormDataContentType())
}

func TestTheAPIRefusesWhatItWouldOtherwisePassOver(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	c := s.stranger()
	c.bearer = s.newToken(app.Engineer, "script")
	for _, test := range []struct{ request, body, want string }{
		{"POST /plants/shop/import", "file=@routings.csv dry-run=true", `takes no text as \"dry-run\"`},
		{"POST /plants/shop/import", "file=@routings.csv files=@parts.csv", `takes no file as \"files\"`},
		{"POST /plants/shop/import", "file=/etc/hostname", "file"},
		{"POST /plants/shop/import", `{"file": "routings.csv"}`, "multipart"},
		{"POST /plants/shop/archive", `{"author": "the manager"}`, "body.author: unexpected property"},
		{"POST /plants/shop/runs", `{"time": "a while"}`, "30s or 8h"},
		{"POST /plants/shop/runs", `{"flags": {"max-cell-size": [4, 6]}}`, "body.flags.max-cell-size"},
		{"POST /plants/shop/runs", `{"flags"`, "body: "},
		{"GET /plants?frist=2", "", "query.frist: unknown query parameter"},
	} {
		method, path, _ := strings.Cut(test.request, " ")
		s.want(c.do(c.apiRequest(method, path, test.body)), http.StatusBadRequest, `"kind":"usage"`, test.want)
	}
	s.want(c.do(c.apiRequest(http.MethodPost, "/plants/shop/import", "file=@routings.csv map=part=Sachnr")), http.StatusUnprocessableEntity, "Sachnr")
	s.want(c.get("/api/v1/plants"), http.StatusOK, "[]")
	s.want(c.get("/api/v1/plant"), http.StatusNotFound, "openapi.json lists")

	s.want(c.do(c.apiRequest(http.MethodPost, "/plants/shop/import", "file=@routings.csv")), http.StatusOK)
	s.want(c.get("/api/v1/plants/shop"), http.StatusOK, `"author":"engineer"`)
	queued := c.postJSON("/api/v1/plants/shop/runs", `{"flags": {"max-cell-size": 2}, "at": "2001-01-01 22:00"}`)
	if note := queued.header.Get("Cellwright-Note"); !strings.Contains(note, "in the past") {
		t.Errorf("the note is %q", note)
	}
}

func TestAScriptScoresADraftAndOverwritesNobody(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import", "shop", apiInput+"routings.csv", apiInput+"parts.csv")
	s.run("solve", "shop", "--max-cell-size=4")
	c := s.linkHolder()
	const draft = `"ref": "shop/main@1", "changes": [{"machine": "SAW", "cell": "alone"}]`
	score := s.decodeJSON(c.postJSON("/api/v1/drafts/score", "{"+draft+"}").body).(map[string]any)
	scored := score["figures"].([]any)[0].(map[string]any)["value"]
	s.want(c.postJSON("/api/v1/drafts/save", `{"message": "the saw is loud", "after": 1, `+draft+"}"), http.StatusOK, `"design":"shop/main@2"`)
	if shown := s.record("show", "shop/main@2")["objective"]; shown != scored || shown == 0.0 {
		t.Errorf("the draft scores %v, and its version %v", scored, shown)
	}
	s.want(c.postJSON("/api/v1/drafts/save", `{"message": "as it was", "after": 1, "ref": "shop/main@1"}`), http.StatusConflict, "the newest version is shop/main@2")
}
