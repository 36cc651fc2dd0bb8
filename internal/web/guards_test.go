package web_test

import (
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/web"
)

func TestNoRouteTakesAWriteFromAnotherSiteOrAForeignHost(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	c := s.linkHolder()
	for _, route := range everyRoute() {
		request := c.newRequest(route.method, route.path(), nil)
		request.Host = "rebound.example"
		s.want(c.do(request), http.StatusForbidden, "does not answer to the name")
		if route.method == http.MethodGet {
			continue
		}
		s.want(c.post(route.path(), nil, "Sec-Fetch-Site", "cross-site"), http.StatusForbidden, "another site")
		s.want(c.post(route.path(), nil, "Sec-Fetch-Site", "same-site"), http.StatusForbidden, "another site")
		s.want(c.post(route.path(), nil, "Origin", "http://other.example"), http.StatusForbidden, "another site")
	}
	for _, host := range []string{"localhost:9000", "LOCALHOST", "[::1]:9000"} { // as through a tunnel
		request := c.newRequest(http.MethodGet, "/healthz", nil)
		request.Host = host
		s.want(c.do(request), http.StatusOK)
	}
}

func TestABodyOfUnknownLengthIsCutOffAtItsLimit(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	c := s.linkHolder()
	for _, path := range []string{"/sign-in", "/api/v1/sql"} {
		unmeasured := io.MultiReader(strings.NewReader(strings.Repeat("a", 300<<10)))
		request := c.newRequest(http.MethodPost, path, unmeasured, "Content-Type", "application/x-www-form-urlencoded")
		s.want(c.do(request), http.StatusRequestEntityTooLarge)
	}
}

func TestSigningInLeadsOnlyToAPageOfTheApplication(t *testing.T) {
	t.Parallel()
	for _, prefix := range []string{"", "/cells"} {
		s := serveWith(t, emptyDatabase(t), web.Config{Prefix: prefix})
		c := s.stranger()
		for next, want := range map[string]string{
			"/plants/a%20b/data?search=x%2Fy": "/plants/a%20b/data?search=x%2Fy",
			"https://other.example/":          "/",
			"//other.example":                 "/",
			`/\other.example`:                 "/",
			"/\t/other.example":               "/",
			"/..//other.example":              "/",
			"/%2E%2e/other":                   "/",
			".other.example":                  "/",
		} {
			got := c.post("/sign-in", url.Values{"token": {s.token}, "next": {next}}).header.Get("Location")
			if got != prefix+want {
				t.Errorf("%q leads to %q", next, got)
			}
		}
	}
}

func TestPagesAreCompressedAndNotKept(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	got := s.linkHolder().get("/account", "Accept-Encoding", "gzip")
	for name, want := range map[string]string{"Content-Encoding": "gzip", "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"} {
		if got.header.Get(name) != want {
			t.Errorf("%s is %q", name, got.header.Get(name))
		}
	}
}

func TestMetricsCountRequestsByRouteAndShowTheQueue(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	c := s.linkHolder()
	c.get("/api/v1/plants/secret-project")
	c.get("/account")
	got := c.get("/metrics")
	s.want(got, http.StatusOK,
		`cellwright_http_request_duration_seconds_count{code="404",route="GET /api/v1/plants/{plant}"} 1`,
		`cellwright_http_request_duration_seconds_count{code="200",route="GET /account"} 1`,
		`cellwright_jobs{state="due"} 0`, "cellwright_workers ", "go_goroutines ")
	if strings.Contains(got.body, "secret-project") {
		t.Error("the metrics name a plant")
	}
}
