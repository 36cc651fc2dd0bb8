package web_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/testutil"
)

// caller sends plain requests, with its own cookies, and follows no redirect.
type caller struct {
	*site
	client *http.Client
	bearer string
}

// reply is a response that has been read.
type reply struct {
	status int
	header http.Header
	body   string
}

// stranger has neither a session nor a token.
func (s *site) stranger() *caller {
	jar, err := cookiejar.New(nil)
	testutil.Must(s, err)
	transport := &http.Transport{ExpectContinueTimeout: time.Minute}
	s.Cleanup(transport.CloseIdleConnections)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &caller{site: s, client: &http.Client{Jar: jar, Transport: transport, CheckRedirect: stay}}
}

// linkHolder has followed the link, and sends its token.
func (s *site) linkHolder() *caller {
	c := s.stranger()
	c.get("/?token=" + s.token)
	c.bearer = s.token
	return c
}

// signedIn has a session of the account of a role.
func (s *site) signedIn(role app.Role) *caller {
	s.Helper()
	s.addAccount(role)
	c := s.stranger()
	c.want(c.signIn(string(role), password), http.StatusSeeOther)
	return c
}

// newToken makes a token for the account of a role.
func (s *site) newToken(role app.Role, name string, flags ...string) string {
	s.Helper()
	s.addAccount(role)
	return strings.TrimSpace(s.run(append([]string{"token", "add", string(role), name}, flags...)...))
}

func (c *caller) signIn(name, password string) reply {
	return c.post("/sign-in", url.Values{"username": {name}, "password": {password}})
}

// newRequest takes headers as names and values in turn.
func (c *caller) newRequest(method, path string, body io.Reader, headers ...string) *http.Request {
	request, err := http.NewRequestWithContext(c.Context(), method, c.url+path, body)
	testutil.Must(c, err)
	if c.bearer != "" {
		request.Header.Set("Authorization", "Bearer "+c.bearer)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	return request
}

func (c *caller) do(request *http.Request) reply {
	c.Helper()
	response, err := c.client.Do(request)
	testutil.Must(c, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	testutil.Must(c, err)
	return reply{status: response.StatusCode, header: response.Header, body: string(body)}
}

func (c *caller) get(path string, headers ...string) reply {
	c.Helper()
	return c.do(c.newRequest(http.MethodGet, path, nil, headers...))
}

func (c *caller) post(path string, form url.Values, headers ...string) reply {
	c.Helper()
	headers = append(headers, "Content-Type", "application/x-www-form-urlencoded")
	return c.do(c.newRequest(http.MethodPost, path, strings.NewReader(form.Encode()), headers...))
}

func (c *caller) postJSON(path, body string) reply {
	c.Helper()
	return c.do(c.newRequest(http.MethodPost, path, strings.NewReader(body)))
}

// want checks a reply's status, and that its body holds each phrase.
func (s *site) want(got reply, status int, phrases ...string) {
	s.Helper()
	if got.status != status {
		s.Errorf("the status is %d, not %d: %.2000s", got.status, status, got.body)
	}
	for _, phrase := range phrases {
		if !strings.Contains(got.body, phrase) {
			s.Errorf("the reply lacks %q: %.2000s", phrase, got.body)
		}
	}
}

func (s *site) decodeJSON(text string) any {
	s.Helper()
	var value any
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		s.Fatalf("%v in %.500s", err, text)
	}
	return value
}

// asOwner runs a statement as the database's owner, and returns its first column as text.
func (s *site) asOwner(statement string) []string {
	s.Helper()
	conn, err := pgx.Connect(s.Context(), s.database)
	testutil.Must(s, err)
	defer conn.Close(s.Context())
	rows, _ := conn.Query(s.Context(), statement)
	texts, err := pgx.CollectRows(rows, pgx.RowTo[string])
	testutil.Must(s, err)
	return texts
}
