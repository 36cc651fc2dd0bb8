package app

import (
	"context"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/sql"
)

// The limits on the audits of those who share one process, as the users of the web application do.
const (
	AuditTime      = 20 * time.Second
	MostAuditRows  = 100_000
	mostAuditBytes = 32 << 20
	// bytesPerRow lets a request for few rows have less memory too.
	bytesPerRow  = 2 << 10
	auditsAtOnce = 2
	// auditPatience is how long an audit waits for its turn. Most of those before it take far less.
	auditPatience = 3 * time.Second
)

// Audit is one of the example queries.
type Audit struct {
	Name     string `json:"name"`
	Question string `json:"question"`
	Note     string `json:"note"` // the rest of its opening comment
	SQL      string `json:"sql"`
}

// Audits lists the example audits, by name.
func Audits() []Audit { return slices.Clone(exampleAudits()) }

var exampleAudits = sync.OnceValue(func() []Audit {
	files, _ := fs.Glob(sql.Audits, "audits/*.sql") // the pattern is well formed
	var audits []Audit
	for _, file := range files {
		text, _ := sql.Audits.ReadFile(file) // it is part of the program
		audits = append(audits, parseAudit(strings.TrimSuffix(path.Base(file), ".sql"), string(text)))
	}
	return audits
})

// parseAudit takes the first sentence of the opening comment for the question.
func parseAudit(name, text string) Audit {
	var words []string
	for line := range strings.Lines(text) {
		comment, isComment := strings.CutPrefix(line, "--")
		if !isComment {
			break
		}
		words = append(words, strings.Fields(comment)...)
	}
	comment := strings.Join(words, " ")
	end := strings.IndexAny(comment, "?.") + 1
	return Audit{Name: name, Question: comment[:end], Note: strings.TrimSpace(comment[end:]), SQL: text}
}

// FindAudit looks an example audit up by name.
func FindAudit(name string) (Audit, error) {
	var names []string
	for _, audit := range exampleAudits() {
		if audit.Name == name {
			return audit, nil
		}
		names = append(names, audit.Name)
	}
	return Audit{}, fault.NotFound("there is no audit %q", name).Fix("the audits are %s", fault.List(names))
}

// AuditView is a view that a user's query can read.
type AuditView struct {
	Name    string   `json:"name"`
	Comment string   `json:"comment"`
	Columns []string `json:"columns"`
}

// AuditViews lists the views of the audit schema.
func (a *App) AuditViews(ctx context.Context) ([]AuditView, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	stored, err := st.AuditViews(ctx)
	views := make([]AuditView, len(stored))
	for i, view := range stored {
		views[i] = AuditView(view)
	}
	return views, err
}

// AuditRequest names an example audit, or else gives a query of the user's own.
type AuditRequest struct {
	Audit string `json:"audit"`
	SQL   string `json:"sql"`
	First int    `json:"first"` // the most rows that are wanted; 0 for [MostAuditRows]
}

// AuditAnswer is the first rows of an audit's result. A value is as in an [Answer].
type AuditAnswer struct {
	Columns []string `json:"columns"`
	Rows    [][]any  `json:"rows"`
	IsCut   bool     `json:"cut"` // there are more rows than these
}

// auditing is what the audits of one process share.
type auditing struct {
	turns chan struct{}

	admitting  sync.Mutex
	privateURL string // of the private server's auditor, once that is made
}

// HasAuditor reports whether users' own queries can be run. On a shared server that takes [Config.AuditorURL].
func (a *App) HasAuditor() bool { return a.UsesPrivateServer() || a.config.AuditorURL != "" }

// RunAudit runs a query within limits of time, rows and bytes. A user's own has only an auditor's rights.
func (a *App) RunAudit(ctx context.Context, request AuditRequest) (AuditAnswer, error) {
	run, err := a.prepareAudit(ctx, request)
	if err != nil {
		return AuditAnswer{}, err
	}
	select {
	case a.auditing.turns <- struct{}{}:
		defer func() { <-a.auditing.turns }()
	case <-time.After(auditPatience):
		return AuditAnswer{}, fault.Conflict("%d other audits are running", auditsAtOnce).Fix("try again in a moment; none runs for more than %v", AuditTime)
	case <-ctx.Done():
		return AuditAnswer{}, ctx.Err()
	}
	limits := store.QueryLimits{Time: AuditTime, Rows: MostAuditRows}
	if request.First > 0 {
		limits.Rows = min(request.First, MostAuditRows)
	}
	const leastBytes = 1 << 20
	limits.Bytes = min(leastBytes+limits.Rows*bytesPerRow, mostAuditBytes)
	answer, err := run(limits)
	return AuditAnswer{Columns: answer.Columns, Rows: listed(answer.Rows), IsCut: answer.IsCut}, err
}

// prepareAudit settles what is to be run, and with whose rights.
func (a *App) prepareAudit(ctx context.Context, request AuditRequest) (run func(store.QueryLimits) (store.LimitedAnswer, error), err error) {
	if (request.Audit == "") == (strings.TrimSpace(request.SQL) == "") {
		return nil, fault.Usage("an audit needs a query, or else the name of an example").Fix("write one query, such as SELECT * FROM plants")
	}
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	if request.Audit != "" {
		example, err := FindAudit(request.Audit)
		return func(limits store.QueryLimits) (store.LimitedAnswer, error) {
			return st.QueryTrusted(ctx, example.SQL, limits)
		}, err
	}
	url, err := a.auditorURL(ctx)
	return func(limits store.QueryLimits) (store.LimitedAnswer, error) {
		return store.QueryAsAuditor(ctx, url, request.SQL, limits)
	}, err
}

func (a *App) auditorURL(ctx context.Context) (string, error) {
	if !a.HasAuditor() {
		return "", fault.Conflict("this server has no auditor's connection, and runs only the example audits").
			Fix("make a login with sql/auditor.sql, and give its address to `cellwright serve --auditor-database`")
	}
	if a.config.AuditorURL != "" {
		return a.config.AuditorURL, nil
	}
	a.auditing.admitting.Lock()
	defer a.auditing.admitting.Unlock()
	if a.auditing.privateURL != "" {
		return a.auditing.privateURL, nil
	}
	server, err := a.privateServer()
	if err != nil {
		return "", err
	}
	url, err := server.AdmitAuditor(ctx)
	if err != nil {
		return "", err
	}
	a.auditing.privateURL = url
	return url, nil
}
