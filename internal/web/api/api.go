// Package api is the JSON API. Each operation decodes a request, calls one use case of package app, and
// answers with the JSON that the command for it prints. The OpenAPI description is made from the same types.
package api

import (
	"encoding/json"
	"log/slog"
	"net/http"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/web/failure"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

// The paths of the API, after any prefix, and of its description within it, which takes no token.
const (
	Root            = "/api/v1"
	DescriptionPath = "/openapi.json"
)

const (
	tokenScheme = "token"
	overview    = "Each operation answers with the JSON that the command of the same name prints. " +
		"Later releases may add keys and operations, and take none away."
)

// Config says where the API is.
type Config struct {
	Prefix string // the path under which all is served, with no slash at its end
	Gate   *visitor.Gate
	Logger *slog.Logger
}

type server struct {
	Config
	app  *app.App
	huma huma.API
}

// New serves the API of an App. It expects paths that still have the prefix.
func New(a *app.App, config Config) http.Handler {
	mux := http.NewServeMux()
	root := config.Prefix + Root
	description := &huma.OpenAPI{
		Info:     &huma.Info{Title: "cellwright", Version: build.Name(), Description: overview},
		Security: []map[string][]string{{tokenScheme: {}}},
		Components: &huma.Components{
			Schemas:         newSchemas(),
			SecuritySchemes: map[string]*huma.SecurityScheme{tokenScheme: {Type: "http", Scheme: "bearer"}},
		},
	}
	s := &server{Config: config, app: a}
	s.huma = humago.NewWithPrefix(mux, root, huma.Config{
		OpenAPI:                      description,
		Formats:                      map[string]huma.Format{"application/json": huma.DefaultJSONFormat},
		RejectUnknownQueryParameters: true,
	})
	for _, route := range Routes() {
		route.register(s, s.operation(route))
	}
	markOptionalBodies(description)
	described := sync.OnceValue(func() json.RawMessage {
		body, _ := json.Marshal(description) // it holds nothing that JSON cannot
		return body
	})
	mux.HandleFunc("GET "+root+DescriptionPath, func(w http.ResponseWriter, _ *http.Request) {
		failure.WriteJSON(w, http.StatusOK, described())
	})
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		failure.Write(w, fault.NotFound("the API has no %s %s", r.Method, r.URL.Path).Fix("%s lists all that it has", root+DescriptionPath))
	})
	return mux
}

// markOptionalBodies says that a body which needs no key may be left out, as [takeAsJSON] allows.
func markOptionalBodies(description *huma.OpenAPI) {
	for _, path := range description.Paths {
		if path.Post == nil {
			continue
		}
		body := path.Post.RequestBody
		content, isJSON := body.Content["application/json"]
		body.Required = !isJSON || len(description.Components.Schemas.SchemaFromRef(content.Schema.Ref).Required) > 0
	}
}
