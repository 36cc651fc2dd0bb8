package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/report"
)

const rolesHelp = `

A viewer reads, comments, and tries changes without saving them. An engineer
also changes data, starts runs and saves designs. An approver also approves.`

const passwordHelp = `

The password is asked for at a terminal, and is otherwise the first line of
standard input.`

func (c *console) userCommand() *cobra.Command {
	return group("user", "Manage the accounts of the web application",
		c.addUserCommand(),
		does(command("list", "List the accounts", ""), c.listUsers),
		c.userRoleCommand(),
		c.userPasswordCommand(),
		c.disableUserCommand(),
	)
}

func (c *console) addUserCommand() *cobra.Command {
	cmd := command("add NAME", "Make an account", "cellwright user add foreman --role viewer\ncellwright user add planner --role engineer < password.txt")
	cmd.Long = cmd.Short + "." + rolesHelp + passwordHelp
	role := cmd.Flags().String("role", string(app.Viewer), "viewer, engineer or approver")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		user, err := c.app.AddUser(ctx, app.UserRequest{Signature: signature(), Name: args[0], Role: app.Role(*role), Password: c.newPassword})
		if err != nil {
			return err
		}
		return c.emit(user, func() { c.sayf("added %s as %s", user.Name, user.Role) })
	})
}

func (c *console) listUsers(ctx context.Context, _ []string) error {
	users, err := c.app.Users(ctx)
	if err != nil {
		return err
	}
	return c.emit(users, func() {
		if len(users) == 0 {
			c.sayf("there are no accounts, so `cellwright serve` prints a link for this machine alone")
			return
		}
		c.table(report.Users(users))
	})
}

func (c *console) userRoleCommand() *cobra.Command {
	cmd := command("role NAME ROLE", "Make an account a viewer, an engineer or an approver", "cellwright user role foreman engineer")
	cmd.Long = cmd.Short + "." + rolesHelp
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		user, err := c.app.SetRole(ctx, app.UserRequest{Signature: signature(), Name: args[0], Role: app.Role(args[1])})
		if err != nil {
			return err
		}
		return c.emit(user, func() { c.sayf("%s now has the role %s", user.Name, user.Role) })
	})
}

func (c *console) userPasswordCommand() *cobra.Command {
	cmd := command("password NAME", "Give an account a new password, and sign it out everywhere", "cellwright user password foreman")
	cmd.Long = cmd.Short + "." + passwordHelp
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		user, err := c.app.SetPassword(ctx, app.UserRequest{Signature: signature(), Name: args[0], Password: c.newPassword})
		if err != nil {
			return err
		}
		return c.emit(user, func() { c.sayf("%s has a new password, and is signed out everywhere", user.Name) })
	})
}

func (c *console) disableUserCommand() *cobra.Command {
	cmd := command("disable NAME", "Shut an account out, and revoke its tokens; its name stays in the history", `cellwright user disable foreman -m "has left"`)
	undo := cmd.Flags().Bool("undo", false, "let it in again")
	signature := c.signature(cmd)
	return does(cmd, func(ctx context.Context, args []string) error {
		user, err := c.app.DisableUser(ctx, app.UserRequest{Signature: signature(), Name: args[0], Undo: *undo})
		if err != nil {
			return err
		}
		return c.emit(user, func() {
			if user.Disabled {
				c.sayf("%s is disabled, with no session and no token", user.Name)
			} else {
				c.sayf("%s can sign in", user.Name)
			}
		})
	})
}
