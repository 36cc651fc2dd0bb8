package app

import (
	"context"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
)

// What a [Review] can do.
const (
	Approve  = store.Approve
	Withdraw = store.Withdraw
	Comment  = store.Comment
)

// Review is what someone has said of a version.
type Review struct {
	Action string `json:"action"`
	Signature
	At time.Time `json:"at"`
}

func reviewsOf(version *store.Version) []Review {
	var reviews []Review
	for _, r := range version.Reviews {
		reviews = append(reviews, Review{Action: r.Action, Signature: Signature{Author: r.Author, Message: r.Message}, At: r.At})
	}
	return reviews
}

// ReviewRequest withdraws a version's approval, or comments on it with the message.
type ReviewRequest struct {
	Signature
	Version string `json:"version"`
}

// Withdraw takes a version's approval back, and says what @approved names from then on.
func (a *App) Withdraw(ctx context.Context, request ReviewRequest) (Outcome, error) {
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return Outcome{}, err
	}
	if err := st.Withdraw(ctx, *r.version, store.Signature(request.Signature)); err != nil {
		return Outcome{}, err
	}
	ref := r.question.Revision.Plant + "/" + r.version.Design + "@approved"
	approved, err := st.Version(ctx, ref)
	switch {
	case err == nil:
		a.config.Notify(ref + " is now " + approved.Ref())
	case fault.KindOf(err) == fault.KindNotFound:
		a.config.Notify(ref + " now names no version")
	}
	return a.Version(ctx, VersionRequest{Version: r.version.Ref()})
}

// Comment adds a remark to a version.
func (a *App) Comment(ctx context.Context, request ReviewRequest) (Outcome, error) {
	if strings.TrimSpace(request.Message) == "" {
		return Outcome{}, fault.Usage("the comment is empty").Fix(`give its text with -m "…"`)
	}
	st, r, err := a.findVersion(ctx, request.Version)
	if err != nil {
		return Outcome{}, err
	}
	if err := st.Comment(ctx, *r.version, store.Signature(request.Signature)); err != nil {
		return Outcome{}, err
	}
	return a.Version(ctx, VersionRequest{Version: r.version.Ref()})
}
