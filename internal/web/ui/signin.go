package ui

import (
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

// TokenField is the part of a link's query that has its token.
const TokenField = "token"

const (
	signInPath = "/sign-in"
	nextField  = "next" // the page to show after signing in, less the prefix
)

type signInPage struct {
	HasAccounts bool
	Name        string
	Next        string
}

func showSignIn(c *call) error {
	_, err := c.ui.config.Gate.ByCookie(c.r)
	if err == nil {
		return c.redirect(ownPath(c.field(nextField)), "")
	}
	return c.renderSignIn(c.field(nextField), nil)
}

func (c *call) renderSignIn(next string, failure error) error {
	hasAccounts, err := c.app.HasAccounts(c.ctx)
	if err != nil {
		return err
	}
	data := signInPage{HasAccounts: hasAccounts, Name: c.field("username"), Next: ownPath(next)}
	return c.render(page{Template: "sign-in", Title: "Sign in", Styles: []string{"account.css"}, Failure: failure, Data: data})
}

func signIn(c *call) error {
	var err error
	if c.r.Form.Has(TokenField) {
		err = c.ui.config.Gate.FollowLink(c.ctx, c.w, tokenIn(c.field(TokenField)))
	} else {
		err = c.signInByPassword()
	}
	if err != nil {
		return c.renderSignIn(c.field(nextField), err)
	}
	return c.redirect(ownPath(c.field(nextField)), "")
}

// tokenIn takes a whole link, or its token alone.
func tokenIn(pasted string) string {
	if _, token, isLink := strings.Cut(pasted, TokenField+"="); isLink {
		return token
	}
	return pasted
}

func (c *call) signInByPassword() error {
	gate := c.ui.config.Gate
	request := app.SignInRequest{Name: c.field("username"), Password: c.r.PostForm.Get("password"), Address: gate.Proxies.Source(c.r)}
	secret, err := c.app.SignIn(c.ctx, request)
	if err != nil { // the name is not logged, for it may be a password in the wrong field
		c.ui.config.Logger.Warn("a sign-in was refused", "from", request.Address, "kind", fault.KindOf(err))
		return err
	}
	c.ui.config.Logger.Info("signed in", "user", request.Name, "from", request.Address)
	gate.SetSession(c.w, secret)
	return nil
}

func signOut(c *call) error {
	gate := c.ui.config.Gate
	if err := c.app.SignOut(c.ctx, gate.Session(c.r)); err != nil {
		return err
	}
	gate.SetSession(c.w, "")
	return c.redirect(signInPath, "you have signed out")
}

// followLink trades a link's token for a cookie, and takes the token out of the address bar.
func followLink(c *call) error {
	query := c.r.URL.Query()
	err := c.ui.config.Gate.FollowLink(c.ctx, c.w, query.Get(TokenField))
	query.Del(TokenField)
	target := *c.r.URL
	target.RawQuery = query.Encode()
	next := c.pathWithin(&target)
	if fault.KindOf(err) != fault.KindUnauthenticated {
		if err != nil {
			return err
		}
		return c.redirect(next, "")
	}
	if _, cookieErr := c.ui.config.Gate.ByCookie(c.r); cookieErr == nil { // an old link, in a browser that is signed in
		return c.redirect(next, "")
	}
	return c.askToSignIn(next, err)
}

// turnAway answers a browser that is not signed in, in such a way that it can go on from where it was.
func (c *call) turnAway(why error) error {
	if c.r.Method == http.MethodPost {
		from, err := url.Parse(c.r.Referer())
		if err != nil {
			from = &url.URL{}
		}
		return c.renderSignIn(c.pathWithin(from), fault.Of(fault.KindUnauthenticated, "%w", why).Fix("nothing was changed; sign in, and then do it again"))
	}
	if c.ui.config.Gate.Session(c.r) == "" { // a first visit needs no explanation
		why = nil
	}
	return c.askToSignIn(c.pathWithin(c.r.URL), why)
}

func (c *call) askToSignIn(next string, why error) error {
	if why != nil {
		c.note(why.Error())
	}
	if next == "/" {
		return c.redirect(signInPath, "")
	}
	return c.redirect(signInPath+"?"+url.Values{nextField: {next}}.Encode(), "")
}

// opensPage reports whether a browser will show the answer as a page, as against a script or a picture asking.
func (c *call) opensPage() bool { return strings.Contains(c.r.Header.Get("Accept"), "text/html") }

// pathWithin is an address's path and query, less the prefix.
func (c *call) pathWithin(address *url.URL) string {
	return ownPath(strings.TrimPrefix(address.RequestURI(), c.ui.config.Prefix))
}

// ownPath returns a path of this application as it is, and the first page for anything that might lead elsewhere.
func ownPath(target string) string {
	parsed, err := url.Parse(target)
	if err != nil || !strings.HasPrefix(target, "/") || strings.HasPrefix(target, "//") {
		return "/"
	}
	// A browser reads a backslash as a slash, and takes dots for steps even where they are escaped.
	escaped := strings.ReplaceAll(strings.ToLower(parsed.EscapedPath()), "%2e", ".")
	if strings.Contains(target, `\`) || path.Clean(escaped) != escaped {
		return "/"
	}
	return parsed.RequestURI()
}
