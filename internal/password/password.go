// Package password hashes passwords with argon2id, and says which ones are too weak to take.
package password

import (
	"context"
	"crypto/rand"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/alexedwards/argon2id"
	"golang.org/x/sync/semaphore"
	"golang.org/x/text/unicode/norm"

	"github.com/cellwright/cellwright/internal/fault"
)

// The lengths of a password, in characters.
const (
	Shortest = 12
	Longest  = 256
)

const (
	fewestDistinct = 5 // characters besides the account's name, which rules out a key that was held down

	// Each hash takes its memory and a core, so a crowd at the sign-in page must queue for them.
	hashesAtOnce = 2
	longestWait  = 10 * time.Second
)

// costs have the memory and the passes of RFC 9106's second recommendation, on one core.
// A hash records its own costs, so these can be raised without locking anyone out.
var costs = &argon2id.Params{Memory: 64 << 10, Iterations: 3, Parallelism: 1, SaltLength: 16, KeyLength: 32}

var turns = semaphore.NewWeighted(hashesAtOnce)

// Check refuses a password that an account of this name should not have.
func Check(password, name string) error {
	const remedy = "a few unrelated words make a good one"
	length := utf8.RuneCountInString(password)
	switch {
	case length < Shortest || length > Longest:
		return fault.Usage("a password needs from %d to %d characters", Shortest, Longest).Fix(remedy)
	case distinct(without(password, name)) < fewestDistinct:
		return fault.Usage("that password is too easy to guess").Fix(remedy)
	default:
		return nil
	}
}

func without(password, name string) string {
	return strings.ReplaceAll(strings.ToLower(password), strings.ToLower(name), "")
}

func distinct(text string) int {
	seen := map[rune]bool{}
	for _, character := range text {
		seen[character] = true
	}
	return len(seen)
}

// Hash returns a password's hash, with a fresh salt.
func Hash(ctx context.Context, password string) (string, error) {
	if err := awaitTurn(ctx); err != nil {
		return "", err
	}
	defer turns.Release(1)
	return argon2id.CreateHash(normalised(password), costs)
}

// Matches reports whether a hash is a password's. For an empty hash it takes as long to say no,
// so that the time does not tell which accounts exist.
func Matches(ctx context.Context, password, hash string) (bool, error) {
	if hash == "" {
		_, err := Hash(ctx, rand.Text())
		return false, err
	}
	if err := awaitTurn(ctx); err != nil {
		return false, err
	}
	defer turns.Release(1)
	return argon2id.ComparePasswordAndHash(normalised(password), hash)
}

// normalised is the same whether a keyboard sends ü as one character or as two.
func normalised(password string) string { return norm.NFKC.String(password) }

func awaitTurn(ctx context.Context) error {
	patience, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	err := turns.Acquire(patience, 1)
	if err != nil && ctx.Err() == nil {
		return fault.Of(fault.KindTooMany, "too many people are signing in at once").Fix("try again in a moment")
	}
	return err
}
