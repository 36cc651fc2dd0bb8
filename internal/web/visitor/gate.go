package visitor

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"net/http"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

// Config says how a gate knows its visitors.
type Config struct {
	Author  string // who signs changes while there are no accounts
	Cookie  string // the name of the session's cookie
	Path    string // under which the browser sends it
	Secure  bool   // the browser sends it only over TLS
	Proxies Proxies
}

// Gate tells who sent a request: by its cookie for a page, and by its token for the API.
// So another site cannot make a browser call the API, and a token cannot open the account page.
type Gate struct {
	Config
	app  *app.App
	link link
}

// link lets in whoever started a server with no accounts. It is empty if there were some.
type link struct {
	token   string // which is never stored, so that it ends with the process
	session string // which a browser gets for the token
}

// NewGate makes a fresh link if there are no accounts.
func NewGate(ctx context.Context, a *app.App, config Config) (*Gate, error) {
	gate := &Gate{Config: config, app: a}
	hasAccounts, err := a.HasAccounts(ctx)
	if err != nil || hasAccounts {
		return gate, err
	}
	session, err := a.SignInWithoutAccount(ctx, config.Author)
	gate.link = link{token: rand.Text(), session: session}
	return gate, err
}

// LinkToken is empty if the server started with accounts.
func (g *Gate) LinkToken() string { return g.link.token }

// ByCookie tells whose session a request carries.
func (g *Gate) ByCookie(r *http.Request) (Visitor, error) {
	secret := g.Session(r)
	if secret == "" {
		return Visitor{}, fault.Of(fault.KindUnauthenticated, "you are not signed in").Fix("sign in")
	}
	identity, err := g.app.IdentifySession(r.Context(), secret)
	if fault.KindOf(err) == fault.KindUnauthenticated && matches(secret, g.link.session) {
		return g.holderOfLink(r.Context()) // the link is good for as long as its server runs
	}
	return Visitor(identity), err
}

// ByToken tells whose bearer token a request carries.
func (g *Gate) ByToken(r *http.Request) (Visitor, error) {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	token = strings.TrimSpace(token)
	if !strings.EqualFold(scheme, "Bearer") || token == "" {
		return Visitor{}, fault.Of(fault.KindUnauthenticated, "the request has no token").Fix("send the header Authorization: Bearer TOKEN")
	}
	if matches(token, g.link.token) {
		return g.holderOfLink(r.Context())
	}
	identity, err := g.app.IdentifyToken(r.Context(), token)
	return Visitor(identity), err
}

func (g *Gate) holderOfLink(ctx context.Context) (Visitor, error) {
	hasAccounts, err := g.app.HasAccounts(ctx)
	if err != nil {
		return Visitor{}, err
	}
	if hasAccounts {
		return Visitor{}, fault.Of(fault.KindUnauthenticated, "there are accounts now, so the link and its token no longer let anyone in").
			Fix("sign in, or use a token of an account")
	}
	return Visitor{Name: g.Author, Role: app.Approver}, nil
}

// FollowLink gives a browser its cookie for the link's token. It stores nothing.
func (g *Gate) FollowLink(ctx context.Context, w http.ResponseWriter, token string) error {
	if !matches(token, g.link.token) {
		return fault.Of(fault.KindUnauthenticated, "that link is no longer good").Fix("each start of cellwright prints a new one")
	}
	if _, err := g.holderOfLink(ctx); err != nil {
		return err
	}
	g.SetSession(w, g.link.session)
	return nil
}

func matches(given, secret string) bool {
	return secret != "" && subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}

// Session is the secret in a request's cookie, or empty.
func (g *Gate) Session(r *http.Request) string {
	cookie, err := r.Cookie(g.Cookie)
	if err != nil {
		return ""
	}
	return cookie.Value
}

// SetSession gives a browser a session's secret. An empty one takes the cookie away.
func (g *Gate) SetSession(w http.ResponseWriter, secret string) {
	seconds := int(app.SessionLife.Seconds())
	if secret == "" {
		seconds = -1
	}
	http.SetCookie(w, &http.Cookie{
		Name:     g.Cookie,
		Value:    secret,
		Path:     g.Path,
		MaxAge:   seconds,
		Secure:   g.Secure,
		HttpOnly: true,
		SameSite: http.SameSiteLaxMode, // so that a link in a mail opens its page
	})
}
