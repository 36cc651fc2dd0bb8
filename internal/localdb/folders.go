package localdb

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/cellwright/cellwright/internal/fault"
)

// systemHome is where root keeps its server: PostgreSQL refuses to run as root,
// and no other account can enter root's own folders.
const systemHome = "/var/lib/cellwright"

// DefaultHome is CELLWRIGHT_HOME, or else a folder in the user's data folder.
func DefaultHome() (string, error) {
	if home := os.Getenv("CELLWRIGHT_HOME"); home != "" {
		return filepath.Abs(home)
	}
	if xdg := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(xdg) {
		return filepath.Join(xdg, "cellwright"), nil
	}
	home, err := os.UserHomeDir()
	switch {
	case err != nil:
		return "", fault.New("cannot find your data folder: %w", err).Fix("set CELLWRIGHT_HOME")
	case runtime.GOOS == "windows":
		return filepath.Join(home, "AppData", "Local", "cellwright"), nil
	case runtime.GOOS == "darwin":
		return filepath.Join(home, "Library", "Application Support", "cellwright"), nil
	default:
		return filepath.Join(home, ".local", "share", "cellwright"), nil
	}
}

// homeMode lets the server's account pass through a home that root makes.
func homeMode() fs.FileMode {
	if os.Geteuid() == 0 {
		return 0o711
	}
	return 0o700
}

// cluster holds all that the server's account owns.
func (s Server) cluster() string {
	path := filepath.Join(s.Home, "postgres")
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func (s Server) data() string { return filepath.Join(s.cluster(), "data") }
func (s Server) log() string  { return filepath.Join(s.cluster(), "server.log") }

// socketDir is the cluster, unless that is too long for a socket's address.
func (s Server) socketDir() string {
	const longest = 103
	cluster := s.cluster()
	if len(cluster)+len("/"+socketName) <= longest {
		return cluster
	}
	digest := sha256.Sum256([]byte(cluster))
	return filepath.Join(shortTemp(), fmt.Sprintf("cellwright-%d-%x", os.Geteuid(), digest[:8]))
}

// prepareFolders makes the folders of the server. Where its account cannot reach
// the home, the cluster goes under systemHome, and the home holds a link to it.
func (s Server) prepareFolders(runAs account) error {
	link := filepath.Join(s.Home, "postgres")
	if _, err := os.Lstat(link); errors.Is(err, fs.ErrNotExist) && !runAs.canEnter(s.Home) {
		if err := errors.Join(os.MkdirAll(systemHome, 0o711), os.Chmod(systemHome, 0o711)); err != nil {
			return err
		}
		cluster, err := os.MkdirTemp(systemHome, "postgres-")
		if err != nil {
			return err
		}
		if err := errors.Join(runAs.take(cluster), os.Symlink(cluster, link)); err != nil {
			return err
		}
	}
	for _, folder := range []func() string{s.cluster, s.socketDir} {
		err := os.Mkdir(folder(), 0o700)
		if err == nil {
			err = runAs.take(folder())
		} else if errors.Is(err, fs.ErrExist) {
			err = runAs.requirePrivate(folder())
		}
		if err != nil {
			return err
		}
	}
	return nil
}
