package store

import (
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store/db"
)

// What a [Review] can do.
const (
	Approve  = "approve"
	Withdraw = "withdraw" // it takes back all the earlier approvals of its version
	Comment  = "comment"
)

// Review is what someone has said of a version.
type Review struct {
	Action  string
	Author  string
	Message string
	At      time.Time
}

// reviews returns those of each of some versions, oldest first.
func (s session) reviews(ctx context.Context, versionIDs []int64) (map[int64][]Review, error) {
	rows, err := s.q.ListReviews(ctx, versionIDs)
	reviews := map[int64][]Review{}
	for _, row := range rows {
		review := Review{Action: row.Action, Author: row.Author, Message: row.Message, At: row.At}
		reviews[row.VersionID] = append(reviews[row.VersionID], review)
	}
	return reviews, explain(err)
}

// standingApproval is the latest of a version's approvals, and nil if there is none or it was withdrawn.
func standingApproval(reviews []Review) *Review {
	var standing *Review
	for _, review := range reviews {
		switch review.Action {
		case Approve:
			standing = &review
		case Withdraw:
			standing = nil
		}
	}
	return standing
}

// Approve makes a version its design's @approved one.
func (s *Store) Approve(ctx context.Context, v Version, by Signature) error {
	return s.InTx(ctx, func(t *Tx) error {
		if err := t.refuseArchived(ctx, v.PlantID); err != nil {
			return err
		}
		return t.addReview(ctx, v, Approve, by)
	})
}

// Withdraw takes a version's approval back. @approved then names the latest of its design's that still stands.
func (s *Store) Withdraw(ctx context.Context, v Version, by Signature) error {
	return s.InTx(ctx, func(t *Tx) error {
		if err := t.q.Lock(ctx, v.Ref()); err != nil {
			return err
		}
		reviews, err := t.reviews(ctx, []int64{v.ID})
		if err != nil {
			return err
		}
		if standingApproval(reviews[v.ID]) == nil {
			return fault.Conflict("%s has no approval to withdraw", v.Ref()).
				Fix("%s/%s@approved names the version that has one", v.Question.Revision.Plant, v.Design)
		}
		return t.addReview(ctx, v, Withdraw, by)
	})
}

// Comment adds a remark to a version.
func (s *Store) Comment(ctx context.Context, v Version, by Signature) error {
	return s.InTx(ctx, func(t *Tx) error { return t.addReview(ctx, v, Comment, by) })
}

func (t *Tx) addReview(ctx context.Context, v Version, action string, by Signature) error {
	review := db.InsertReviewParams{VersionID: v.ID, Action: action, Author: Storable(by.Author), Message: Storable(by.Message)}
	if err := t.q.InsertReview(ctx, review); err != nil {
		return err
	}
	return t.Log(ctx, v.PlantID, action, v.Ref(), by)
}
