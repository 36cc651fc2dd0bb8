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

// rivals are the other solvers that a user might pick.
var rivals = map[string]struct {
	program string
	run     func(context.Context, *solve.Problem, solve.Request, solve.Limits) (measured, error)
}{"metis": {"gpmetis", metis}, "cbc": {"cbc", cbc}}

func (o *options) dropMissingRivals() {
	o.algorithms = slices.DeleteFunc(o.algorithms, func(name string) bool {
		_, err := exec.LookPath(rivals[name].program)
		return rivals[name].run != nil && err != nil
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
		m.Elapsed, m.Found = time.Since(began), time.Since(began)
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

// metis keeps the best feasible cut over three cell counts, both schemes and five
// seeds. Filler vertices let cells be smaller than the limit. METIS often overfills
// a cell by one, so it also gets graphs with one filler fewer for each cell.
func metis(ctx context.Context, problem *solve.Problem, request solve.Request, _ solve.Limits) (measured, error) {
	return inScratch(problem, request, func(task *solve.Task, path string) (m measured, err error) {
		began, machines, limit := time.Now(), request.Plant.MachineNames(), request.Params.Int("max-cell-size")
		for graph := range 6 {
			cells, room := (len(machines)+limit-1)/limit+graph/2, limit-graph%2
			if err := os.WriteFile(path, metisGraph(request.Plant, machines, max(len(machines), cells*room)), 0o600); err != nil {
				return m, err
			}
			for trial := range 10 {
				args := []string{"-ptype=" + []string{"rb", "kway"}[trial%2], "-ufactor=1", fmt.Sprint("-seed=", 1+trial/2), path, strconv.Itoa(cells)}
				if exec.CommandContext(ctx, "gpmetis", args...).Run() != nil {
					continue
				}
				answer, err := os.ReadFile(fmt.Sprintf("%s.part.%d", path, cells))
				if err != nil {
					return m, err
				}
				d := design.Design{Cells: make([]design.Cell, cells)}
				for i, field := range strings.Fields(string(answer))[:len(machines)] {
					cell, _ := strconv.Atoi(field)
					d.Cells[cell].Name, d.Cells[cell].Machines = field, append(d.Cells[cell].Machines, machines[i])
				}
				if solution, err := task.Score(d); err == nil && (m.Best == nil || solution.Objective < m.Best.Objective) {
					m.Best, m.Found = &solution, time.Since(began)
				}
			}
		}
		m.Elapsed = time.Since(began)
		return m, nil
	})
}

func metisGraph(p *plant.Plant, machines []string, vertices int) []byte {
	index, edges := plant.Index(machines), 0
	weights := make([]map[int]float64, vertices)
	for move := range flow.Routed(p).Moves() {
		for _, pair := range [][2]int{{index[move.From.Machine], index[move.To.Machine]}, {index[move.To.Machine], index[move.From.Machine]}} {
			if weights[pair[0]] == nil {
				weights[pair[0]] = map[int]float64{}
			}
			weights[pair[0]][pair[1]] += move.Traffic
		}
	}
	var lines []byte
	for _, links := range weights {
		for _, to := range slices.Sorted(maps.Keys(links)) {
			lines, edges = fmt.Appendf(lines, "%d %.0f ", to+1, max(1, math.Round(links[to]))), edges+1
		}
		lines = append(lines, '\n')
	}
	return append(fmt.Appendf(nil, "%d %d 001\n", vertices, edges/2), lines...)
}
