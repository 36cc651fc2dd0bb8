package bench

// METIS (Karypis and Kumar) and KaHIP (Sanders and Schulz) divide a graph into a given number of
// about equal parts. For METIS, filler vertices with no links let a cell be smaller than the limit.
// KaHIP is told the imbalance that the limit allows.

import (
	"context"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve"
)

// METIS is tried with the fewest possible cells and with a few more, under both its schemes and some
// seeds. KaHIP has its strongest settings for meshes and for social networks. It does best with room to
// move, so it gets a tenth and a fifth more cells than the fewest.
const (
	metisCellCounts = 3
	metisSeeds      = 5
)

var (
	metisSchemes    = []string{"rb", "kway"}
	kahipSpareCells = []float64{0.1, 0.2}
	kahipSettings   = []string{"strong", "ssocial"}
)

// metis keeps the best feasible cut of all its tries. It often overfills a cell by one, so it also
// gets graphs with one filler fewer for each cell.
func metis(ctx context.Context, problem *solve.Problem, request solve.Request, _ solve.Limits) (measured, error) {
	return inScratch(problem, request, func(task *solve.Task, path string) (measured, error) {
		tries := newPartitionTries(task, path)
		for cells := tries.fewestCells; cells < tries.fewestCells+metisCellCounts; cells++ {
			for _, room := range []int{tries.limit, tries.limit - 1} {
				var commands []*exec.Cmd
				for seed := 1; seed <= metisSeeds; seed++ {
					for _, scheme := range metisSchemes {
						commands = append(commands,
							exec.CommandContext(ctx, "gpmetis", "-ptype="+scheme, "-ufactor=1", fmt.Sprint("-seed=", seed), path, strconv.Itoa(cells)))
					}
				}
				if err := tries.partition(cells, room, commands); err != nil {
					return measured{}, err
				}
			}
		}
		return tries.result, nil
	})
}

// kahip keeps the best feasible cut of all its tries, which share the time between them.
func kahip(ctx context.Context, problem *solve.Problem, request solve.Request, limits solve.Limits) (measured, error) {
	return inScratch(problem, request, func(task *solve.Task, path string) (measured, error) {
		tries := newPartitionTries(task, path)
		seconds := limits.Time.Seconds() / float64(len(kahipSpareCells)*len(kahipSettings))
		for _, spare := range kahipSpareCells {
			cells := tries.fewestCells + int(math.Round(spare*float64(tries.fewestCells)))
			// A part may be this many per cent above the even size. Half a machine more keeps rounding from taking one off.
			even := (len(tries.machines) + cells - 1) / cells
			imbalance := 100 * ((float64(tries.limit)+0.5)/float64(even) - 1)
			var commands []*exec.Cmd
			for _, setting := range kahipSettings {
				commands = append(commands, exec.CommandContext(ctx, "kaffpa", path, fmt.Sprint("--k=", cells), fmt.Sprint("--imbalance=", imbalance),
					"--preconfiguration="+setting, fmt.Sprint("--seed=", limits.Seed), fmt.Sprint("--time_limit=", seconds),
					"--output_filename="+tries.answerPath(cells)))
			}
			if err := tries.partition(cells, 0, commands); err != nil {
				return measured{}, err
			}
		}
		return tries.result, nil
	})
}

// partitionTries keeps the best of a partitioner's answers for one plant.
type partitionTries struct {
	task               *solve.Task
	path               string
	machines           []string
	limit, fewestCells int
	began              time.Time
	result             measured
}

func newPartitionTries(task *solve.Task, path string) *partitionTries {
	t := &partitionTries{task: task, path: path, machines: task.Request.Plant.MachineNames(), began: time.Now()}
	t.limit = task.Request.Params.Int("max-cell-size")
	t.fewestCells = (len(t.machines) + t.limit - 1) / t.limit
	return t
}

// answerPath is where METIS writes its answer, and where KaHIP is told to.
func (t *partitionTries) answerPath(cells int) string {
	return fmt.Sprintf("%s.part.%d", t.path, cells)
}

// partition writes the graph, with fillers up to so many cells of so much room, and has each command divide it.
// A command that fails is passed over.
func (t *partitionTries) partition(cells, room int, commands []*exec.Cmd) error {
	vertices := max(len(t.machines), cells*room)
	if err := os.WriteFile(t.path, metisGraph(t.task.Request.Plant, t.machines, vertices), 0o600); err != nil {
		return err
	}
	for _, command := range commands {
		if command.Run() != nil {
			continue
		}
		answer, err := os.ReadFile(t.answerPath(cells))
		if err != nil {
			return err
		}
		t.keepIfBest(strings.Fields(string(answer)), cells)
	}
	t.result.Elapsed = time.Since(t.began)
	return nil
}

// keepIfBest scores an answer, which is the number of each vertex's cell. One that breaks the limit is passed over.
func (t *partitionTries) keepIfBest(answer []string, cells int) {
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
