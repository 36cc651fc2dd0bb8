package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/cellwright/cellwright/internal/store/db"
)

// usePrecision is how exactly the last use of a session or a token is known. Most requests thus write nothing.
const usePrecision = time.Minute

// ErrNoCredential means that a password, a session or a token is unknown, or no longer good.
var ErrNoCredential = errors.New("no such credential")

func explainMissingCredential(err error) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return ErrNoCredential
	}
	return explain(err)
}

// PasswordHash returns that of an account which is in use, or else [ErrNoCredential].
func (s session) PasswordHash(ctx context.Context, name string) (string, error) {
	hash, err := s.q.GetPassword(ctx, foldName(name))
	return hash, explainMissingCredential(err)
}

// AttemptLimits are the most tries of a password that may fail within a time.
type AttemptLimits struct {
	Within           time.Duration
	OfNameAndAddress int64
	OfName           int64
	OfAddress        int64
}

// AdmitAttempt counts a try of a password as failed, until [Store.ForgiveAttempts] says otherwise. So tries
// that are made at once cannot pass the limits together. It reports false, and counts nothing, at a limit.
func (s *Store) AdmitAttempt(ctx context.Context, name, address string, limits AttemptLimits) (admitted bool, err error) {
	nameDigest := digest(foldName(name))
	err = s.InTx(ctx, func(t *Tx) error {
		if err := t.q.Lock(ctx, ":password attempts"); err != nil { // no plant's name has a colon
			return err
		}
		if err := t.q.PruneAttempts(ctx, limits.Within); err != nil {
			return err
		}
		failed, err := t.q.CountAttempts(ctx, nameDigest, address)
		if err != nil {
			return err
		}
		admitted = failed.OfBoth < limits.OfNameAndAddress && failed.OfName < limits.OfName && failed.OfAddress < limits.OfAddress
		if !admitted {
			return nil
		}
		return t.q.InsertAttempt(ctx, nameDigest, address)
	})
	return admitted, err
}

// ForgiveAttempts forgets the tries of a name from the address at which its password has been given.
func (s *Store) ForgiveAttempts(ctx context.Context, name, address string) error {
	return explain(s.q.DeleteAttemptsFrom(ctx, digest(foldName(name)), address))
}

// SessionLimits say when a session ends.
type SessionLimits struct {
	Idle time.Duration // after its last use
	Life time.Duration // after its start
}

// StartSession signs an account in. It gives [ErrNoCredential] if the password is no longer
// the one that was checked, or the account has been disabled since.
func (s *Store) StartSession(ctx context.Context, name, checkedHash, secret string, limits SessionLimits) error {
	return s.changeUser(ctx, name, func(t *Tx, user db.User) error {
		hash, err := t.PasswordHash(ctx, name)
		if err != nil {
			return err
		}
		if hash != checkedHash {
			return ErrNoCredential
		}
		if err := t.q.MarkSignedIn(ctx, user.ID); err != nil {
			return err
		}
		if err := t.q.PruneSessions(ctx, limits.Life); err != nil {
			return err
		}
		return t.q.InsertSession(ctx, digest(secret), &user.ID, nil)
	})
}

// StartSessionWithoutAccount makes a session that is good while there are no accounts.
func (s *Store) StartSessionWithoutAccount(ctx context.Context, author, secret string, limits SessionLimits) error {
	if err := s.q.PruneSessions(ctx, limits.Life); err != nil {
		return explain(err)
	}
	return explain(s.q.InsertSession(ctx, digest(secret), nil, new(Storable(author))))
}

// SessionHolder is whose a session is.
type SessionHolder struct {
	Name string
	Role *string // nil where there is no account
}

// UseSession looks a session up, and notes its use. It gives [ErrNoCredential] for one that has ended.
func (s *Store) UseSession(ctx context.Context, secret string, limits SessionLimits) (SessionHolder, error) {
	row, err := s.q.GetSession(ctx, db.GetSessionParams{Digest: digest(secret), Idle: limits.Idle, Life: limits.Life, Precision: usePrecision})
	if err == nil && row.Stale {
		err = s.q.TouchSession(ctx, digest(secret))
	}
	return SessionHolder{Name: row.Name, Role: row.Role}, explainMissingCredential(err)
}

// EndSession signs out. The session need not exist.
func (s *Store) EndSession(ctx context.Context, secret string) error {
	return explain(s.q.DeleteSession(ctx, digest(secret)))
}
