// Package app is cellwright's use cases, one method of [App] for each. A method takes a request in
// the user's words, and returns a response whose JSON is public: it is what `--json` prints.
// Errors have a [fault.Kind].
//
// Front ends decode, call and render. They never see the store.
package app

import (
	"context"
	"sync"

	"github.com/cellwright/cellwright/internal/localdb"
	"github.com/cellwright/cellwright/internal/store"
)

// Config says which database to use.
type Config struct {
	// DatabaseURL names a shared server. If it is empty, the private one is started when it is first needed.
	DatabaseURL string
	// AuditorURL is that server's address for a login with an auditor's rights, under which [App.RunAudit] runs users' own queries.
	AuditorURL string
	// Worker must be set in a process that works runs, for it sizes the pool of connections.
	Worker *WorkerConfig
	// Connections sizes the pool of a process that serves many callers and works no runs. 0 is a few.
	Connections int
	// Notify hears what is worth saying while a call goes on, such as a warning before a long search. It may be nil.
	Notify func(note string)
}

// App serves the use cases. It is safe for many callers at once.
type App struct {
	config Config
	*shared
}

// shared is what all the views of one [App] have in common.
type shared struct {
	opening sync.Mutex
	store   *store.Store // nil until a use case needs it, so that a wrong call starts no server

	views    *recentViews
	auditing auditing
	opened   *openedCache // the designs that are being edited
}

// New returns an App that has not yet connected.
func New(config Config) *App {
	if config.Notify == nil {
		config.Notify = func(string) {}
	}
	return &App{config: config, shared: &shared{views: newRecentViews(), opened: newOpenedCache(), auditing: auditing{turns: make(chan struct{}, auditsAtOnce)}}}
}

// Notifying returns a view of the App whose notes go to one caller, for a front end that has many.
func (a *App) Notifying(notify func(note string)) *App {
	view := *a
	view.config.Notify = notify
	return &view
}

// Close waits for the connections in use.
func (a *App) Close() {
	a.opening.Lock()
	defer a.opening.Unlock()
	if a.store != nil {
		a.store.Close()
		a.store = nil
	}
}

// Signature says who makes a change, and why.
type Signature struct {
	Author  string `json:"author"`
	Message string `json:"message"`
}

// open connects to the shared server, or starts the private one.
func (a *App) open(ctx context.Context) (*store.Store, error) {
	a.opening.Lock()
	defer a.opening.Unlock()
	if a.store != nil {
		return a.store, nil
	}
	options := store.Options{Connections: a.config.Connections}
	if a.config.Worker != nil {
		options = a.workerConfig().StoreOptions()
	}
	url := a.config.DatabaseURL
	if a.UsesPrivateServer() {
		server, err := a.privateServer()
		if err != nil {
			return nil, err
		}
		if err := server.Start(ctx); err != nil {
			return nil, err
		}
		url = server.URL()
		options.Revive = server.Revive
	}
	var err error
	a.store, err = store.Open(ctx, url, options)
	return a.store, err
}

// privateServer is for a process that uses no other, and so has no use for the settings of one.
func (a *App) privateServer() (localdb.Server, error) {
	localdb.IgnoreClientSettings()
	home, err := localdb.DefaultHome()
	return localdb.Server{Home: home, Notify: a.config.Notify}, err
}

func (a *App) warn(warnings []string) {
	for _, warning := range warnings {
		a.config.Notify("warning: " + warning)
	}
}
