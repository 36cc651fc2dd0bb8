package proof_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/proof/prooffile"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/grouping"
	"github.com/cellwright/cellwright/internal/solve/traffic"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/plants"
)

// oddShop has divided work centres, every kind of rule, docks and decimal costs.
func oddShop(rng *rand.Rand) *plant.Plant {
	p := plants.OddShop(rng, plants.Oddities{Types: 5 + rng.IntN(3), Parts: 4 + rng.IntN(6), Steps: 5, Chart: true, WildCosts: rng.IntN(6) == 0})
	switch machine := plants.Machine(rng.IntN(len(p.Machines))); rng.IntN(6) {
	case 0:
		p.Rules = append(p.Rules, plant.Rule{Kind: plant.Outside, A: machine, B: "GATE"})
	case 1:
		p.Site = append(p.Site, plant.Feature{Kind: plant.Dock, Name: machine, X2: 1, Y2: 1})
	case 2:
		p.Rules = append(p.Rules, plant.Rule{Kind: plant.Inside, A: machine, B: "CRANE"})
	}
	p.Sort()
	return p
}

// question draws a problem with some of all its flags. It is nil if they are refused.
func question(seed uint64) *solve.Task {
	rng := rand.New(rand.NewPCG(seed, 0))
	request := solve.Request{Plant: oddShop(rng), Algorithm: "auto", Params: solve.Params{"max-cell-size": strconv.Itoa(1 + rng.IntN(5))}}
	sometimes := func(flag string, least, most int) {
		if rng.IntN(3) == 0 {
			request.Params[flag] = strconv.Itoa(least + rng.IntN(most-least+1))
		}
	}
	sometimes("max-cells", 2, 4)
	problem := traffic.Problem
	if seed%2 == 0 {
		sometimes("min-cell-size", 1, 2)
		sometimes("max-moves", 0, 3)
		if rng.IntN(3) == 0 {
			request.From = &design.Design{Cells: []design.Cell{{Name: "X", Machines: []string{"M1", "M4", "SOLD"}}, {Name: "Y", Machines: []string{"M2", "M3", "M5"}}}}
		}
	} else {
		problem = grouping.Problem
		request.Params["min-cell-size"] = strconv.Itoa(rng.IntN(2))
		sometimes("min-family-size", 0, 2)
		sometimes("max-family-size", 2, 4)
		if weights := []string{"0", "0.1", "0.35", "0.3333333333333"}; rng.IntN(2) == 0 {
			request.Params["void-weight"] = weights[rng.IntN(len(weights))]
		} else {
			request.Params["objective"] = "efficacy"
		}
	}
	task, _ := problem.Prepare(request)
	return task
}

// proved is a question with the file of its proof.
type proved struct {
	seed uint64
	task *solve.Task
	file *proof.File
}

// proofs are made once for all tests, which must not change them.
var proofs []proved

func allProofs(t *testing.T) []proved {
	t.Helper()
	if proofs != nil {
		return proofs
	}
	for seed := range uint64(testutil.Cases(120)) {
		task := question(seed)
		if task == nil {
			continue
		}
		f := testutil.Certify(t, task, solve.Limits{Nodes: 1e8, Seed: seed})
		if f == nil {
			t.Fatalf("seed %d: there is no proof", seed)
		}
		proofs = append(proofs, proved{seed, task, f})
	}
	return proofs
}

func text(t *testing.T, f *proof.File) []byte {
	t.Helper()
	text, err := json.Marshal(f)
	testutil.Must(t, err)
	return text
}

func TestBothCheckersVerifyEveryProof(t *testing.T) {
	for _, p := range allProofs(t) {
		if verdict := testutil.Verify(t, p.file); !verdict.Verified {
			t.Errorf("seed %d, %v: %s", p.seed, p.task.Request.Params, verdict.Reason)
		}
		if !secondCheck(text(t, p.file)) {
			t.Errorf("seed %d, %v: the second checker refuses it", p.seed, p.task.Request.Params)
		}
	}
}

// example is the file that the manual shows.
func example(t *testing.T) *proof.File {
	t.Helper()
	page, err := os.ReadFile("../../docs/proofs.md")
	testutil.Must(t, err)
	_, rest, _ := strings.Cut(string(page), "```json")
	file, _, _ := strings.Cut(rest, "```")
	f, err := prooffile.Read(strings.NewReader(file), prooffile.DefaultMegabytes)
	testutil.Must(t, err)
	return f
}

func TestTheManualsExampleIsVerifiedExactly(t *testing.T) {
	f := example(t)
	verdict := testutil.Verify(t, f)
	if !verdict.Exact() || verdict.Objective.RatString() != "3" || !secondCheck(text(t, f)) {
		t.Errorf("%+v", verdict)
	}
}

