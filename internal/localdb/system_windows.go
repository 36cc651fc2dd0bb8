package localdb

import (
	"os"
	"strings"
	"syscall"
)

// account is always the caller: pg_ctl drops an administrator's rights itself,
// and the user's profile is private already.
type account struct{}

func serverAccount(string) (account, error) { return account{}, nil }

func (account) attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

func (account) canEnter(string) bool        { return true }
func (account) take(string) error           { return nil }
func (account) requirePrivate(string) error { return nil }

// isPostgres leaves stale lock files to PostgreSQL, which checks them by shared memory here.
func isPostgres(int) bool { return false }

func disownLock(string) {}

func quoteArgument(text string) string { return `"` + strings.ReplaceAll(text, `"`, `\"`) + `"` }

func shortTemp() string { return os.TempDir() }
