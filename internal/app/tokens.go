package app

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store"
)

// The days for which a token may be good.
const (
	DefaultTokenDays = 90
	MostTokenDays    = 3650
)

// tokenPrefix lets a person, or a scanner, recognise a token that was left in a script.
const tokenPrefix = "cellwright_"

// Token lets a script act for an account.
type Token struct {
	User      string     `json:"user"`
	Name      string     `json:"name"`
	Role      Role       `json:"role"` // it never gives more than its account has at the time
	CreatedAt time.Time  `json:"created_at"`
	ExpiresAt time.Time  `json:"expires_at"`
	UsedAt    *time.Time `json:"used_at"`
}

// Expired reports whether its time is up.
func (t Token) Expired() bool { return time.Now().After(t.ExpiresAt) }

func tokenOf(stored store.Token) Token {
	return Token{User: stored.User, Name: stored.Name, Role: Role(stored.Role), CreatedAt: stored.CreatedAt, ExpiresAt: stored.ExpiresAt, UsedAt: stored.UsedAt}
}

// NewToken is a token with its secret, which cannot be had again.
type NewToken struct {
	Token
	Secret string `json:"token"`
}

// TokenRequest names a token. Its role and its days are for a new one.
type TokenRequest struct {
	Signature
	User string `json:"user"`
	Name string `json:"name"`
	Role Role   `json:"role"` // by default the account's
	Days int    `json:"days"`
}

// AddToken makes a token.
func (a *App) AddToken(ctx context.Context, request TokenRequest) (NewToken, error) {
	if err := checkLabel("a token", request.Name); err != nil {
		return NewToken{}, err
	}
	if request.Days < 1 || request.Days > MostTokenDays {
		return NewToken{}, fault.Usage("a token cannot last %d days", request.Days).Fix("give from 1 to %d", MostTokenDays)
	}
	st, err := a.open(ctx)
	if err != nil {
		return NewToken{}, err
	}
	user, err := loadUser(ctx, st, request.User)
	if err != nil {
		return NewToken{}, err
	}
	role := cmp.Or(request.Role, user.Role)
	if err := checkRole(role); err != nil {
		return NewToken{}, err
	}
	if !user.Role.Includes(role) {
		return NewToken{}, fault.Conflict("a token cannot have the role %s, for %s has only %s", role, user.Name, user.Role).
			Fix("give it the account's role, or a lower one")
	}
	secret := tokenPrefix + rand.Text()
	life := time.Duration(request.Days) * 24 * time.Hour
	stored, err := st.AddToken(ctx, store.Token{User: user.Name, Name: request.Name, Role: string(role)}, secret, life, store.Signature(request.Signature))
	if err != nil {
		return NewToken{}, err
	}
	return NewToken{Token: tokenOf(stored), Secret: secret}, nil
}

// Tokens lists those of an account, or with no name those of all.
func (a *App) Tokens(ctx context.Context, user string) ([]Token, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	stored, err := st.Tokens(ctx, user)
	tokens := make([]Token, len(stored))
	for i := range stored {
		tokens[i] = tokenOf(stored[i])
	}
	return tokens, err
}

// RevokedToken names a token that is no longer good.
type RevokedToken struct {
	User string `json:"user"`
	Name string `json:"name"`
}

// RevokeToken ends a token at once.
func (a *App) RevokeToken(ctx context.Context, request TokenRequest) (RevokedToken, error) {
	user, err := a.changeUser(ctx, request.User, func(st *store.Store) error {
		return st.RevokeToken(ctx, request.User, request.Name, store.Signature(request.Signature))
	})
	return RevokedToken{User: user.Name, Name: request.Name}, err
}

// IdentifyToken tells whose a token is, and notes that it is in use.
func (a *App) IdentifyToken(ctx context.Context, secret string) (Identity, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Identity{}, err
	}
	holder, err := st.UseToken(ctx, secret)
	if errors.Is(err, store.ErrNoCredential) {
		return Identity{}, fault.Of(fault.KindUnauthenticated, "the token is unknown, revoked or expired").
			Fix("make one on the account page or with `cellwright token add`; with no accounts, use the one that `cellwright serve` printed last")
	}
	if err != nil {
		return Identity{}, err
	}
	role := Role(holder.TokenRole)
	if !Role(holder.UserRole).Includes(role) {
		role = Role(holder.UserRole)
	}
	return Identity{Name: holder.Name, Role: role, HasAccount: true}, nil
}
