package bench

import (
	"bufio"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/testutil/child"
)

// Web measures the web application as a team uses it, with a real server and a real database.
type Web struct {
	Folder        string // a shop's tables, with its building
	RedesignFlags string
	SolveTime     time.Duration // for each of the two designs that the team looks at
	Users         int
	Think         time.Duration // the mean pause between an answer and a user's next request
	Spell         time.Duration // of each measurement with pauses; one without takes half of it
	Threads       int           // of the solve that runs meanwhile; 0 for what the server gives it
}

func webCommand() *cobra.Command {
	var w Web
	cmd := &cobra.Command{
		Use:   "web FOLDER",
		Short: "Time drags and pages for a team at work on the shop in FOLDER, idle and with a solve running",
		Long: `Each user pauses for a random time, and then opens a page or drags a machine, with equal chances.
The users are threads of this program, which shares the machine with the server and its database.`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			w.Folder = args[0]
			return withRig(cmd.Context(), func(r *rig) { w.measure(r, cmd.OutOrStdout()) })
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&w.RedesignFlags, "redesign", "--max-cell-size 10 --trip-cost 6 --discount-rate 0.08 --currency EUR", "flags of the shop's redesign")
	flags.DurationVar(&w.SolveTime, "solve-time", 5*time.Second, "time for that redesign, and for its floor plan")
	flags.IntVar(&w.Users, "users", 20, "users at once")
	flags.DurationVar(&w.Think, "think", time.Second, "the mean pause before each request of a user's")
	flags.DurationVar(&w.Spell, "time", 24*time.Second, "time for each measurement with pauses; one without takes half")
	flags.IntVar(&w.Threads, "threads", 0, "threads of the solve that runs meanwhile (default what the server gives it)")
	return cmd
}

func (w Web) measure(r *rig, out io.Writer) {
	password := w.prepare(r)
	url, pid, stop := startServer(r)
	defer stop()
	team := w.signIn(r, url, password)
	if r.err != nil {
		return
	}
	cold := team[0].tryEverything(r)
	warm := team[0].tryEverything(r)

	results := newTable(out, "server", "mean pause", "requests a second", "drag, median", "drag, 95%", "page, median", "page, 95%")
	underLoad := timings{}
	spells := func(server string) {
		paused := work(r, team, w.Think, w.Spell)
		results.row(append([]any{server, w.Think.String()}, paused.summary(w.Spell)...)...)
		underLoad.add(paused)
		results.row(append([]any{server, "none"}, work(r, team, 0, w.Spell/2).summary(w.Spell/2)...)...)
	}
	spells("idle")
	w.startSolve(r)
	spells("solving")
	if r.err == nil && countRuns(r, "running")+countRuns(r, "queued") == 0 {
		r.ok(fmt.Errorf("the runs ended before the measurement did; take a larger shop than %s", w.Folder))
	}
	fmt.Fprintf(out, "\nThe server's peak memory is %s.\n\n", peakMemory(pid))

	byRequest := newTable(out, "request", "first time", "again, alone", "95% with pauses, idle and solving")
	for _, name := range slices.Sorted(maps.Keys(cold)) {
		byRequest.row(name, percentile(cold[name], 1), percentile(warm[name], 1), percentile(underLoad[name], 0.95))
	}
}

// prepare stores the shop, two designs and an account, and returns its password.
func (w Web) prepare(r *rig) (password string) {
	limit := "--time=" + w.SolveTime.String()
	r.run("import", "shop", w.Folder)
	r.run(append(w.redesign("solve"), limit)...)
	r.run("solve", "shop", "--problem=floor", "--from=shop/main", "--design=plan", "--metre-cost=0.05", limit)
	r.run("design", "approve", "shop/main", "-m", "agreed")
	password = rand.Text()
	add := child.Command(r.server.URL(), "user", "add", teamAccount, "--role=engineer")
	add.Stdin = strings.NewReader(password)
	r.time(add)
	return password
}

func (w Web) redesign(verb string) []string {
	return append([]string{verb, "shop", "--problem=redesign"}, strings.Fields(w.RedesignFlags)...)
}

func startServer(r *rig) (url string, pid int, stop func()) {
	server := child.Command(r.server.URL(), "serve", "--json", "--listen=127.0.0.1:0")
	output, err := server.StdoutPipe()
	if !r.ok(err) || !r.ok(server.Start()) {
		return "", 0, func() {}
	}
	var served struct{ URL string }
	line, err := bufio.NewReader(output).ReadBytes('\n')
	if r.ok(err) {
		r.ok(json.Unmarshal(line, &served))
	}
	return strings.TrimSuffix(served.URL, "/"), server.Process.Pid, func() {
		r.ok(server.Process.Signal(syscall.SIGTERM))
		r.ok(server.Wait())
	}
}

// startSolve queues several runs, so that another follows if one is proved.
func (w Web) startSolve(r *rig) {
	args := append(w.redesign("queue"), "--design=night", "--time=1h", "--seed=1..5")
	if w.Threads > 0 {
		args = append(args, fmt.Sprint("--threads=", w.Threads))
	}
	r.run(args...)
	const poll, patience = 100 * time.Millisecond, time.Minute
	for deadline := time.Now().Add(patience); r.err == nil && countRuns(r, "running") == 0 && time.Now().Before(deadline); {
		time.Sleep(poll)
	}
}

func countRuns(r *rig, state string) int {
	var runs int
	r.ask("SELECT count(*) FROM audit.runs WHERE state = '"+state+"'", &runs)
	return runs
}

// work lets the whole team loose for a time. A request that is under way at the end still counts.
func work(r *rig, team []*webUser, think, spell time.Duration) timings {
	end := time.Now().Add(spell)
	each := make([]timings, len(team))
	errs := make([]error, len(team))
	var working sync.WaitGroup
	for i, user := range team {
		working.Go(func() { each[i], errs[i] = user.work(think, end) })
	}
	working.Wait()
	all := timings{}
	for i := range team {
		r.ok(errs[i])
		all.add(each[i])
	}
	return all
}

// timings are how long each request took, by its name.
type timings map[string][]time.Duration

func (t timings) add(more timings) {
	for name, times := range more {
		t[name] = append(t[name], times...)
	}
}

func (t timings) summary(spell time.Duration) []any {
	var drags, pages []time.Duration
	for name, times := range t {
		if strings.HasPrefix(name, dragName) {
			drags = append(drags, times...)
		} else {
			pages = append(pages, times...)
		}
	}
	rate := fmt.Sprintf("%.0f", float64(len(drags)+len(pages))/spell.Seconds())
	return []any{rate, percentile(drags, 0.5), percentile(drags, 0.95), percentile(pages, 0.5), percentile(pages, 0.95)}
}

// percentile is the least of the times that a share of them do not pass.
func percentile(times []time.Duration, share float64) string {
	if len(times) == 0 {
		return "none"
	}
	rank := int(math.Ceil(share * float64(len(times))))
	return fmt.Sprintf("%d ms", slices.Sorted(slices.Values(times))[rank-1].Round(time.Millisecond).Milliseconds())
}
