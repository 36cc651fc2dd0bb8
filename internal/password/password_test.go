package password

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/testutil"
)

func TestAHashMatchesItsPasswordHoweverAnAccentIsTyped(t *testing.T) {
	hash, err := Hash(t.Context(), "gr\u00fcne Drehbank 7")
	testutil.Must(t, err)
	if !strings.HasPrefix(hash, "$argon2id$v=19$m=65536,t=3,p=1$") {
		t.Errorf("the hash is %s", hash)
	}
	for typed, want := range map[string]bool{"gru\u0308ne Drehbank 7": true, "grune Drehbank 7": false} {
		got, err := Matches(t.Context(), typed, hash)
		if got != want || err != nil {
			t.Errorf("%q matches: %v, %v", typed, got, err)
		}
	}
}

func TestAHashWaitsForItsTurn(t *testing.T) {
	testutil.Must(t, turns.Acquire(t.Context(), hashesAtOnce))
	defer turns.Release(hashesAtOnce)
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := Matches(ctx, "anything", ""); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("with no turn free, a check gives %v", err)
	}
}

func TestWeakPasswordsAreRefused(t *testing.T) {
	for _, weak := range []string{"", "lathe", "aaaaaaaaaaaaaaaa", "Controller123", strings.Repeat("long words ", 30)} {
		if Check(weak, "controller") == nil {
			t.Errorf("%q is taken", weak)
		}
	}
	testutil.Must(t, Check("the controller counts saws", "controller"))
}
