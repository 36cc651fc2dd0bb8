package fault

import (
	"regexp"
	"strings"
)

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// Shell joins arguments as they must be typed, for a remedy that gives flags.
func Shell(args ...string) string {
	quoted := make([]string, len(args))
	for i, arg := range args {
		switch {
		case plainWord.MatchString(arg):
			quoted[i] = arg
		case strings.Contains(arg, "'") && !strings.ContainsAny(arg, "\"$`\\!"):
			quoted[i] = `"` + arg + `"`
		default:
			quoted[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
