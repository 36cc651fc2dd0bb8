// Package sql holds the SQL that people read and run: the example audits, and the script that makes the auditor's role.
package sql

import "embed"

// Audits has a file for each example under audits/. Each opens with a comment that says what it asks.
//
//go:embed audits/*.sql
var Audits embed.FS

// AuditorRole makes the role cellwright_auditor, which reads the audit schema and nothing else.
//
//go:embed auditor.sql
var AuditorRole string
