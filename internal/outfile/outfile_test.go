//go:build unix

package outfile_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/cellwright/cellwright/internal/outfile"
	"github.com/cellwright/cellwright/testutil"
)

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func wantMode(t *testing.T, path string, mask, want fs.FileMode) {
	t.Helper()
	info, err := os.Lstat(path)
	testutil.Must(t, err)
	if info.Mode()&mask != want {
		t.Errorf("%s has the mode %v, want %v", path, info.Mode(), want)
	}
}

func TestAFileKeepsItsMode(t *testing.T) {
	for _, mode := range []fs.FileMode{0o600, 0o666} {
		path := filepath.Join(t.TempDir(), "report.html")
		testutil.Must(t, outfile.Write(path, text("old")))
		testutil.Must(t, os.Chmod(path, mode))
		testutil.Must(t, outfile.Write(path, text("new")))
		wantContent(t, path, "new")
		wantMode(t, path, fs.ModePerm, mode)
	}
}

func TestALinkIsFollowed(t *testing.T) {
	folder := t.TempDir()
	link := filepath.Join(folder, "latest.html")
	testutil.Must(t, os.Symlink("report.html", link))
	for _, content := range []string{"while it dangles", "once it does not"} {
		testutil.Must(t, outfile.Write(link, text(content)))
		wantContent(t, filepath.Join(folder, "report.html"), content)
		wantMode(t, link, fs.ModeType, fs.ModeSymlink)
	}
}

func TestAPipeIsWrittenTo(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pipe")
	testutil.Must(t, syscall.Mkfifo(pipe, 0o600))
	written := make(chan error, 1)
	go func() { written <- outfile.Write(pipe, text("through")) }()
	wantContent(t, pipe, "through")
	testutil.Must(t, <-written)
	wantMode(t, pipe, fs.ModeType, fs.ModeNamedPipe)
}

func TestAFailureLeavesTheOldFileAndNoDraft(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "report.html")
	testutil.Must(t, outfile.Write(path, text("old")))
	err := outfile.Write(path, func(w io.Writer) error { return errors.Join(text("half")(w), errors.New("no design")) })
	testutil.WantError(t, err, "no design")
	wantContent(t, path, "old")
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
	testutil.WantError(t, outfile.Write(folder, text("")), "cannot write "+folder, "is a directory")
}

// In a container each process may have the same id, so a draft is not named by that.
func TestADraftThatIsStillThereBlocksNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "backup.zip")
	testutil.Must(t, outfile.Write(path, func(io.Writer) error {
		err := outfile.Write(path, text("second"))
		wantContent(t, path, "second")
		return err
	}))
}
