package tables

import (
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/tables/sheet"
)

// Source is a file, a folder or a stream to be read.
type Source struct {
	name   string    // for messages; in a file system, also the path
	files  fs.FS     // nil for the operating system's
	stream io.Reader // nil unless it is one
}

// Path is a file or a folder of the operating system.
func Path(name string) Source { return Source{name: name} }

// Paths makes a source of each path.
func Paths(names ...string) []Source {
	sources := make([]Source, len(names))
	for i, name := range names {
		sources[i] = Path(name)
	}
	return sources
}

// InFS is a file or a folder of any file system.
func InFS(files fs.FS, name string) Source { return Source{name: name, files: files} }

// Stream is the content of one file, such as an upload or the standard input. It can be read once.
func Stream(name string, content io.Reader) Source { return Source{name: name, stream: content} }

// Name is what messages call the source.
func (s Source) Name() string { return s.name }

// entries lists what a folder holds, and reports false for anything else.
func (s Source) entries() (inside []Source, isFolder bool) {
	if s.stream != nil {
		return nil, false
	}
	readDir, join := os.ReadDir, filepath.Join
	if s.files != nil {
		readDir = func(name string) ([]fs.DirEntry, error) { return fs.ReadDir(s.files, name) }
		join = path.Join
	}
	if !s.isFolder() {
		return nil, false
	}
	listed, err := readDir(s.name)
	for _, entry := range listed {
		if !entry.IsDir() {
			inside = append(inside, Source{name: join(s.name, entry.Name()), files: s.files})
		}
	}
	return inside, err == nil
}

// isFolder does not open the source, which may be a pipe.
func (s Source) isFolder() bool {
	stat := os.Stat
	if s.files != nil {
		stat = func(name string) (fs.FileInfo, error) { return fs.Stat(s.files, name) }
	}
	info, err := stat(s.name)
	return err == nil && info.IsDir()
}

func (s Source) open() (io.ReadCloser, error) {
	switch {
	case s.stream != nil:
		return io.NopCloser(s.stream), nil
	case s.files != nil:
		return s.files.Open(s.name)
	default:
		return os.Open(s.name)
	}
}

// unpack returns the source's file, or the files in it if it is an archive.
func (s Source) unpack(wanted func(name string) bool) ([]sheet.File, error) {
	stream, err := s.open()
	if err != nil {
		return nil, sheet.Unreadable(s.name, err)
	}
	defer stream.Close()
	file, err := sheet.Load(s.name, stream)
	if err != nil {
		return nil, err
	}
	return sheet.Unpack(file, wanted)
}

// tableExtensions are those of the files that are read from a folder or an archive. A file
// that is named by itself is read whatever it is called.
var tableExtensions = fieldList(`.csv .tsv .txt .xlsx .xlsm .xls .ods .xes .gz .zip`)

func baseName(name string) string { return path.Base(strings.ReplaceAll(name, `\`, "/")) }

// isClutter reports whether a file is one that folders have, and that nobody means to import.
func isClutter(name string) bool {
	base := baseName(name)
	return strings.HasPrefix(base, ".") || strings.HasPrefix(base, "~$") || strings.HasPrefix(strings.ToUpper(base), "README")
}

func hasTableExtension(name string) bool {
	extension := strings.ToLower(path.Ext(baseName(name)))
	return slices.Contains(tableExtensions, extension) || extension == drawingExtension
}

// CheckUnpackedSize refuses files that together unpack to more than one file may.
func CheckUnpackedSize(files []sheet.File) error {
	return sheet.CheckUnpackedSize(files, func(name string) bool { return !isClutter(name) && hasTableExtension(name) })
}
