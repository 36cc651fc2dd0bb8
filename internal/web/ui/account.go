package ui

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

const accountPath = "/account"

type accountPage struct {
	Tokens           []app.Token
	NewToken         *app.NewToken // shown this once
	TokenName        string        // of one that was refused
	Roles            []app.Role    // that a token may have
	DefaultDays      int
	MostDays         int
	ShortestPassword int
}

func showAccount(c *call) error { return c.renderAccount(nil, nil) }

func (c *call) renderAccount(made *app.NewToken, failure error) error {
	data := accountPage{
		NewToken:         made,
		Roles:            app.Roles[:slices.Index(app.Roles, c.visitor.Role)+1],
		DefaultDays:      app.DefaultTokenDays,
		MostDays:         app.MostTokenDays,
		ShortestPassword: app.ShortestPassword,
	}
	if failure != nil {
		data.TokenName = c.field("name")
	}
	if c.visitor.HasAccount {
		var err error
		data.Tokens, err = c.app.Tokens(c.ctx, c.visitor.Name)
		if err != nil {
			return err
		}
	}
	return c.render(page{Template: "account", Title: "Your account", Styles: []string{"account.css"}, Failure: failure, Data: data})
}

func changePassword(c *call) error {
	gate := c.ui.config.Gate
	request := app.ChangePasswordRequest{
		SignInRequest: app.SignInRequest{Name: c.visitor.Name, Password: c.r.PostForm.Get("password"), Address: gate.Proxies.Source(c.r)},
		NewPassword:   c.r.PostForm.Get("new-password"),
	}
	if request.NewPassword != c.r.PostForm.Get("new-password-again") {
		return c.renderAccount(nil, fault.Usage("the two new passwords differ").Fix("type them again"))
	}
	secret, err := c.app.ChangePassword(c.ctx, request)
	if err != nil {
		return c.renderAccount(nil, err)
	}
	gate.SetSession(c.w, secret)
	return c.redirect(accountPath, "your password is changed, and you are signed out everywhere else")
}

// addToken shows its page and does not redirect, since the secret may be kept nowhere in between.
func addToken(c *call) error {
	days, err := strconv.Atoi(c.field("days"))
	if err != nil {
		return c.renderAccount(nil, fault.Usage("a token cannot last %q days", c.field("days")).Fix("give a whole number"))
	}
	request := app.TokenRequest{Signature: c.signature(), User: c.visitor.Name, Name: c.field("name"), Role: app.Role(c.field("role")), Days: days}
	token, err := c.app.AddToken(c.ctx, request)
	if err != nil {
		return c.renderAccount(nil, err)
	}
	return c.renderAccount(&token, nil)
}

func revokeToken(c *call) error {
	revoked, err := c.app.RevokeToken(c.ctx, app.TokenRequest{Signature: c.signature(), User: c.visitor.Name, Name: c.field("token-name")})
	if err != nil {
		return c.renderAccount(nil, err)
	}
	return c.redirect(accountPath, fmt.Sprintf("the token %q is revoked", revoked.Name))
}
