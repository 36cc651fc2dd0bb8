package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/testutil"
	"github.com/cellwright/cellwright/testutil/browser"
)

func TestTheLinkThroughARestartAndTheFirstAccount(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	oldToken := s.token
	tab := s.open("/account")
	tab.See("There are no accounts yet")
	tab.CheckOnPhone("no-accounts")

	// The browser that followed the old link stays signed in, but that link lets nobody else in.
	s.stop()
	s.start()
	tab.Visit("/account?token=" + oldToken)
	if path := tab.Path(); path != "/account" {
		t.Errorf("the address bar has %s", path)
	}
	script := s.stranger()
	script.bearer = oldToken
	s.want(script.get("/api/v1/me"), http.StatusUnauthorized)
	other := browser.Open(t, s.url)
	other.Visit("/account?token=" + oldToken)
	other.See("That link is no longer good", "printed when it last started")
	other.Check("old-link")
	other.Fill("Link", s.url+"/?token="+s.token)
	other.Follow("Sign in")
	other.See("There are no accounts yet")

	// While its server runs, the link does not expire.
	s.asOwner("DELETE FROM store.sessions WHERE created_at = (SELECT max(created_at) FROM store.sessions)")
	other.Visit("/account")
	other.See("There are no accounts yet")

	s.addAccount(app.Engineer)
	script.bearer = s.token
	s.want(script.get("/api/v1/me"), http.StatusUnauthorized, "there are accounts now")
	other.Visit("/account?token=" + s.token)
	other.See("There are accounts now", "Password")
	tab.Visit("/account")
	tab.Fill("Name", "engineer")
	tab.Fill("Password", password)
	tab.Follow("Sign in")
	s.stop()
	s.start()
	tab.Visit("/account")
	tab.See("Tokens for scripts")
}

func TestAPageSaysThatTheDatabaseIsAwayAndComesBackByItself(t *testing.T) {
	t.Parallel()
	database := testutil.Server(t, "home")
	testutil.Must(t, database.Start(t.Context()))
	s := serve(t, database.URL())
	tab := s.open("/account")
	tab.Tolerate("status of 503", "ERR_CONNECTION_REFUSED", "ERR_EMPTY_RESPONSE", "ERR_CONNECTION_RESET")
	script := s.linkHolder()

	testutil.Must(t, database.Stop(t.Context()))
	s.want(script.get("/healthz"), http.StatusServiceUnavailable, `{"healthy":false}`)
	got := script.get("/api/v1/plants")
	s.want(got, http.StatusServiceUnavailable, `"kind":"unavailable"`)
	if strings.Contains(got.body, database.Home) {
		t.Errorf("the answer gives the database's address away: %s", got.body)
	}
	tab.Visit("/account")
	tab.See("The database is away", "will load by itself")
	tab.Check("database-away")

	s.stop()
	tab.See("The server does not answer")
	testutil.Must(t, database.Start(t.Context()))
	s.start()
	tab.See("There are no accounts yet")

	// The database alone restarts, and the server and its worker go on.
	testutil.Must(t, database.Stop(t.Context()))
	tab.Visit("/account")
	tab.See("The database is away")
	testutil.Must(t, database.Start(t.Context()))
	tab.See("There are no accounts yet")
	s.run("import", "shop", "../../examples/works")
	s.run("queue", "shop", "--max-cell-size=4", "--nodes=100")
	testutil.Eventually(t, "the run is done", func() bool { return s.record("runs", "show", "1")["state"] == "done" })
}
