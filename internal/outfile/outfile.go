// Package outfile writes the files that users ask for, so that none is ever seen half written.
package outfile

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
)

const (
	newFileMode = 0o666 // less the umask
	mostLinks   = 40    // as many as Linux follows
)

// Write makes a file appear whole, or leaves the old one. It keeps an old file's mode,
// follows symbolic links, and writes straight into a pipe or a device.
func Write(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(path, nil, write)
	case err != nil:
		return cannotWrite(path, err)
	case IsStandardOutput(path):
		return write(os.Stdout)
	}
	// Opening it also refuses a folder, and a file that is read-only.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return cannotWrite(path, err)
	}
	if old.Mode().IsRegular() {
		file.Close()
		return replace(path, old, write)
	}
	defer file.Close()
	return explain(path, write(file))
}

// IsStandardOutput is true of /dev/stdout, even where the shell has sent that to a file.
func IsStandardOutput(path string) bool {
	file, err := os.Stat(path)
	if err != nil {
		return false
	}
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(file, stdout)
}

// replace writes a draft beside the file, and renames it. The draft's name is random, so
// that one which a killed process has left is in nobody's way.
func replace(path string, old fs.FileInfo, write func(io.Writer) error) error {
	target := followLinks(path)
	folder, _ := filepath.Split(target)
	draftPath := folder + ".cellwright-" + strings.ToLower(rand.Text()) + ".part"
	mode := fs.FileMode(newFileMode)
	if old != nil {
		mode = old.Mode().Perm()
	}
	draft, err := os.OpenFile(draftPath, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer os.Remove(draftPath)
	defer draft.Close()
	if old != nil {
		keepOwner(draft, old)
		_ = draft.Chmod(mode) // the umask may have narrowed it; some file systems have no modes
	}
	if err := write(draft); err != nil {
		return explain(path, err)
	}
	if err := draft.Sync(); err != nil {
		return cannotWrite(path, err)
	}
	if err := draft.Close(); err != nil {
		return cannotWrite(path, err)
	}
	if err := os.Rename(draftPath, target); err != nil {
		return cannotWrite(path, err)
	}
	return nil
}

// followLinks returns the path at the end of a chain of links, where there need be no file
// yet. It does not tidy paths: only the system knows where .. leads from a linked folder.
func followLinks(path string) string {
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target
		}
		path = target
	}
	return path
}

// explain tells a failure of the file from one of whatever was to be written.
func explain(path string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Op == "write" {
		return cannotWrite(path, err)
	}
	return err
}

// cannotWrite names the user's file, and not the draft.
func cannotWrite(path string, err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		err = e.Err
	}
	return fault.Failure("cannot write %s: %w", path, err).
		Fix("name a file in a folder that exists, that you can write and that has room; close the file in any other program")
}
