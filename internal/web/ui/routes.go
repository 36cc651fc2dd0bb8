package ui

import (
	"net/http"

	"github.com/cellwright/cellwright/internal/app"
)

// usualBodyLimit is far more than any form holds.
const usualBodyLimit = 256 << 10

// Route is one address of the application.
type Route struct {
	Method    string
	Path      string   // a pattern of [http.ServeMux], less the prefix
	Role      app.Role // the least that it takes
	BodyLimit int64    // in bytes
	handle    func(*call) error
}

// get is a route that changes nothing.
func get(path string, role app.Role, handle func(*call) error) Route {
	return Route{Method: http.MethodGet, Path: path, Role: role, handle: handle}
}

func post(path string, role app.Role, handle func(*call) error) Route {
	return Route{Method: http.MethodPost, Path: path, Role: role, BodyLimit: usualBodyLimit, handle: handle}
}

// Routes lists every address, with who may use it.
func Routes() []Route {
	return []Route{
		get("/static/{version}/{file...}", app.Nobody, serveAsset),

		// Accounts
		get("/sign-in", app.Nobody, showSignIn),
		post("/sign-in", app.Nobody, signIn),
		post("/sign-out", app.Nobody, signOut),
		get("/account", app.Viewer, showAccount),
		post("/account/password", app.Viewer, changePassword),
		post("/account/tokens", app.Viewer, addToken),
		post("/account/tokens/revoke", app.Viewer, revokeToken),

		// Plants and their data
		get("/{$}", app.Viewer, showPlants),

		// Runs

		// Designs

		// Editors

		// History and audits
	}
}
