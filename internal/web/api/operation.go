package api

import (
	"bytes"
	"context"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web/failure"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

// The limits on a request's body, in bytes.
const (
	usualBodyLimit  = 256 << 10
	uploadBodyLimit = 100 << 20
)

// Route is one operation of the API.
type Route struct {
	Method    string
	Path      string   // after [Root]
	Role      app.Role // the least that it takes
	BodyLimit int64    // in bytes
	Name      string   // the operation's id, whose first word groups it with others
	Summary   string

	takesFiles bool
	register   func(*server, huma.Operation)
}

// get is an operation that changes nothing.
func get[In, Out any](path string, name, summary string, handle func(*call, *In) (Out, error)) Route {
	return Route{Method: http.MethodGet, Path: path, Role: app.Viewer, Name: name, Summary: summary, register: answering(handle)}
}

func post[In, Out any](path string, role app.Role, name, summary string, handle func(*call, *In) (Out, error)) Route {
	return Route{Method: http.MethodPost, Path: path, Role: role, BodyLimit: usualBodyLimit, Name: name, Summary: summary, register: answering(handle)}
}

// takingFiles makes an operation's body a multipart form, and lets it be larger.
func (r Route) takingFiles() Route {
	r.takesFiles = true
	r.BodyLimit = uploadBodyLimit
	return r
}

// jsonAnswer is how huma is told that a value is the body.
type jsonAnswer[T any] struct{ Body T }

type fileAnswer struct {
	Type        string `header:"Content-Type" hidden:"true"`
	Disposition string `header:"Content-Disposition"`
	Body        []byte
}

const fileType = "application/octet-stream"

// answering registers a handler, whose result is sent as JSON unless it is a file.
func answering[In, Out any](handle func(*call, *In) (Out, error)) func(*server, huma.Operation) {
	if download, isFile := any(handle).(func(*call, *In) (app.Download, error)); isFile {
		return answeringWithFile(download)
	}
	return func(s *server, operation huma.Operation) {
		huma.Register(s.huma, operation, func(ctx context.Context, in *In) (*jsonAnswer[Out], error) {
			c := callOf(ctx)
			out, err := handle(c, in)
			return &jsonAnswer[Out]{Body: out}, s.refusal(c, err)
		})
	}
}

// answeringWithFile makes the whole file first, so that a failure is not mistaken for a short file.
func answeringWithFile[In any](handle func(*call, *In) (app.Download, error)) func(*server, huma.Operation) {
	return func(s *server, operation huma.Operation) {
		content := map[string]*huma.MediaType{fileType: {Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}}
		operation.Responses = map[string]*huma.Response{"200": {Description: "The file", Content: content}}
		huma.Register(s.huma, operation, func(ctx context.Context, in *In) (*fileAnswer, error) {
			c := callOf(ctx)
			var body bytes.Buffer
			file, err := handle(c, in)
			if err == nil {
				err = file.Write(&body)
			}
			disposition := mime.FormatMediaType("attachment", map[string]string{"filename": file.Name})
			return &fileAnswer{Type: fileType, Disposition: disposition, Body: body.Bytes()}, s.refusal(c, err)
		})
	}
}

func (s *server) operation(route Route) huma.Operation {
	group, _, _ := strings.Cut(route.Name, "-")
	return huma.Operation{
		OperationID:     route.Name,
		Method:          route.Method,
		Path:            route.Path,
		Summary:         route.Summary,
		Description:     "It takes at least the role " + string(route.Role) + ".",
		Tags:            []string{group},
		MaxBodyBytes:    route.BodyLimit,
		BodyReadTimeout: failure.RequestTime,
		Middlewares:     huma.Middlewares{func(ctx huma.Context, next func(huma.Context)) { s.admit(route, ctx, next) }},
	}
}

// admit checks the token, the role and the size of a request before any of its body is read.
func (s *server) admit(route Route, ctx huma.Context, next func(huma.Context)) {
	r, w := humago.Unwrap(ctx)
	caller, err := s.Gate.ByToken(r)
	if err == nil {
		err = caller.Needs(route.Role)
	}
	if err == nil && route.Method == http.MethodPost && r.ContentLength > route.BodyLimit {
		err = &http.MaxBytesError{Limit: route.BodyLimit}
	}
	if err != nil {
		failure.Write(w, err)
		return
	}
	if !route.takesFiles {
		takeAsJSON(r)
	}
	c := &call{ctx: r.Context(), header: w.Header(), visitor: caller}
	c.app = s.app.Notifying(c.note)
	ctx = huma.WithValue(ctx, callKey{}, c)
	c.r, _ = humago.Unwrap(ctx) // the copy into which huma reads a form
	defer c.removeUploads()
	next(ctx)
}

// takeAsJSON spares a script the header for the body's type, and a body that would be empty.
func takeAsJSON(r *http.Request) {
	r.Header.Set("Content-Type", "application/json")
	if r.ContentLength == 0 {
		r.Body = io.NopCloser(strings.NewReader("{}"))
	}
}

// call is one request, with all that its handler needs.
type call struct {
	ctx     context.Context
	r       *http.Request
	app     *app.App
	visitor visitor.Visitor

	noting sync.Mutex
	header http.Header // of the answer
}

type callKey struct{}

func callOf(ctx context.Context) *call { return ctx.Value(callKey{}).(*call) }

// noteHeader carries what a command would say on standard error, such as that no worker is running.
const noteHeader = "Cellwright-Note"

// note keeps within the 4 kB that a proxy may allow for all headers.
func (c *call) note(text string) {
	const mostBytes = 2500
	quoted := strconv.QuoteToASCII(text)
	c.noting.Lock()
	defer c.noting.Unlock()
	if len(strings.Join(c.header.Values(noteHeader), noteHeader))+len(quoted) <= mostBytes {
		c.header.Add(noteHeader, quoted)
	}
}

func (c *call) removeUploads() {
	if c.r.MultipartForm != nil {
		_ = c.r.MultipartForm.RemoveAll() // they are in the system's folder for temporary files
	}
}
