package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// rival is another solver that a user might pick.
type rival struct {
	program string
	run     func(context.Context, *solve.Problem, solve.Request, solve.Limits) (measured, error)
}

var rivals = map[string]rival{
	"metis": {program: "gpmetis", run: metis},
	"cbc":   {program: "cbc", run: cbc},
}

func (o *options) dropMissingRivals() {
	o.algorithms = slices.DeleteFunc(o.algorithms, func(name string) bool {
		other, isRival := rivals[name]
		if !isRival {
			return false
		}
		_, err := exec.LookPath(other.program)
		return err != nil
	})
}

// inScratch poses the request, and gives work a file to use.
func inScratch(problem *solve.Problem, request solve.Request, work func(*solve.Task, string) (measured, error)) (measured, error) {
	request.Algorithm = ""
	task, err := problem.Prepare(request)
	if err != nil {
		return measured{}, err
	}
	folder, err := os.MkdirTemp("", "cellbench")
	if err != nil {
		return measured{}, err
	}
	defer os.RemoveAll(folder)
	return work(task, filepath.Join(folder, "model"))
}

var cbcValue = regexp.MustCompile(`(?m)^Objective value:\s+(\S+)`)

// cbc solves the exported model on one thread.
func cbc(ctx context.Context, problem *solve.Problem, request solve.Request, limits solve.Limits) (measured, error) {
	return inScratch(problem, request, func(task *solve.Task, path string) (m measured, err error) {
		modeller, ok := task.Instance.(solve.Modeller)
		if !ok {
			return m, errors.New("the problem has no model")
		}
		model, err := modeller.Model()
		if err != nil {
			return m, nil // too large to export
		}
		var text bytes.Buffer
		if _, err := model.WriteTo(&text); err != nil {
			return m, err
		}
		if err := os.WriteFile(path+".mps", text.Bytes(), 0o600); err != nil {
			return m, err
		}
		// CBC does not look at its clock during its first relaxation.
		ctx, cancel := context.WithTimeout(ctx, 2*limits.Time)
		defer cancel()
		began := time.Now()
		log, _ := exec.CommandContext(ctx, "cbc", path+".mps", "seconds", fmt.Sprint(limits.Time.Seconds()), "solve").Output()
		m.Elapsed = time.Since(began)
		m.Found = m.Elapsed
		if match := cbcValue.FindSubmatch(log); match != nil {
			m.Best = &design.Solution{}
			m.Best.Objective, err = strconv.ParseFloat(string(match[1]), 64)
		}
		if bytes.Contains(log, []byte("Optimal solution found")) {
			m.Stop = solve.Proved
		}
		return m, err
	})
}

// METIS is tried with the fewest possible cells and with a few more, each under both schemes and some seeds.
const (
	metisCellCounts = 3
	metisSeeds      = 5
)

// metis keeps the best feasible cut of all its tries. Filler vertices let cells be smaller than the
// limit. METIS often overfills a cell by one, so it also gets graphs with one filler fewer for each cell.
func metis(ctx context.Context, problem *solve.Problem, request solve.Request, _ solve.Limits) (measured, error) {
	return inScratch(problem, request, func(task *solve.Task, path string) (measured, error) {
		tries := &metisTries{task: task, path: path, machines: request.Plant.MachineNames(), began: time.Now()}
		limit := request.Params.Int("max-cell-size")
		fewest := (len(tries.machines) + limit - 1) / limit
		for cells := fewest; cells < fewest+metisCellCounts; cells++ {
			for _, room := range []int{limit, limit - 1} {
				if err := tries.partition(ctx, cells, max(len(tries.machines), cells*room)); err != nil {
					return measured{}, err
				}
			}
		}
		tries.result.Elapsed = time.Since(tries.began)
		return tries.result, nil
	})
}

// metisTries keeps the best of METIS's answers for one plant.
type metisTries struct {
	task     *solve.Task
	path     string
	machines []string
	began    time.Time
	result   measured
}

// partition has a graph of so many vertices divided into cells, in every way that is tried.
func (t *metisTries) partition(ctx context.Context, cells, vertices int) error {
	if err := os.WriteFile(t.path, metisGraph(t.task.Request.Plant, t.machines, vertices), 0o600); err != nil {
		return err
	}
	for seed := 1; seed <= metisSeeds; seed++ {
		for _, scheme := range []string{"rb", "kway"} {
			command := exec.CommandContext(ctx, "gpmetis", "-ptype="+scheme, "-ufactor=1", fmt.Sprint("-seed=", seed), t.path, strconv.Itoa(cells))
			if command.Run() != nil {
				continue
			}
			answer, err := os.ReadFile(fmt.Sprintf("%s.part.%d", t.path, cells))
			if err != nil {
				return err
			}
			t.keepIfBest(strings.Fields(string(answer)), cells)
		}
	}
	return nil
}

// keepIfBest scores an answer, which is the number of each vertex's cell. One that breaks the limit is passed over.
func (t *metisTries) keepIfBest(answer []string, cells int) {
	d := design.Design{Cells: make([]design.Cell, cells)}
	for i, machine := range t.machines {
		k, _ := strconv.Atoi(answer[i])
		d.Cells[k].Name = answer[i]
		d.Cells[k].Machines = append(d.Cells[k].Machines, machine)
	}
	solution, err := t.task.Score(d)
	if err == nil && (t.result.Best == nil || solution.Objective < t.result.Best.Objective) {
		t.result.Best = &solution
		t.result.Found = time.Since(t.began)
	}
}

// metisGraph writes the traffic in METIS's format, whose weights are whole numbers. The vertices beyond the machines are fillers.
func metisGraph(p *plant.Plant, machines []string, vertices int) []byte {
	index := plant.Index(machines)
	weights := make([]map[int]float64, vertices)
	for v := range weights {
		weights[v] = map[int]float64{}
	}
	for move := range flow.Routed(p).Moves() {
		from, to := index[move.From.Machine], index[move.To.Machine]
		weights[from][to] += move.Traffic
		weights[to][from] += move.Traffic
	}
	var lines []byte
	ends := 0
	for _, links := range weights {
		for _, to := range slices.Sorted(maps.Keys(links)) {
			lines = fmt.Appendf(lines, "%d %.0f ", to+1, max(1, math.Round(links[to])))
		}
		lines = append(lines, '\n')
		ends += len(links)
	}
	return append(fmt.Appendf(nil, "%d %d 001\n", vertices, ends/2), lines...)
}
