package store

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cellwright/cellwright/internal/fault"
)

// Storable replaces what PostgreSQL refuses in text.
func Storable(text string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\ufffd"), "\x00", "␀")
}

// longestName, in bytes, keeps a name well within what an index can hold.
const longestName = 200

// CheckName refuses a name for a plant or a design that a reference could not hold.
func CheckName(kind, name string) error {
	fits := name != "" && len(name) <= longestName && name == strings.TrimSpace(name)
	plain := utf8.ValidString(name) && !strings.ContainsAny(name, "/@:") && !strings.ContainsFunc(name, unicode.IsControl)
	if !fits || !plain {
		return fault.Usage("a %s cannot be called %q", kind, name).Fix("give a short name without /, @ or :")
	}
	return nil
}

// Optional is nil for a zero value.
func Optional[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

// Value is the zero value for nil.
func Value[T any](optional *T) T {
	if optional == nil {
		var zero T
		return zero
	}
	return *optional
}

// convert never returns nil, which would be NULL in SQL and null in JSON.
func convert[A, B any](from []A, each func(A) B) []B {
	to := make([]B, len(from))
	for i, a := range from {
		to[i] = each(a)
	}
	return to
}
