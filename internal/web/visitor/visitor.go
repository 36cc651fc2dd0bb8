// Package visitor carries who is calling, from the server that finds it out to the pages and the API.
package visitor

import (
	"context"

	"github.com/cellwright/cellwright/internal/app"
)

// Visitor is whoever sent a request. The zero value has not signed in.
type Visitor struct {
	Name string
	Role app.Role
}

// Signs returns the signature of a change that the visitor makes.
func (v Visitor) Signs(message string) app.Signature {
	return app.Signature{Author: v.Name, Message: message}
}

type contextKey struct{}

// With returns a context that names the visitor.
func With(ctx context.Context, v Visitor) context.Context {
	return context.WithValue(ctx, contextKey{}, v)
}

// Of returns the visitor that a context names.
func Of(ctx context.Context) Visitor {
	v, _ := ctx.Value(contextKey{}).(Visitor)
	return v
}
