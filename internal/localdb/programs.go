package localdb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
)

// oldestMajor is the oldest PostgreSQL that pgx and River support.
const oldestMajor = 14

// chosenFolder is the variable that names the only programs to use.
const chosenFolder = "CELLWRIGHT_POSTGRES_BIN"

var usualPlaces = []string{
	"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/usr/local/pgsql/bin",
	"/opt/homebrew/opt/postgresql@*/bin", "/usr/local/opt/postgresql@*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin", `C:\Program Files\PostgreSQL\*\bin`,
}

// programs runs the server's programs under the server's account.
type programs struct {
	bin    string // where they are
	folder string // where they run
	runAs  account
}

// run starts a program on a data folder. It gets none of the user's settings for
// PostgreSQL, and speaks English, since its log is read.
func (p programs) run(ctx context.Context, data, name string, args ...string) error {
	cmd := exec.CommandContext(ctx, filepath.Join(p.bin, name), args...)
	cmd.Dir = p.folder
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "PG") || strings.HasPrefix(v, "LC_") || strings.HasPrefix(v, "LANG")
	})
	cmd.Env = append(cmd.Env, "LC_ALL=C", "PGDATA="+data)
	cmd.SysProcAttr = p.runAs.attributes()
	cmd.WaitDelay = time.Second // on Windows the server inherits the pipes
	output, err := cmd.CombinedOutput()
	if err == nil || errors.Is(err, exec.ErrWaitDelay) {
		return nil
	}
	return fmt.Errorf("%s: %w: %s", name, err, strings.TrimSpace(string(output)))
}

// findPrograms returns the folder of the programs that fit the data, or for a new
// server the newest ones.
func (s Server) findPrograms(ctx context.Context, runAs account) (string, error) {
	dataMajor, _ := strconv.Atoi(s.dataVersion()) // 0 for no data
	var found string
	foundMajor := oldestMajor - 1
	for _, bin := range s.candidates() {
		major, err := majorVersion(ctx, bin)
		fits := err == nil && (dataMajor == 0 || major == dataMajor)
		if fits && major > foundMajor && runAs.canEnter(bin) {
			found = bin
			foundMajor = major
		}
	}
	if found != "" {
		return found, nil
	}
	needed := fmt.Sprintf("PostgreSQL %d or later", oldestMajor)
	if dataMajor != 0 {
		needed = fmt.Sprintf("PostgreSQL %d, which wrote %s,", dataMajor, s.data())
	}
	if chosen := os.Getenv(chosenFolder); chosen != "" && s.Search == nil {
		return "", fault.Failure("%s is not in %s, or the server's account cannot enter that folder", needed, chosen).
			Fix("set %s to the folder that holds its pg_ctl and postgres, or unset it", chosenFolder)
	}
	major := cmp.Or(dataMajor, newestPinned)
	bin, err := s.fetch(ctx, major, runAs)
	if err != nil {
		return "", fault.Failure("%s is not installed, and fetching it failed: %w", needed, err).
			Fix("%s, or name a server with CELLWRIGHT_DATABASE_URL", howToInstall(major))
	}
	return bin, nil
}

func howToInstall(major int) string {
	switch runtime.GOOS {
	case "windows":
		return fmt.Sprintf("install PostgreSQL %d from postgresql.org/download/windows", major)
	case "darwin":
		return fmt.Sprintf("install it (brew install postgresql@%d)", major)
	default:
		return "install it (apt install postgresql, or dnf install postgresql-server, of version 14 or later)"
	}
}

func (s Server) candidates() []string {
	folders := s.Search
	if folders == nil && os.Getenv(chosenFolder) != "" {
		chosen, _ := filepath.Abs(os.Getenv(chosenFolder))
		return []string{chosen}
	}
	if folders == nil {
		folders = slices.Clone(usualPlaces)
		if path, err := exec.LookPath("pg_ctl"); err == nil {
			path, _ = filepath.EvalSymlinks(path)
			folders = slices.Insert(folders, 0, filepath.Dir(path))
		}
	}
	var found []string
	for _, pattern := range folders {
		matches, _ := filepath.Glob(pattern)
		found = append(found, matches...)
	}
	for major := oldestMajor; major <= newestPinned; major++ {
		found = append(found, filepath.Join(s.fetched(major), "bin"))
	}
	return found
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// majorVersion asks the server's own program, and so also finds out whether that can run here.
func majorVersion(ctx context.Context, bin string) (int, error) {
	if _, err := exec.LookPath(filepath.Join(bin, "pg_ctl")); err != nil {
		return 0, err
	}
	output, err := exec.CommandContext(ctx, filepath.Join(bin, "postgres"), "--version").CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("%w: %s", err, strings.TrimSpace(string(output)))
	}
	match := versionPattern.FindSubmatch(output)
	if match == nil {
		return 0, fmt.Errorf("%q names no version of PostgreSQL", output)
	}
	return strconv.Atoi(string(match[1]))
}
