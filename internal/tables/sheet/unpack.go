package sheet

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
)

// File is the bytes of a file, and what to call it in messages.
type File struct {
	Name string
	Data []byte
}

var (
	zipSignature  = []byte("PK\x03\x04")
	gzipSignature = []byte("\x1f\x8b")
)

// deepestPacking allows a workbook or a .gz in a zip file that is itself compressed.
const deepestPacking = 3

// Load reads a stream, up to the limit on a file's size.
func Load(name string, stream io.Reader) (File, error) {
	overLimit := tooLarge(name, fmt.Sprintf("%d MB", MaxBytes>>20))
	var data bytes.Buffer
	if file, ok := stream.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > MaxBytes {
				return File{}, overLimit
			}
			data.Grow(int(info.Size()) + bytes.MinRead)
		}
	}
	if _, err := data.ReadFrom(io.LimitReader(stream, MaxBytes+1)); err != nil {
		return File{}, Unreadable(name, err)
	}
	if data.Len() > MaxBytes {
		return File{}, overLimit
	}
	return File{Name: name, Data: data.Bytes()}, nil
}

// Unreadable is the fault of a file that the system will not give.
func Unreadable(name string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return &Error{File: name, Problem: err.Error(), Remedy: "check the path and its permissions"}
}

// Unpack returns the file itself, or what it holds if it is compressed or an archive.
// Of a zip file it returns the entries that are wanted, by their whole names.
func Unpack(file File, wanted func(name string) bool) ([]File, error) {
	u := unpacker{outermost: file.Name, wanted: wanted, room: MaxUnpacked}
	err := u.unpack(file, 0)
	return u.files, err
}

// CheckUnpackedSize refuses files that together unpack to more than one file may. It leaves all other faults to [Unpack].
func CheckUnpackedSize(files []File, wanted func(name string) bool) error {
	u := unpacker{wanted: wanted, room: MaxUnpacked}
	for _, file := range files {
		u.outermost = file.Name
		u.files = nil
		_ = u.unpack(file, 0)
		if u.isOverLimit {
			return u.overLimit()
		}
	}
	return nil
}

type unpacker struct {
	outermost string
	wanted    func(name string) bool
	room      int64 // the bytes that may still be unpacked
	files     []File

	isOverLimit bool
}

func (u *unpacker) unpack(file File, depth int) error {
	isGzip := bytes.HasPrefix(file.Data, gzipSignature)
	isZip := bytes.HasPrefix(file.Data, zipSignature)
	switch {
	case !isGzip && !isZip:
		u.files = append(u.files, file)
		return nil
	case depth >= deepestPacking:
		return &Error{File: file.Name, Problem: "it is packed too many times over", Remedy: "unpack it, and import what it holds"}
	case isZip:
		return u.unzip(file, depth)
	}
	stream, err := gzip.NewReader(bytes.NewReader(file.Data))
	if err != nil {
		return damagedArchive(file.Name, err)
	}
	inner, err := u.inflate(file.Name, stream)
	if err != nil {
		return err
	}
	return u.unpack(inner, depth+1)
}

func (u *unpacker) unzip(file File, depth int) error {
	archive, err := zip.NewReader(bytes.NewReader(file.Data), int64(len(file.Data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return damagedArchive(file.Name, err)
	}
	// A zip entry cannot give more bytes than it declares.
	declared := 0.0
	for _, entry := range archive.File {
		declared += float64(entry.UncompressedSize64)
	}
	if isDocument(archive) {
		if declared > float64(u.room) {
			return u.overLimit()
		}
		u.room -= int64(declared)
		u.files = append(u.files, file)
		return nil
	}
	before := len(u.files)
	for _, entry := range archive.File {
		name := file.Name + "/" + entry.Name
		if entry.FileInfo().IsDir() || strings.HasPrefix(entry.Name, "__MACOSX/") || !u.wanted(name) {
			continue
		}
		inner, err := u.readEntry(name, entry)
		if err != nil {
			return err
		}
		if err := u.unpack(inner, depth+1); err != nil {
			return err
		}
	}
	if len(u.files) == before {
		return &Error{File: file.Name, Problem: "this zip file holds no tables", Remedy: "put CSV files or workbooks in it"}
	}
	return nil
}

func (u *unpacker) readEntry(name string, entry *zip.File) (File, error) {
	const encrypted = 0x1
	if entry.Flags&encrypted != 0 {
		return File{}, &Error{File: name, Problem: "it has a password", Remedy: "unpack it, and import what it holds"}
	}
	if entry.UncompressedSize64 > uint64(u.room) {
		return File{}, u.overLimit()
	}
	stream, err := entry.Open()
	if err != nil {
		return File{}, damagedArchive(name, err)
	}
	defer stream.Close()
	return u.inflate(name, stream)
}

func (u *unpacker) inflate(name string, stream io.Reader) (File, error) {
	data, err := io.ReadAll(io.LimitReader(stream, u.room+1))
	if err != nil {
		return File{}, damagedArchive(name, err)
	}
	u.room -= int64(len(data))
	if u.room < 0 {
		return File{}, u.overLimit()
	}
	return File{Name: name, Data: data}, nil
}

func (u *unpacker) overLimit() error {
	u.isOverLimit = true
	return tooLarge(u.outermost, fmt.Sprintf("%d MB when unpacked", MaxUnpacked>>20))
}

// isDocument tells a workbook, or another program's document, from an archive of files.
func isDocument(archive *zip.Reader) bool {
	return slices.ContainsFunc(archive.File, func(entry *zip.File) bool {
		return slices.Contains([]string{"[Content_Types].xml", "content.xml", "Index/Document.iwa"}, entry.Name)
	})
}

func damagedArchive(name string, cause error) error {
	return &Error{
		File:    name,
		Problem: fmt.Sprintf("this is no .xlsx workbook or archive that can be read: %v", cause),
		Remedy:  "copy or export it again; it may have been cut short",
	}
}
