package ui

import (
	"context"

	"github.com/cellwright/cellwright/internal/app"
)

func commentOnVersion(c *call) error { return c.review(c.app.Comment, "your comment is added") }

func withdrawApproval(c *call) error { return c.review(c.app.Withdraw, "the approval is withdrawn") }

func approveVersion(c *call) error {
	approve := func(ctx context.Context, request app.ReviewRequest) (app.Outcome, error) {
		return c.app.Approve(ctx, app.ApproveRequest(request))
	}
	return c.review(approve, "this version is now the approved one")
}

// review says something of a version under the visitor's name. A refusal keeps what was typed.
func (c *call) review(say func(context.Context, app.ReviewRequest) (app.Outcome, error), done string) error {
	outcome, err := say(c.ctx, app.ReviewRequest{Signature: c.signature(), Version: c.versionRef()})
	if err != nil {
		return c.renderVersion(err)
	}
	c.notices = nil // they speak of references, and the page itself shows what is approved
	return c.redirect(pathOf(outcome.Title()), done)
}
