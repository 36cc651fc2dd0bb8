package web_test

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web"
	"github.com/cellwright/cellwright/testutil/browser"
)

func TestAnEngineerKeepsHerAccountUnderAPrefix(t *testing.T) {
	t.Parallel()
	s := serveWith(t, emptyDatabase(t), web.Config{Prefix: "/tools/cells"})
	s.addAccount(app.Engineer)
	tab := browser.Open(t, s.url)
	tab.Tolerate("status of 401", "status of 409")
	tab.Visit("/account")
	tab.CheckOnPhone("sign-in")
	tab.Until(`document.activeElement.name === "username"`)
	tab.Leave(func() { tab.Press("Engineer\tnot the password" + kb.Enter) })
	tab.See("The name or the password is wrong")
	tab.Check("sign-in-wrong")
	tab.Fill("Password", password)
	tab.Leave(func() { tab.Press(kb.Enter) })
	tab.See("Tokens for scripts")

	const name = "<b>nightly</b> import"
	tab.Fill("What it is for", name)
	tab.Follow("Make a token")
	tab.See("Copy the token “" + name + "” now")
	tab.CheckOnPhone("account")
	script := s.stranger()
	script.bearer = tab.Text(".secret")
	s.want(script.get("/api/v1/me"), http.StatusOK, `"user":"engineer","role":"viewer"`)
	tab.Fill("What it is for", name)
	tab.Follow("Make a token")
	tab.See("already has a token")
	tab.Follow("Revoke")
	tab.See("is revoked")
	s.want(script.get("/api/v1/me"), http.StatusUnauthorized)

	elsewhere := s.signedIn(app.Engineer)
	const newPassword = " a mill, and two drills "
	tab.Fill("Present password", password)
	tab.Fill("New password", newPassword)
	tab.Fill("The new one again", newPassword)
	tab.Follow("Change the password")
	tab.See("signed out everywhere else")
	s.want(elsewhere.get("/account"), http.StatusUnauthorized)
	s.want(elsewhere.signIn("engineer", password), http.StatusUnauthorized)
	s.want(elsewhere.signIn("engineer", newPassword), http.StatusSeeOther)

	tab.Follow("Sign out")
	tab.See("You have signed out")
	if open := s.asOwner("SELECT count(*)::text FROM store.sessions WHERE user_id IS NOT NULL"); open[0] != "1" {
		t.Errorf("%s sessions are left, and only the one elsewhere should be", open[0])
	}
	for _, secret := range []string{password, "not the password", newPassword, script.bearer, s.token} {
		if strings.Contains(s.log.String(), secret) {
			t.Errorf("the log has %q", secret)
		}
	}
}

var address = regexp.MustCompile(`(?:href|src|action|formaction|data-[a-z-]+)="(/[^"]*)"`)

func TestEveryAddressOnEveryPageHasThePrefix(t *testing.T) {
	t.Parallel()
	s := serveWith(t, copyOfWorks(t), web.Config{Prefix: "/cells"})
	c := s.linkHolder()
	found := 0
	for _, route := range everyRoute() {
		if route.method != http.MethodGet || route.takesToken {
			continue
		}
		got := c.get(route.path())
		for _, match := range address.FindAllStringSubmatch(got.body+`href="`+got.header.Get("Location")+`"`, -1) {
			found++
			if match[1] != "/cells" && !strings.HasPrefix(match[1], "/cells/") {
				t.Errorf("%v has %s", route, match[0])
			}
		}
	}
	if found == 0 {
		t.Error("no address was found")
	}
}

func TestASessionEndsWhenIdleOrOldAndFollowsItsAccount(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	c := s.signedIn(app.Approver)
	c.bearer = s.newToken(app.Approver, "script")
	for _, test := range []struct {
		used, created string
		status        int
	}{
		{"11 hours", "6 days", http.StatusOK},
		{"13 hours", "1 day", http.StatusUnauthorized},
		{"1 second", "8 days", http.StatusUnauthorized},
		{"1 second", "1 day", http.StatusOK},
	} {
		s.asOwner("UPDATE store.sessions SET used_at = now() - '" + test.used + "'::interval, created_at = now() - '" + test.created + "'::interval")
		s.want(c.get("/account"), test.status)
	}

	s.run("user", "role", "approver", "viewer")
	s.want(c.get("/account"), http.StatusOK, "Saving them takes an engineer")
	s.want(c.get("/api/v1/me"), http.StatusOK, `"role":"viewer"`)
	s.asOwner("UPDATE store.tokens SET expires_at = now()")
	s.want(c.get("/api/v1/me"), http.StatusUnauthorized, "expired")

	s.run("user", "disable", "approver")
	s.want(c.signIn("approver", password), http.StatusUnauthorized, "The name or the password is wrong")
	s.run("user", "disable", "approver", "--undo")
	s.want(c.get("/account"), http.StatusUnauthorized)
	s.want(c.post("/account/tokens", url.Values{}, "Accept", "text/html", "Referer", s.url+"/account"), http.StatusUnauthorized,
		"Nothing was changed", `name="next" value="/account"`)
}

func TestWrongPasswordsAreLimitedEvenWhenTriedAtOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.addAccount(app.Viewer)
	c := s.stranger()
	const tries, allowed = 12, 5
	statuses := make([]int, tries)
	var trying sync.WaitGroup
	for i := range tries {
		trying.Go(func() { statuses[i] = c.signIn("VIEWER", "a wrong password").status })
	}
	trying.Wait()
	counts := map[int]int{}
	for _, status := range statuses {
		counts[status]++
	}
	if counts[http.StatusUnauthorized] != allowed || counts[http.StatusTooManyRequests] != tries-allowed {
		t.Errorf("the statuses are %v", counts)
	}
	form := url.Values{"username": {"viewer"}, "password": {password}}
	s.want(c.post("/sign-in", form, "X-Forwarded-For", "198.51.100.7"), http.StatusTooManyRequests, "too many wrong passwords")
	s.asOwner("UPDATE store.password_attempts SET at = at - interval '16 minutes'")
	s.want(c.post("/sign-in", form), http.StatusSeeOther)
}