// worseDesigns lists valid designs that the evaluator scores worse than the optimum, the nearest first.
func worseDesigns(p proved) (worse []design.Solution) {
	shared := design.SharedMachines(p.task.Request.Plant)
	machines := slices.DeleteFunc(p.task.Request.Plant.MachineNames(), func(name string) bool { return slices.Contains(shared, name) })
	pinnedTo := map[string]string{}
	for _, cell := range p.file.Design {
		for _, rule := range p.file.Data.Rules {
			if (rule.Kind == plant.Pin || rule.Kind == plant.Fixed) && slices.Contains(cell.Machines, rule.A) {
				pinnedTo[rule.A] = cell.Name
			}
		}
	}
	for cellOf, cells := range plants.Partitions(len(machines)) {
		d := design.Design{Cells: make([]design.Cell, cells)}
		for i, k := range cellOf {
			d.Cells[k].Machines = append(d.Cells[k].Machines, machines[i])
			if name, pinned := pinnedTo[machines[i]]; pinned {
				d.Cells[k].Name = name
			}
		}
		if slices.ContainsFunc(d.Cells, func(c design.Cell) bool { return len(c.Machines) > p.file.Limits.MaxCellSize }) {
			continue
		}
		design.NameCells(d, design.Design{})
		solution, err := p.task.Score(d)
		if err == nil && !solve.Near(solution.Objective, *p.file.Objective, 2*solve.ProofTolerance) {
			worse = append(worse, solution)
		}
	}
	distance := func(s design.Solution) float64 { return math.Abs(s.Objective - *p.file.Objective) }
	slices.SortFunc(worse, func(a, b design.Solution) int { return cmp.Compare(distance(a), distance(b)) })
	return worse
}

func TestNoCertificateVerifiesAFalseClaim(t *testing.T) {
	tried := 0
	for _, p := range allProofs(t) {
		if p.file.Objective == nil || p.seed%4 > 1 {
			continue
		}
		claims := []*design.Solution{nil} // that there is no design
		if worse := worseDesigns(p); len(worse) > 0 {
			claims = append(claims, &worse[0], &worse[len(worse)/2])
			if p.task.Terms.Sense.Better(worse[0].Objective, *p.file.Objective) {
				t.Errorf("seed %d: %v is verified, and enumeration finds %v", p.seed, *p.file.Objective, worse[0].Objective)
			}
		}
		for _, claim := range claims {
			f, err := proof.NewFile(p.task.Claim(claim), p.file.Certificate)
			testutil.Must(t, err)
			if testutil.Verify(t, f).Verified {
				t.Errorf("seed %d: the optimum's certificate verifies a false claim", p.seed)
			}
			eachDamage(&f.Certificate, func(field string) {
				tried++
				if testutil.Verify(t, f).Verified {
					t.Errorf("seed %d: with a change to %s, a false claim is verified", p.seed, field)
				}
			})
		}
	}
	if tried == 0 {
		t.Error("no false claim was tried")
	}
}

// withRareSteps adds the steps that the proofs of tiny shops seldom need. It divides a proof into two cases that each repeat it.
func withRareSteps(f proof.File) *proof.File {
	steps := f.Certificate.Steps
	idle := proof.Step{Do: proof.Narrow, Ceiling: proof.MostNumber / 2, Cuts: [][4]int64{{0, 1, 2, 1}}}
	f.Certificate.Steps = slices.Concat([]proof.Step{{Do: proof.Pair, Pair: [2]int{0, 1}}}, steps, []proof.Step{idle}, steps)
	return &f
}

// Some damage leaves a true claim with a valid proof, so the second checker says what the verdict must be.
func TestDamageToEachFieldIsRefused(t *testing.T) {
	refused := map[string]bool{}
	for i, p := range allProofs(t) {
		f := p.file
		if i%8 == 0 {
			f = withRareSteps(*f)
		}
		damages := 0
		eachDamage(f, func(field string) {
			damages++
			if refused[field] && damages%32 != 0 { // a sample is enough, once a field is known to be checked
				return
			}
			verdict := testutil.Verify(t, f)
			refused[field] = refused[field] || !verdict.Verified
			unread := field == ".Format" || field == ".Source"
			if verdict.Verified && !unread && !secondCheck(text(t, f)) {
				t.Errorf("seed %d: after damage to %s, only the second checker refuses it", p.seed, field)
			}
		})
	}
	// The reader checks the format. The other fields have no meaning where they are named here.
	idle := []string{
		".Format", ".Source", ".Certificate.Steps.Peel", ".Data.Today.Parts", ".Data.Today.Home", ".Data.Homes.Name", ".Data.Homes.Parts", ".Data.Homes.Home",
	}
	for field, wasRefused := range refused {
		if !wasRefused && !slices.Contains(idle, field) {
			t.Errorf("no damage to %s was ever refused", field)
		}
	}
}

