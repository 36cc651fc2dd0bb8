package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web/api"
	"github.com/cellwright/cellwright/internal/web/ui"
)

// anyRoute is a route of the pages, of the API or of the server itself.
type anyRoute struct {
	method, pattern string
	role            app.Role
	bodyLimit       int64
	takesToken      bool
}

func (r anyRoute) String() string { return r.method + " " + r.pattern }

func everyRoute() []anyRoute {
	routes := []anyRoute{
		{method: http.MethodGet, pattern: "/healthz"},
		{method: http.MethodGet, pattern: "/metrics", role: app.Viewer, takesToken: true},
		{method: http.MethodGet, pattern: api.Root + api.DescriptionPath},
	}
	for _, route := range ui.Routes() {
		routes = append(routes, anyRoute{method: route.Method, pattern: route.Path, role: route.Role, bodyLimit: route.BodyLimit})
	}
	for _, route := range api.Routes() {
		routes = append(routes, anyRoute{method: route.Method, pattern: api.Root + route.Path, role: route.Role, bodyLimit: route.BodyLimit, takesToken: true})
	}
	return routes
}

var wildcard = regexp.MustCompile(`\{[^}]*\}`)

// path names things that [works] has.
func (r anyRoute) path() string {
	names := strings.NewReplacer("{$}", "", "{plant}", "shop", "{design}", "main", "{table}", "machines", "{audit}", "approvals", "{file...}", "app.css")
	return wildcard.ReplaceAllString(names.Replace(r.pattern), "1")
}

// The tables say who may use a route. This says the same from the other side, so that a slip in a table shows.
func TestOnlyTheseRoutesAreOpenToAllOrKeptForApprovers(t *testing.T) {
	t.Parallel()
	open := []string{
		"GET /healthz", "GET /api/v1/openapi.json", "GET /static/{version}/{file...}",
		"GET /sign-in", "POST /sign-in", "POST /sign-out",
	}
	for _, route := range everyRoute() {
		if (route.role == app.Nobody) != slices.Contains(open, route.String()) {
			t.Errorf("%v takes the role %q", route, route.role)
		}
		decides := strings.HasSuffix(route.pattern, "/approve") || strings.HasSuffix(route.pattern, "/withdraw")
		if decides != (route.role == app.Approver) {
			t.Errorf("%v takes the role %q", route, route.role)
		}
	}
}

func TestEveryRouteWithNoLoginAndWithEachRole(t *testing.T) {
	t.Parallel()
	s := newWorks(t)
	callers := map[app.Role]*caller{app.Nobody: s.stranger()}
	for _, role := range app.Roles {
		callers[role] = s.signedIn(role)
		callers[role].bearer = s.newToken(role, "walk")
	}
	before := s.contents()
	for role, c := range callers {
		for _, route := range everyRoute() {
			got := c.knock(route)
			var right bool
			switch {
			case role == app.Nobody && route.role != app.Nobody:
				right = got.status == http.StatusUnauthorized
			case !role.Includes(route.role):
				right = got.status == http.StatusForbidden
			case route.method == http.MethodPost:
				right = got.status == http.StatusRequestEntityTooLarge
			default: // some need a query that this does not give
				right = got.status < http.StatusInternalServerError && got.status != http.StatusUnauthorized && got.status != http.StatusForbidden
			}
			if !right {
				t.Errorf("%v answers the role %q with %d: %.300s", route, role, got.status, got.body)
			}
			if policy := got.header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none';") || strings.Contains(policy, "unsafe") {
				t.Errorf("%v has the content policy %q", route, policy)
			}
		}
	}
	s.wantUnchanged(before, "a GET or a refused POST")

	viewer := callers[app.Viewer]
	for _, route := range everyRoute() {
		if route.method != http.MethodPost || route.role != app.Viewer {
			continue
		}
		if route.takesToken {
			viewer.postJSON(route.path(), `{"message": "noted"}`)
			viewer.postJSON(route.path(), `{"max_moves": 3}`)
		} else {
			viewer.post(route.path(), url.Values{"message": {"noted"}})
		}
	}
	s.wantUnchanged(before, "a viewer", "reviews", "events")
	if did := s.asOwner("SELECT DISTINCT action FROM audit.events WHERE author = 'viewer'"); !slices.Equal(did, []string{"comment"}) {
		t.Errorf("a viewer has done %v", did)
	}
}

// knock asks for a route. A POST announces a body that is one byte too long and waits to be asked for
// it, so that whoever is let in must be refused for its size before any of it is sent.
func (c *caller) knock(route anyRoute) reply {
	c.Helper()
	if route.method == http.MethodGet {
		return c.get(route.path())
	}
	request := c.newRequest(route.method, route.path(), unwantedBody{c.T}, "Expect", "100-continue")
	request.ContentLength = route.bodyLimit + 1
	return c.do(request)
}

type unwantedBody struct{ t *testing.T }

func (b unwantedBody) Read([]byte) (int, error) {
	b.t.Error("the server has asked for a body that is too long")
	return 0, http.ErrBodyNotAllowed
}

// contents has a line for each table, with a digest of its rows. It leaves out those that note when they were last used.
func (s *site) contents() []string {
	return s.asOwner(`SELECT tablename || ' ' || md5(query_to_xml(format('SELECT t::text FROM store.%I t ORDER BY 1', tablename), false, false, '')::text)
		FROM pg_tables WHERE schemaname = 'store' AND tablename NOT IN ('workers', 'sessions', 'tokens')`)
}

func (s *site) wantUnchanged(before []string, by string, except ...string) {
	s.Helper()
	for _, line := range s.contents() {
		table, _, _ := strings.Cut(line, " ")
		if !slices.Contains(before, line) && !slices.Contains(except, table) {
			s.Errorf("%s has changed store.%s", by, table)
		}
	}
}

func TestACookieOpensOnlyPagesAndATokenOnlyTheAPI(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	withCookie := s.linkHolder()
	withCookie.bearer = ""
	s.want(withCookie.get("/account"), http.StatusOK)
	s.want(withCookie.get("/api/v1/plants"), http.StatusUnauthorized)
	withToken := s.stranger()
	withToken.bearer = s.token
	s.want(withToken.get("/account"), http.StatusUnauthorized)
	s.want(withToken.get("/api/v1/me"), http.StatusOK, fmt.Sprintf(`{"user":%q,"role":"approver","account":false}`, owner))
}
