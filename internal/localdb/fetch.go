package localdb

import (
	"context"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
)

// pinned are the builds that can be fetched, by major version.
var pinned = map[int]embedded.PostgresVersion{15: embedded.V15, 16: embedded.V16, 17: embedded.V17, 18: embedded.V18}

const newestPinned = 18

// downloadTimeout allows for a factory's slow line. The library's own limit is two minutes.
const downloadTimeout = time.Hour

func (s Server) fetched(major int) string {
	return filepath.Join(s.cluster(), fmt.Sprintf("build-%d", major))
}

// fetch gets a pinned build, copies it to where the server's account can read it, and
// returns the folder of its programs.
func (s Server) fetch(ctx context.Context, major int, runAs account) (string, error) {
	version, ok := pinned[major]
	if !ok {
		return "", fmt.Errorf("there is no pinned build of version %d", major)
	}
	if strings.ContainsAny(s.cluster(), shellCharacters) {
		return "", fmt.Errorf("its programs cannot run from a CELLWRIGHT_HOME whose path has any of %s", shellCharacters)
	}
	fetcher := s.Fetcher
	if fetcher == nil {
		fetcher = embedded.DownloadProvider{
			BaseURL: os.Getenv("CELLWRIGHT_POSTGRES_MIRROR"),
			Client:  &http.Client{Timeout: downloadTimeout},
		}
	}
	s.notify(fmt.Sprintf("fetching PostgreSQL %s", version))
	build, err := fetcher.Acquire(ctx, embedded.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH})
	if err != nil {
		return "", err
	}
	if build.Release != nil {
		defer build.Release() //nolint:errcheck // It only unlocks the download cache.
	}
	if _, err := majorVersion(ctx, filepath.Join(build.Dir, "bin")); err != nil {
		return "", fmt.Errorf("the build does not run on this computer; it needs %s: %w", buildRequirement(), err)
	}
	if err := install(build.Dir, s.fetched(major), runAs); err != nil {
		return "", err
	}
	return filepath.Join(s.fetched(major), "bin"), nil
}

// buildRequirement is what the makers of the pinned builds ask of a system.
func buildRequirement() string {
	switch runtime.GOOS {
	case "windows":
		return "Microsoft's Visual C++ Redistributable"
	case "darwin":
		return "macOS 15 or later"
	default:
		return "glibc 2.36 or later, which Ubuntu 22.04 and RHEL 9 lack, and the libraries that it names"
	}
}

// install copies a build under another name first, so that it appears whole or not at all.
func install(from, to string, runAs account) error {
	draft := to + ".draft"
	if err := os.RemoveAll(draft); err != nil {
		return err
	}
	if err := os.CopyFS(draft, os.DirFS(from)); err != nil {
		return err
	}
	err := filepath.WalkDir(draft, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return runAs.take(path)
	})
	if err != nil {
		return err
	}
	if err := os.RemoveAll(to); err != nil { // an earlier copy, which no longer runs
		return err
	}
	return os.Rename(draft, to)
}