func TestARefusalSaysWhatIsWrong(t *testing.T) {
	for want, damage := range map[string]func(f *proof.File){
		"given as 2, and the design scores 3":       func(f *proof.File) { f.Objective = new(2.0) },
		"too low for the cell of LATHE, SAW":        func(f *proof.File) { f.Certificate.Steps[0].Units = []int64{3, 1, 2, 3} },
		`breaks the rule apart "SAW" "LATHE"`:       func(f *proof.File) { f.Data.Rules = []proof.Rule{{Kind: "apart", A: "SAW", B: "LATHE"}} },
		"weights do not fit the data":               func(f *proof.File) { f.Certificate.Links[0][1] = 1 },
		"too large to add up safely":                func(f *proof.File) { f.Certificate.Steps[0].Units = []int64{math.MaxInt64, math.MaxInt64, 5, 6} },
		"steps end before the tree does":            func(f *proof.File) { f.Certificate.Steps = nil },
		"1e+300 is neither 0 nor between":           func(f *proof.File) { f.Data.Flows[0].Trips = 1e300 },
		"the checker takes up to 2000":              func(f *proof.File) { f.Data.Machines = make([]string, proof.MostMachines+1) },
		"has a design, and claims no objective for": func(f *proof.File) { f.Objective = nil },
		"more than 10000 steps deep": func(f *proof.File) {
			f.Certificate.Steps = slices.Repeat([]proof.Step{{Do: proof.Narrow}}, 20_000)
		},
	} {
		f := example(t)
		damage(f)
		if verdict := testutil.Verify(t, f); verdict.Verified || !strings.Contains(verdict.Reason, want) {
			t.Errorf("want %q, got %+v", want, verdict)
		}
	}
}

// A narrowing that keeps every cell, above a leaf that they all pass, would list 2²⁰⁰ cells.
func TestACheckThatWouldTakeForEverEndsWithItsContext(t *testing.T) {
	f := &proof.File{Goal: proof.Traffic, Objective: new(1.0), Design: []proof.Cell{{Name: "A"}, {Name: "B", Machines: []string{"LAST"}}}}
	for i := range 200 {
		f.Design[0].Machines = append(f.Design[0].Machines, fmt.Sprint(i))
	}
	f.Data.Machines = append(slices.Clone(f.Design[0].Machines), "LAST")
	f.Data.Flows = []proof.Flow{{From: "0", To: "LAST", Trips: 1}}
	f.Data.Rules = []proof.Rule{{Kind: plant.Apart, A: "0", B: "LAST"}}
	f.Certificate = proof.Certificate{Links: [][3]int64{{0, 200, 1}}, Steps: []proof.Step{{Do: proof.Narrow, Ceiling: 1}, {Do: proof.Close}}}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if verdict, err := proof.Check(ctx, f, 2); verdict.Verified || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%+v, %v", verdict, err)
	}
}

// stars has hubs that each serve more machines than a cell holds, so that the degree bound is the optimum.
func stars(hubs, served int) *plant.Plant {
	p := &plant.Plant{}
	for hub := range hubs {
		for i := range served {
			p.Flows = append(p.Flows, plant.Flow{From: fmt.Sprint("HUB", hub), To: plants.Machine(hub*served + i), Trips: 1.5 + float64(i)})
		}
	}
	p.Sort()
	return p
}

// chains has parts that each visit machines of their own, so that a design can meet the ideal.
func chains(parts, steps int) *plant.Plant {
	p := &plant.Plant{}
	for part := range parts {
		var machines []string
		for step := range steps {
			machines = append(machines, plants.Machine(part*steps+step))
		}
		p.Routings = append(p.Routings, plants.Route(plants.Part(part), machines...))
	}
	p.Sort()
	return p
}

// These plants are too large for column generation, and for any search that needed to try their cells.
func TestAProofByASimpleBoundIsVerified(t *testing.T) {
	for _, c := range []struct {
		name    string
		problem *solve.Problem
		plant   *plant.Plant
		params  solve.Params
		want    string
	}{
		{"the degree bound", traffic.Problem, stars(4, 39), solve.Params{"max-cell-size": "30"}, "240"}, // each hub loses its ten lightest
		{"no choice", traffic.Problem, chains(100, 3), solve.Params{"max-cell-size": "1"}, "200"},
		{"no traffic left", traffic.Problem, chains(100, 3), solve.Params{"max-cell-size": "40"}, "0"},
		{"the ideal", grouping.Problem, chains(40, 3), solve.Params{"max-cell-size": "2", "min-family-size": "0", "objective": "efficacy"}, "2/3"},
	} {
		task, err := c.problem.Prepare(solve.Request{Plant: c.plant, Algorithm: "auto", Params: c.params})
		testutil.Must(t, err)
		f := testutil.Certify(t, task, solve.Limits{Nodes: 1e8})
		if f == nil {
			t.Errorf("%s: there is no proof", c.name)
			continue
		}
		if verdict := testutil.Verify(t, f); !verdict.Exact() || verdict.Objective.RatString() != c.want || len(f.Certificate.Steps) > 1 {
			t.Errorf("%s: %+v", c.name, verdict)
		}
	}
}
