package app

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/password"
	"github.com/cellwright/cellwright/internal/store"
)

// A session outlasts a shift's meetings, but not a night at an unattended screen, nor a week at a busy one.
const (
	SessionIdle = 12 * time.Hour
	SessionLife = 7 * 24 * time.Hour
)

var sessionLimits = store.SessionLimits{Idle: SessionIdle, Life: SessionLife}

// attemptLimits stop a guesser at one address long before the account's owner, at another, is shut out too.
var attemptLimits = store.AttemptLimits{Within: 15 * time.Minute, OfNameAndAddress: 5, OfName: 50, OfAddress: 50}

// Identity is whom a session or a token stands for.
type Identity struct {
	Name       string `json:"user"`
	Role       Role   `json:"role"`
	HasAccount bool   `json:"account"` // false for whoever has the link of a server with no accounts
}

// SignInRequest is a try of a password.
type SignInRequest struct {
	Name     string
	Password string
	Address  string // where it comes from, for the limit on attempts
}

func errWrongPassword() error {
	return fault.Of(fault.KindUnauthenticated, "the name or the password is wrong").Fix("try again")
}

// SignIn returns the secret of a new session.
func (a *App) SignIn(ctx context.Context, request SignInRequest) (secret string, err error) {
	st, err := a.open(ctx)
	if err != nil {
		return "", err
	}
	hash, err := tryPassword(ctx, st, request)
	if err != nil {
		return "", err
	}
	return startSession(ctx, st, request.Name, hash)
}

// tryPassword returns the hash that a password matches. It answers alike for a wrong password,
// a name that does not exist, and a disabled account.
func tryPassword(ctx context.Context, st *store.Store, request SignInRequest) (hash string, err error) {
	admitted, err := st.AdmitAttempt(ctx, request.Name, request.Address, attemptLimits)
	if err != nil {
		return "", err
	}
	if !admitted {
		return "", fault.Of(fault.KindTooMany, "there have been too many wrong passwords").
			Fix("wait %.0f minutes, or ask whoever runs cellwright for a new password", attemptLimits.Within.Minutes())
	}
	hash, err = st.PasswordHash(ctx, request.Name)
	if err != nil && !errors.Is(err, store.ErrNoCredential) {
		return "", err
	}
	matches, err := password.Matches(ctx, request.Password, hash)
	if err != nil {
		return "", err
	}
	if !matches {
		return "", errWrongPassword()
	}
	return hash, st.ForgiveAttempts(ctx, request.Name, request.Address)
}

func startSession(ctx context.Context, st *store.Store, name, hash string) (secret string, err error) {
	secret = rand.Text()
	err = st.StartSession(ctx, name, hash, secret, sessionLimits)
	if errors.Is(err, store.ErrNoCredential) {
		return "", errWrongPassword()
	}
	return secret, err
}

// ChangePasswordRequest is an account's own change of its password, for which it gives the present one.
type ChangePasswordRequest struct {
	SignInRequest
	NewPassword string
}

// ChangePassword ends all of the account's sessions, and returns the secret of a new one.
func (a *App) ChangePassword(ctx context.Context, request ChangePasswordRequest) (secret string, err error) {
	if err := password.Check(request.NewPassword, request.Name); err != nil {
		return "", err
	}
	st, err := a.open(ctx)
	if err != nil {
		return "", err
	}
	_, err = tryPassword(ctx, st, request.SignInRequest)
	if fault.KindOf(err) == fault.KindUnauthenticated {
		return "", fault.Usage("that is not your present password").Fix("type it again")
	}
	if err != nil {
		return "", err
	}
	hash, err := password.Hash(ctx, request.NewPassword)
	if err != nil {
		return "", err
	}
	if err := st.SetPassword(ctx, request.Name, hash, store.Signature{Author: request.Name}); err != nil {
		return "", err
	}
	return startSession(ctx, st, request.Name, hash)
}

// SignInWithoutAccount returns the secret of a session that has every right under an author's name, until
// the first account is added. It is stored like any other, so that open pages outlive a restart of the server.
func (a *App) SignInWithoutAccount(ctx context.Context, author string) (secret string, err error) {
	st, err := a.open(ctx)
	if err != nil {
		return "", err
	}
	secret = rand.Text()
	return secret, st.StartSessionWithoutAccount(ctx, author, secret, sessionLimits)
}

// IdentifySession tells whose a session is, and notes that it is in use.
func (a *App) IdentifySession(ctx context.Context, secret string) (Identity, error) {
	st, err := a.open(ctx)
	if err != nil {
		return Identity{}, err
	}
	holder, err := st.UseSession(ctx, secret, sessionLimits)
	switch {
	case errors.Is(err, store.ErrNoCredential):
		return Identity{}, fault.Of(fault.KindUnauthenticated, "your session has ended").Fix("sign in again")
	case err != nil:
		return Identity{}, err
	case holder.Role == nil:
		return Identity{Name: holder.Name, Role: Approver}, nil
	}
	return Identity{Name: holder.Name, Role: Role(*holder.Role), HasAccount: true}, nil
}

// SignOut ends a session.
func (a *App) SignOut(ctx context.Context, secret string) error {
	st, err := a.open(ctx)
	if err != nil {
		return err
	}
	return st.EndSession(ctx, secret)
}
