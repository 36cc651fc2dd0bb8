package report

import (
	"time"

	"github.com/cellwright/cellwright/internal/app"
)

// Users lists accounts.
func Users(users []app.User) Table {
	t := NewTable("", "user", "role", "added", "last signed in", "state")
	for _, user := range users {
		state := ""
		if user.Disabled {
			state = "disabled"
		}
		t.Add(user.Name, string(user.Role), When(user.CreatedAt), whenIfEver(user.SignedInAt), state)
	}
	return t.Tidy()
}

// Tokens lists tokens.
func Tokens(tokens []app.Token) Table {
	t := NewTable("", "user", "token", "role", "made", "last used", "expires", "state")
	for _, token := range tokens {
		state := ""
		if token.Expired() {
			state = "expired"
		}
		t.Add(token.User, token.Name, string(token.Role), When(token.CreatedAt), whenIfEver(token.UsedAt), When(token.ExpiresAt), state)
	}
	return t.Tidy()
}

func whenIfEver(at *time.Time) string {
	if at == nil {
		return "never"
	}
	return When(*at)
}
