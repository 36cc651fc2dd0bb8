package localdb

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"golang.org/x/sys/windows"
)

// account is always the caller: pg_ctl drops an administrator's rights itself,
// and the user's profile is private already.
type account struct{}

func serverAccount(string) (account, error) { return account{}, nil }

// attributes give the server a hidden console of its own. It would shut down when the user closed hers.
func (account) attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP | windows.CREATE_NO_WINDOW}
}

func (account) canEnter(string) bool        { return true }
func (account) take(string) error           { return nil }
func (account) requirePrivate(string) error { return nil }

// stillActive is the exit code of a process that has not ended.
const stillActive = 259

// isPostgres reports whether a live server has that process id. After a crash or
// a reboot the id may belong to another program.
func isPostgres(pid int) bool {
	process, err := windows.OpenProcess(windows.PROCESS_QUERY_LIMITED_INFORMATION, false, uint32(pid))
	if err != nil {
		return false
	}
	defer windows.CloseHandle(process) //nolint:errcheck // Nothing was written.
	var exitCode uint32
	if windows.GetExitCodeProcess(process, &exitCode) != nil || exitCode != stillActive {
		return false
	}
	path := make([]uint16, windows.MAX_LONG_PATH)
	length := uint32(len(path))
	if windows.QueryFullProcessImageName(process, 0, &path[0], &length) != nil {
		return false
	}
	return strings.EqualFold(filepath.Base(windows.UTF16ToString(path)), "postgres.exe")
}

// disownLock leaves stale lock files to PostgreSQL, which checks them by shared memory here.
func disownLock(string) {}

// quoteArgument quotes a path for the cmd.exe through which pg_ctl starts the server. No path holds a quote.
func quoteArgument(path string) string { return `"` + path + `"` }

func shortTemp() string { return os.TempDir() }

func platformSettings() []string { return nil }

// shellCharacters are those that initdb and pg_ctl cannot bear in the path of their own folder.
const shellCharacters = "%"
