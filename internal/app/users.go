package app

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/password"
	"github.com/cellwright/cellwright/internal/store"
)

// ShortestPassword is in characters.
const ShortestPassword = password.Shortest

// longestLabel, in characters, is for the names of accounts and of tokens.
const longestLabel = 64

// User is an account of the web application. Its name is the author of what it does.
type User struct {
	Name       string     `json:"user"`
	Role       Role       `json:"role"`
	Disabled   bool       `json:"disabled"`
	CreatedAt  time.Time  `json:"created_at"`
	SignedInAt *time.Time `json:"signed_in_at"`
}

func userOf(stored store.User) User {
	return User{Name: stored.Name, Role: Role(stored.Role), Disabled: stored.DisabledAt != nil, CreatedAt: stored.CreatedAt, SignedInAt: stored.SignedInAt}
}

func checkRole(role Role) error {
	if !slices.Contains(Roles, role) {
		return fault.Usage("there is no role %q", role).Fix("give viewer, engineer or approver")
	}
	return nil
}

// checkLabel refuses a name that could not be told from another on a page.
func checkLabel(kind, name string) error {
	fits := name != "" && utf8.RuneCountInString(name) <= longestLabel && name == strings.TrimSpace(name)
	visible := utf8.ValidString(name) && !strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) })
	if !fits || !visible {
		return fault.Usage("%s cannot be called %q", kind, name).Fix("give a name of at most %d visible characters", longestLabel)
	}
	return nil
}

// UserRequest names an account, and has what a use case changes in it.
type UserRequest struct {
	Signature
	Name string `json:"user"`
	Role Role   `json:"role"`
	// Password is asked once all else is known to be in order, since a person may have to type it twice.
	Password func(context.Context) (string, error) `json:"-"`
	Undo     bool                                  `json:"undo"`
}

func (r UserRequest) passwordHash(ctx context.Context) (string, error) {
	chosen, err := r.Password(ctx)
	if err != nil {
		return "", err
	}
	if err := password.Check(chosen, r.Name); err != nil {
		return "", err
	}
	return password.Hash(ctx, chosen)
}

// AddUser makes an account. With the first one, links and the sessions that came from them stop working.
func (a *App) AddUser(ctx context.Context, request UserRequest) (User, error) {
	if err := cmp.Or(checkLabel("an account", request.Name), checkRole(request.Role)); err != nil {
		return User{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return User{}, err
	}
	if existing, err := st.User(ctx, request.Name); err == nil {
		return User{}, store.UserExists(existing.Name)
	}
	hash, err := request.passwordHash(ctx)
	if err != nil {
		return User{}, err
	}
	added, err := st.AddUser(ctx, request.Name, string(request.Role), hash, store.Signature(request.Signature))
	return userOf(added), err
}

// SetRole changes what an account may do. Its open sessions and its tokens follow at once.
func (a *App) SetRole(ctx context.Context, request UserRequest) (User, error) {
	if err := checkRole(request.Role); err != nil {
		return User{}, err
	}
	return a.changeUser(ctx, request.Name, func(st *store.Store) error {
		return st.SetRole(ctx, request.Name, string(request.Role), store.Signature(request.Signature))
	})
}

// SetPassword replaces an account's password, signs it out everywhere, and lifts its limit on attempts.
func (a *App) SetPassword(ctx context.Context, request UserRequest) (User, error) {
	return a.changeUser(ctx, request.Name, func(st *store.Store) error {
		hash, err := request.passwordHash(ctx)
		if err != nil {
			return err
		}
		return st.SetPassword(ctx, request.Name, hash, store.Signature(request.Signature))
	})
}

// DisableUser shuts an account out and revokes its tokens, or lets it in again.
func (a *App) DisableUser(ctx context.Context, request UserRequest) (User, error) {
	return a.changeUser(ctx, request.Name, func(st *store.Store) error {
		return st.SetDisabled(ctx, request.Name, !request.Undo, store.Signature(request.Signature))
	})
}

// changeUser changes an account that exists, and returns it as it then is.
func (a *App) changeUser(ctx context.Context, name string, change func(*store.Store) error) (User, error) {
	st, err := a.open(ctx)
	if err != nil {
		return User{}, err
	}
	if _, err := st.User(ctx, name); err != nil {
		return User{}, err
	}
	if err := change(st); err != nil {
		return User{}, err
	}
	return loadUser(ctx, st, name)
}

func loadUser(ctx context.Context, st *store.Store, name string) (User, error) {
	stored, err := st.User(ctx, name)
	return userOf(stored), err
}

// Users lists the accounts by name, the disabled ones too.
func (a *App) Users(ctx context.Context) ([]User, error) {
	st, err := a.open(ctx)
	if err != nil {
		return nil, err
	}
	stored, err := st.Users(ctx)
	users := make([]User, len(stored))
	for i := range stored {
		users[i] = userOf(stored[i])
	}
	return users, err
}

// HasAccounts reports whether any account was ever made.
func (a *App) HasAccounts(ctx context.Context) (bool, error) {
	st, err := a.open(ctx)
	if err != nil {
		return false, err
	}
	return st.HasUsers(ctx)
}
