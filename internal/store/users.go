package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/text/unicode/norm"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/store/db"
)

// User is an account of the web application.
type User struct {
	Name       string
	Role       string
	CreatedAt  time.Time
	DisabledAt *time.Time
	SignedInAt *time.Time
}

func userOf(row db.User) User {
	return User{Name: row.Name, Role: row.Role, CreatedAt: row.CreatedAt, DisabledAt: row.DisabledAt, SignedInAt: row.SignedInAt}
}

// foldName is the same for all the ways to type one account's name.
func foldName(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.TrimSpace(Storable(name))))
}

// AddUser makes an account.
func (s *Store) AddUser(ctx context.Context, name, role, passwordHash string, by Signature) (User, error) {
	var row db.User
	err := s.InTx(ctx, func(t *Tx) (err error) {
		row, err = t.q.InsertUser(ctx, name, foldName(name), role)
		if errors.Is(err, pgx.ErrNoRows) {
			return UserExists(name)
		}
		if err != nil {
			return err
		}
		if err := t.setPassword(ctx, row, passwordHash); err != nil {
			return err
		}
		return t.logUser(ctx, row, "add", role, by)
	})
	return userOf(row), err
}

// UserExists is the refusal of a name that is taken.
func UserExists(name string) error {
	return fault.Conflict("there is already an account %q", name).Fix("`cellwright user role` and `cellwright user password` change it")
}

// User looks an account up by its name, in any case.
func (s session) User(ctx context.Context, name string) (User, error) {
	row, err := s.q.GetUser(ctx, foldName(name))
	return userOf(row), explainMissingUser(err, name)
}

// Users lists the accounts by name, the disabled ones too.
func (s session) Users(ctx context.Context) ([]User, error) {
	rows, err := s.q.ListUsers(ctx)
	return convert(rows, userOf), explain(err)
}

// HasUsers reports whether any account was ever made.
func (s session) HasUsers(ctx context.Context) (bool, error) {
	has, err := s.q.HasUsers(ctx)
	return has, explain(err)
}

// SetRole changes what an account may do, in its open sessions too.
func (s *Store) SetRole(ctx context.Context, name, role string, by Signature) error {
	return s.changeUser(ctx, name, func(t *Tx, user db.User) error {
		if user.Role == role {
			return nil
		}
		if err := t.q.SetRole(ctx, user.ID, role); err != nil {
			return err
		}
		return t.logUser(ctx, user, "role", role, by)
	})
}

// SetPassword replaces an account's password, ends its sessions, and forgets its failed attempts.
func (s *Store) SetPassword(ctx context.Context, name, passwordHash string, by Signature) error {
	return s.changeUser(ctx, name, func(t *Tx, user db.User) error {
		if err := t.setPassword(ctx, user, passwordHash); err != nil {
			return err
		}
		if err := t.q.DeleteSessions(ctx, user.ID); err != nil {
			return err
		}
		return t.logUser(ctx, user, "password", "", by)
	})
}

func (t *Tx) setPassword(ctx context.Context, user db.User, passwordHash string) error {
	if err := t.q.SetPassword(ctx, user.ID, passwordHash); err != nil {
		return err
	}
	return t.q.DeleteAttempts(ctx, digest(user.FoldedName))
}

// SetDisabled shuts an account out, or lets it in again. Its sessions and tokens do not come back.
func (s *Store) SetDisabled(ctx context.Context, name string, disabled bool, by Signature) error {
	return s.changeUser(ctx, name, func(t *Tx, user db.User) error {
		wasDisabled := user.DisabledAt != nil
		if wasDisabled == disabled {
			return nil
		}
		if err := t.q.SetDisabled(ctx, disabled, user.ID); err != nil {
			return err
		}
		if !disabled {
			return t.logUser(ctx, user, "enable", "", by)
		}
		if err := t.q.DeleteSessions(ctx, user.ID); err != nil {
			return err
		}
		if err := t.q.DeleteTokens(ctx, user.ID); err != nil {
			return err
		}
		return t.logUser(ctx, user, "disable", "", by)
	})
}

// changeUser runs a transaction during which nothing else changes the account, its sessions or its tokens.
func (s *Store) changeUser(ctx context.Context, name string, change func(*Tx, db.User) error) error {
	return s.InTx(ctx, func(t *Tx) error {
		user, err := t.q.LockUser(ctx, foldName(name))
		if err != nil {
			return explainMissingUser(err, name)
		}
		return change(t, user)
	})
}

func (t *Tx) logUser(ctx context.Context, user db.User, action, detail string, by Signature) error {
	return t.q.InsertUserEvent(ctx, db.InsertUserEventParams{
		UserID:  user.ID,
		Author:  Storable(by.Author),
		Action:  action,
		Detail:  detail,
		Message: Storable(by.Message),
	})
}

func explainMissingUser(err error, name string) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return fault.NotFound("there is no account %q", name).Fix("`cellwright user list` shows them")
	}
	return explain(err)
}
