package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/edit"
)

const (
	teamAccount = "team"
	dragName    = "drag"

	// A draft grows by one change with each drag, until its user starts again.
	mostChanges = 12
	// longestDrag, in metres along each axis, takes a machine past its neighbours.
	longestDrag = 8.0
)

// webUser has a session, a connection and two drafts of its own.
type webUser struct {
	client *http.Client
	url    string
	rng    *rand.Rand
	pages  []webPage
	drafts []*webDraft
}

type webPage struct{ name, path string }

type webDraft struct {
	name string
	shop edit.Shop
	app.Draft
}

// webPages are opened with equal chances. A browser keeps their scripts and style sheets, so those are left out.
func webPages(machine string) []webPage {
	const cells, floor = "/plants/shop/designs/main/1", "/plants/shop/designs/plan/1"
	return []webPage{
		{"page: plants", "/"},
		{"page: a plant's designs", "/plants/shop"},
		{"page: a design's picture", cells + "/picture"},
		{"page: routings", "/plants/shop/data/routings"},
		{"page: a search of the routings", "/plants/shop/data/routings?search=" + url.QueryEscape(machine)},
		{"page: a revision", "/plants/shop/revisions/1"},
		{"page: history", "/history"},
		{"page: runs", "/runs"},
		{"page: a run", "/runs/1"},
		{"page: the form for a run", "/plants/shop/runs/new?problem=redesign"},
		{"page: the redesign", cells},
		{"page: the floor plan", floor},
		{"page: the redesign against today", "/plants/shop/compare?before=today&after=shop/main@1"},
		{"page: the editor of cells", cells + "/edit"},
		{"page: the editor of the floor", floor + "/edit"},
	}
}

func (w Web) signIn(r *rig, address, password string) []*webUser {
	cells := openEditor(r, "shop/main")
	floor := openEditor(r, "shop/plan")
	var team []*webUser
	for len(team) < w.Users && r.err == nil {
		jar, err := cookiejar.New(nil)
		r.ok(err)
		user := &webUser{
			client: &http.Client{Jar: jar, Transport: &http.Transport{}},
			url:    address,
			rng:    rand.New(rand.NewPCG(1, uint64(len(team)))),
			pages:  webPages(cells.Shop.Machines[0].Type),
			drafts: []*webDraft{
				{name: dragName + " to another cell", shop: cells.Shop, Draft: app.Draft{Original: cells.Original}},
				{name: dragName + " on the floor", shop: floor.Shop, Draft: app.Draft{Original: floor.Original}},
			},
		}
		form := url.Values{"username": {teamAccount}, "password": {password}, "next": {"/account"}}
		_, err = user.send(http.MethodPost, "/sign-in", "application/x-www-form-urlencoded", []byte(form.Encode()))
		r.ok(err)
		team = append(team, user)
	}
	return team
}

// openEditor reads what a browser would find in the editor's page. It leaves the server's own caches cold.
func openEditor(r *rig, ref string) app.Editing {
	if r.err != nil {
		return app.Editing{}
	}
	a := app.New(app.Config{DatabaseURL: r.server.URL()})
	defer a.Close()
	editing, err := a.OpenEditor(r.ctx, app.Original{Ref: ref})
	r.ok(err)
	return editing
}

// tryEverything makes each request once.
func (u *webUser) tryEverything(r *rig) timings {
	times := timings{}
	for _, page := range u.pages {
		r.ok(u.open(page, times))
	}
	for _, draft := range u.drafts {
		r.ok(u.drag(draft, times))
	}
	return times
}

// work pauses for exponential times, so that requests bunch as those of people do.
func (u *webUser) work(think time.Duration, end time.Time) (timings, error) {
	times := timings{}
	for {
		time.Sleep(min(time.Duration(u.rng.ExpFloat64()*float64(think)), time.Until(end)))
		if !time.Now().Before(end) {
			return times, nil
		}
		var err error
		if u.rng.IntN(2) == 0 {
			err = u.open(u.pages[u.rng.IntN(len(u.pages))], times)
		} else {
			err = u.drag(u.drafts[u.rng.IntN(len(u.drafts))], times)
		}
		if err != nil {
			return times, err
		}
	}
}

func (u *webUser) open(page webPage, times timings) error {
	took, err := u.send(http.MethodGet, page.path, "", nil)
	times[page.name] = append(times[page.name], took)
	return err
}

// drag moves one more machine at random, and has the whole draft scored.
func (u *webUser) drag(draft *webDraft, times timings) error {
	moved := draft.shop.Machines[u.rng.IntN(len(draft.shop.Machines))]
	if draft.shop.Floor == nil {
		moved.Cell = draft.shop.Cells[u.rng.IntN(len(draft.shop.Cells))]
	} else {
		moved.X += longestDrag * (2*u.rng.Float64() - 1)
		moved.Y += longestDrag * (2*u.rng.Float64() - 1)
	}
	if len(draft.Changes) == mostChanges {
		draft.Changes = nil
	}
	draft.Changes = slices.DeleteFunc(draft.Changes, func(m edit.Machine) bool { return m.Type == moved.Type && m.Copy == moved.Copy })
	draft.Changes = append(draft.Changes, moved)
	body, err := json.Marshal(draft.Draft)
	if err != nil {
		return err
	}
	took, err := u.send(http.MethodPost, "/editor/score", "application/json", body)
	times[draft.name] = append(times[draft.name], took)
	return err
}

// send times a request to the last byte of its answer, which it takes compressed, as a browser does.
func (u *webUser) send(method, path, contentType string, body []byte) (time.Duration, error) {
	request, err := http.NewRequest(method, u.url+path, bytes.NewReader(body))
	if err != nil {
		return 0, err
	}
	request.Header.Set("Accept-Encoding", "gzip")
	request.Header.Set("Content-Type", contentType)
	began := time.Now()
	response, err := u.client.Do(request)
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s %s: %s", method, path, response.Status)
	}
	return time.Since(began), err
}
