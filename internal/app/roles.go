package app

import "slices"

// Role says what a user of the web application may do. Each includes those before it in [Roles].
type Role string

// The roles.
const (
	Nobody   Role = ""         // has not signed in
	Viewer   Role = "viewer"   // reads, comments, and tries changes without saving them
	Engineer Role = "engineer" // also changes data, starts runs and saves designs
	Approver Role = "approver" // also approves designs, and withdraws approvals
)

// Roles are those that an account can have, from the least to the most.
var Roles = []Role{Viewer, Engineer, Approver}

// Includes reports whether a role may do all that another may.
func (r Role) Includes(other Role) bool {
	return slices.Index(Roles, r) >= slices.Index(Roles, other)
}
