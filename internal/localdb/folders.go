package localdb

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
)

// systemHome is where root keeps its server: PostgreSQL refuses to run as root,
// and no other account can enter root's own folders.
const systemHome = "/var/lib/cellwright"

const (
	logName           = "server.log"
	longestSocketPath = 103 // bytes, on macOS; Linux allows 107

	privateMode  = 0o700
	passableMode = 0o711 // others may pass through, and list nothing
)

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
		return "", fault.Failure("cannot find your data folder: %w", err).Fix("set CELLWRIGHT_HOME")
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
		return passableMode
	}
	return privateMode
}

func (s Server) clusterInHome() string { return filepath.Join(s.Home, "postgres") }

// cluster holds all that the server's account owns.
func (s Server) cluster() string {
	path := s.clusterInHome()
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func (s Server) data() string   { return filepath.Join(s.cluster(), "data") }
func (s Server) log() string    { return filepath.Join(s.cluster(), logName) }
func (s Server) socket() string { return filepath.Join(s.socketDir(), socketName) }

// socketDir is the cluster, unless that is too long for a socket's address, or has a
// comma, at which clients would split it into several hosts.
func (s Server) socketDir() string {
	cluster := s.cluster()
	if len(filepath.Join(cluster, socketName)) <= longestSocketPath && !strings.Contains(cluster, ",") {
		return cluster
	}
	digest := sha256.Sum256([]byte(cluster))
	return filepath.Join(shortTemp(), fmt.Sprintf("cellwright-%d-%x", os.Geteuid(), digest[:8]))
}

// prepareFolders makes the folders of the server, and closes them to all but its account.
func (s Server) prepareFolders(runAs account) error {
	_, err := os.Lstat(s.clusterInHome())
	if errors.Is(err, fs.ErrNotExist) && !runAs.canEnter(s.Home) {
		if err := s.linkToSystemHome(runAs); err != nil {
			return err
		}
	}
	if err := makePrivate(s.cluster(), runAs); err != nil {
		return err
	}
	return makePrivate(s.socketDir(), runAs)
}

// linkToSystemHome puts the cluster where the server's account can reach it, with a link in the home.
func (s Server) linkToSystemHome(runAs account) error {
	if err := os.MkdirAll(systemHome, passableMode); err != nil {
		return err
	}
	if err := os.Chmod(systemHome, passableMode); err != nil { // whatever the umask
		return err
	}
	cluster, err := os.MkdirTemp(systemHome, "postgres-")
	if err != nil {
		return err
	}
	if err := runAs.take(cluster); err != nil {
		return err
	}
	return os.Symlink(cluster, s.clusterInHome())
}

func makePrivate(folder string, runAs account) error {
	err := os.Mkdir(folder, privateMode)
	switch {
	case err == nil:
		return runAs.take(folder)
	case errors.Is(err, fs.ErrExist):
		return runAs.requirePrivate(folder)
	default:
		return err
	}
}
