// Package visitor finds out who is calling, for the pages and the API.
package visitor

import (
	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
)

// Visitor is whoever sent a request. The zero value has not signed in.
type Visitor app.Identity

// Signs returns the signature of a change that the visitor makes.
func (v Visitor) Signs(message string) app.Signature {
	return app.Signature{Author: v.Name, Message: message}
}

// Needs refuses a visitor who has signed in, but lacks a role.
func (v Visitor) Needs(role app.Role) error {
	if v.Role.Includes(role) {
		return nil
	}
	return fault.Of(fault.KindForbidden, "this takes the role %s, and yours is %s", role, v.Role).
		Fix("ask a colleague who has it, or whoever runs cellwright")
}
