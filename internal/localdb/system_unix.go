//go:build unix

package localdb

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"os/user"
	"strconv"
	"strings"
	"syscall"

	"github.com/cellwright/cellwright/internal/fault"
)

// account is who the server runs as: the caller, unless that is root.
type account struct{ other *syscall.Credential }

// serverAccount keeps to the owner of an existing cluster.
func serverAccount(cluster string) (account, error) {
	if os.Geteuid() != 0 {
		return account{}, nil
	}
	if info, err := os.Stat(cluster); err == nil {
		if stat := info.Sys().(*syscall.Stat_t); stat.Uid != 0 {
			return account{other: &syscall.Credential{Uid: stat.Uid, Gid: stat.Gid}}, nil
		}
	}
	for _, name := range []string{"cellwright", "postgres", "nobody"} {
		if found, err := user.Lookup(name); err == nil {
			uid, _ := strconv.ParseInt(found.Uid, 10, 64)
			gid, _ := strconv.ParseInt(found.Gid, 10, 64)
			return account{other: &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}}, nil
		}
	}
	return account{}, fault.Failure("PostgreSQL does not run as root, and there is no account to run it as").
		Fix("run cellwright as an ordinary user, or `useradd --system cellwright`")
}

// attributes also start a new session, out of reach of the terminal's Ctrl-C.
func (a account) attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Credential: a.other, Setsid: true}
}

// canEnter asks the kernel, which knows of every parent folder and access list.
func (a account) canEnter(folder string) bool {
	if a.other == nil {
		return true
	}
	probe := exec.Command("/bin/sh", "-c", ":")
	probe.Dir = folder
	probe.SysProcAttr = a.attributes()
	return probe.Run() == nil
}

func (a account) take(path string) error {
	if a.other == nil {
		return nil
	}
	return os.Lchown(path, int(a.other.Uid), int(a.other.Gid))
}

// requirePrivate closes a folder to all others: whoever reaches the socket is trusted.
func (a account) requirePrivate(folder string) error {
	info, err := os.Lstat(folder)
	if err != nil {
		return err
	}
	uid := info.Sys().(*syscall.Stat_t).Uid
	ours := int(uid) == os.Geteuid() || a.other != nil && uid == a.other.Uid
	if !info.IsDir() || !ours {
		return fault.Failure("%s is not a folder of yours", folder).
			Fix("run cellwright as its owner, or set CELLWRIGHT_HOME to another folder")
	}
	if err := a.take(folder); err != nil {
		return err
	}
	return os.Chmod(folder, privateMode)
}

// isPostgres reports whether a live server has that process id. After a crash or
// a reboot the id may belong to a zombie, or to another program.
func isPostgres(pid int) bool {
	if stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid)); err == nil {
		_, state, named := bytes.Cut(stat, []byte(" (postgres) "))
		return named && !bytes.HasPrefix(state, []byte("Z"))
	}
	if _, err := os.Stat("/proc/self"); err == nil { // so there is no such process
		return false
	}
	name, _ := exec.Command("ps", "-o", "comm=", "-p", strconv.Itoa(pid)).Output()
	return bytes.Contains(name, []byte("postgres"))
}

// disownLock puts an impossible process id in a dead server's lock file. The rest
// stays, so that PostgreSQL still waits for that server's last children to go.
func disownLock(path string) {
	text, _ := os.ReadFile(path)
	first, rest, _ := strings.Cut(string(text), "\n")
	if pid, err := strconv.Atoi(first); err == nil && pid > 0 && !isPostgres(pid) {
		_ = os.WriteFile(path, fmt.Appendf(nil, "%d\n%s", math.MaxInt32, rest), 0o600) // if not, the start says why
	}
}

// quoteArgument quotes for the shell through which pg_ctl starts the server.
func quoteArgument(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// shortTemp is not os.TempDir, which differs between a terminal and cron.
func shortTemp() string { return "/tmp" }

// platformSettings keep the server's shared memory in its data folder. In /dev/shm,
// systemd would delete it when the user logs out.
func platformSettings() []string { return []string{"dynamic_shared_memory_type=mmap"} }

// shellCharacters are those that initdb and pg_ctl cannot bear in the path of their own folder.
const shellCharacters = "$`\"\\"
