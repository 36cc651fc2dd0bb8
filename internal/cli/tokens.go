package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

func (c *console) tokenCommand() *cobra.Command {
	return group("token", "Manage the tokens with which scripts use the JSON API",
		c.addTokenCommand(),
		does(command("list [USER]", "List the tokens, without their secrets", ""), c.listTokens),
		c.revokeTokenCommand(),
	)
}

func (c *console) addTokenCommand() *cobra.Command {
	cmd := command("add USER NAME", "Make a token that acts for an account, and print it this once",
		"cellwright token add planner nightly-import\ncellwright token add planner dashboard --role viewer --days 365")
	role := cmd.Flags().String("role", "", "a lower `role` than the account's")
	days := cmd.Flags().Int("days", app.DefaultTokenDays, "for how long it is good")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		token, err := c.app.AddToken(ctx, app.TokenRequest{Signature: signature(), User: args[0], Name: args[1], Role: app.Role(*role), Days: *days})
		if err != nil {
			return err
		}
		return c.emit(token, func() {
			c.notef("this token acts for %s as %s until %s, and cannot be shown again", token.User, token.Role, report.When(token.ExpiresAt))
			c.sayf("%s", token.Secret)
		})
	})
}

func (c *console) listTokens(ctx context.Context, args []string) error {
	var user string
	if len(args) > 0 {
		user = args[0]
	}
	tokens, err := c.app.Tokens(ctx, user)
	if err != nil {
		return err
	}
	return c.emit(tokens, func() { c.table(report.Tokens(tokens)) })
}

func (c *console) revokeTokenCommand() *cobra.Command {
	cmd := command("revoke USER NAME", "End a token at once", "cellwright token revoke planner nightly-import")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		revoked, err := c.app.RevokeToken(ctx, app.TokenRequest{Signature: signature(), User: args[0], Name: args[1]})
		if err != nil {
			return err
		}
		return c.emit(revoked, func() { c.sayf("revoked the token %s of %s", revoked.Name, revoked.User) })
	})
}
