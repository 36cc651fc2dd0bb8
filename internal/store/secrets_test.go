package store_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/testutil"
)

var daySession = store.SessionLimits{Idle: 24 * time.Hour, Life: 24 * time.Hour}

// withAccount has a row in each table of secrets.
func withAccount(t *testing.T, url string) *store.Store {
	st := open(t, url)
	_, err := st.AddUser(t.Context(), "Jürgen", "viewer", "the hash", store.Signature{})
	testutil.Must(t, err)
	testutil.Must(t, st.StartSession(t.Context(), "JÜRGEN", "the hash", "the session", daySession))
	_, err = st.AddToken(t.Context(), store.Token{User: "jürgen", Name: "script", Role: "viewer"}, "the token", time.Hour, store.Signature{})
	testutil.Must(t, err)
	_, err = st.AdmitAttempt(t.Context(), "someone", "192.0.2.1", store.AttemptLimits{Within: time.Hour, OfNameAndAddress: 1, OfName: 1, OfAddress: 1})
	testutil.Must(t, err)
	return st
}

func TestNoQueryOfAUsersShowsASecret(t *testing.T) {
	t.Parallel()
	url := testutil.Database(t)
	owner := withAccount(t, url)
	execute(t, owner, "ANALYZE store.passwords, store.sessions, store.tokens, store.password_attempts")
	reader := open(t, testutil.AsRole(url, "cellwright_reader"))
	superuser := open(t, testutil.AsRole(url, "postgres"))
	for _, table := range []string{"passwords", "sessions", "tokens", "password_attempts"} {
		count := "SELECT count(*) FROM store." + table
		if ofOwner, ofReader := value[int](t, owner, count), value[int](t, reader, count); ofOwner != 1 || ofReader != 0 {
			t.Errorf("%s shows %d rows to its owner, and %d to a role that reads all data", table, ofOwner, ofReader)
		}
		for _, st := range []*store.Store{owner, reader, superuser} {
			_, err := st.Query(t.Context(), "TABLE store."+table)
			testutil.WantError(t, err, "cannot be queried")
		}
	}
	if sampled := column[string](t, owner, "SELECT attname::text FROM pg_stats WHERE schemaname = 'store' AND attname ~ 'hash|digest'"); len(sampled) > 0 {
		t.Errorf("the planner has samples of %v", sampled)
	}
}

func TestABackupKeepsPasswordsAndTokensButNoSession(t *testing.T) {
	t.Parallel()
	var file bytes.Buffer
	testutil.Must(t, withAccount(t, testutil.Database(t)).Backup(t.Context(), &file))
	backup, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	testutil.Must(t, err)
	st := open(t, testutil.Database(t))
	testutil.Must(t, st.Restore(t.Context(), backup))

	if hash, err := st.PasswordHash(t.Context(), "Jürgen"); hash != "the hash" {
		t.Errorf("the password's hash is %q: %v", hash, err)
	}
	if holder, err := st.UseToken(t.Context(), "the token"); holder.Name != "Jürgen" {
		t.Errorf("the token is %v's: %v", holder, err)
	}
	if _, err := st.UseSession(t.Context(), "the session", daySession); !errors.Is(err, store.ErrNoCredential) {
		t.Errorf("the session gives %v", err)
	}
	_, err = st.AddUser(t.Context(), "another", "viewer", "its hash", store.Signature{})
	testutil.Must(t, err)
}

func TestNoSessionStartsOnAPasswordThatWasChangedMeanwhile(t *testing.T) {
	t.Parallel()
	st := withAccount(t, testutil.Database(t))
	testutil.Must(t, st.SetPassword(t.Context(), "Jürgen", "a new hash", store.Signature{}))
	if err := st.StartSession(t.Context(), "Jürgen", "the hash", "a late session", daySession); !errors.Is(err, store.ErrNoCredential) {
		t.Errorf("got %v", err)
	}
}

func TestAttemptsAreLimitedByNameByAddressAndByBoth(t *testing.T) {
	t.Parallel()
	st := open(t, testutil.Database(t))
	limits := store.AttemptLimits{Within: time.Hour, OfNameAndAddress: 1, OfName: 2, OfAddress: 2}
	for i, try := range []struct {
		name, address string
		admitted      bool
	}{
		{"a", "here", true}, {"A", "here", false},
		{"a", "there", true}, {"a", "yonder", false},
		{"b", "here", true}, {"c", "here", false},
		{"c", "there", true},
	} {
		if admitted, err := st.AdmitAttempt(t.Context(), try.name, try.address, limits); admitted != try.admitted {
			t.Errorf("try %d, of %s from %s, is admitted: %v, %v", i+1, try.name, try.address, admitted, err)
		}
	}
}
