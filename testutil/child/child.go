// Package child runs cellwright as a real process, by starting the present
// program again. That program must begin with
//
//	if child.Is() {
//		cli.Main()
//	}
package child

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/cellwright/cellwright/internal/localdb"
)

const marker = "CELLWRIGHT_CHILD"

// Is reports whether this process was started by [Command].
func Is() bool { return os.Getenv(marker) != "" }

// Command prepares a cellwright command on a database.
func Command(url string, args ...string) *exec.Cmd {
	self, _ := os.Executable()
	cmd := exec.Command(self, args...)
	cmd.Env = append(os.Environ(), marker+"=1", "CELLWRIGHT_DATABASE_URL="+url)
	return cmd
}

// TempServer is a throwaway server that has not started, in a home of the given
// name. Under root, the server's account can pass through its folder.
func TempServer(name string) (server localdb.Server, remove func(), err error) {
	folder, err := os.MkdirTemp("", "cellwright-test-")
	if err != nil {
		return server, nil, err
	}
	server.Home = filepath.Join(folder, name)
	remove = func() {
		if server.Crash(context.Background()) == nil {
			os.RemoveAll(folder)
		}
	}
	return server, remove, os.Chmod(folder, 0o711)
}
