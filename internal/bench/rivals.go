package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/solve"
)

// rival is another solver that a user might pick.
type rival struct {
	program string
	run     func(context.Context, *solve.Problem, solve.Request, solve.Limits) (measured, error)
}

var rivals = map[string]rival{
	"metis": {program: "gpmetis", run: metis},
	"kahip": {program: "kaffpa", run: kahip},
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
