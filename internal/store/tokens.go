package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store/db"
)

// Token lets a script act for an account. Its secret is not kept.
type Token struct {
	User      string
	Name      string
	Role      string
	CreatedAt time.Time
	ExpiresAt time.Time
	UsedAt    *time.Time
}

// AddToken stores a token with the given user, name and role, and returns it with its times.
func (s *Store) AddToken(ctx context.Context, token Token, secret string, life time.Duration, by Signature) (Token, error) {
	err := s.changeUser(ctx, token.User, func(t *Tx, user db.User) error {
		if user.DisabledAt != nil {
			return fault.Conflict("the account %q is disabled", user.Name).Fix("`cellwright user disable --undo` lets it in again")
		}
		row, err := t.q.InsertToken(ctx, db.InsertTokenParams{Digest: digest(secret), UserID: user.ID, Name: token.Name, Role: token.Role, Life: life})
		if errors.Is(err, pgx.ErrNoRows) {
			return fault.Conflict("%s already has a token %q", user.Name, token.Name).Fix("revoke that one first, or give another name")
		}
		if err != nil {
			return err
		}
		token.CreatedAt = row.CreatedAt
		token.ExpiresAt = row.ExpiresAt
		return t.logUser(ctx, user, "add token", token.Name, by)
	})
	return token, err
}

// Tokens lists those of an account, or with no name those of all.
func (s session) Tokens(ctx context.Context, userName string) ([]Token, error) {
	var user db.User
	if userName != "" {
		var err error
		user, err = s.q.GetUser(ctx, foldName(userName))
		if err != nil {
			return nil, explainMissingUser(err, userName)
		}
	}
	rows, err := s.q.ListTokens(ctx, user.ID)
	return convert(rows, func(row db.ListTokensRow) Token {
		return Token{User: row.UserName, Name: row.Name, Role: row.Role, CreatedAt: row.CreatedAt, ExpiresAt: row.ExpiresAt, UsedAt: row.UsedAt}
	}), explain(err)
}

// RevokeToken ends a token at once.
func (s *Store) RevokeToken(ctx context.Context, userName, name string, by Signature) error {
	return s.changeUser(ctx, userName, func(t *Tx, user db.User) error {
		deleted, err := t.q.DeleteToken(ctx, user.ID, Storable(name))
		if err != nil {
			return err
		}
		if deleted == 0 {
			return fault.NotFound("%s has no token %q", user.Name, name).Fix("`cellwright token list` shows them")
		}
		return t.logUser(ctx, user, "revoke token", name, by)
	})
}

// TokenHolder is whose a token is.
type TokenHolder struct {
	Name      string
	UserRole  string // as it is now
	TokenRole string
}

// UseToken looks a token up, and notes its use. It gives [ErrNoCredential] for one that has ended.
func (s *Store) UseToken(ctx context.Context, secret string) (TokenHolder, error) {
	row, err := s.q.GetToken(ctx, usePrecision, digest(secret))
	if err == nil && row.Stale {
		err = s.q.TouchToken(ctx, digest(secret))
	}
	return TokenHolder{Name: row.Name, UserRole: row.UserRole, TokenRole: row.TokenRole}, explainMissingCredential(err)
}
