package sheet

import (
	"bytes"
	"regexp"
)

// Options say how to read a text file.
type Options struct {
	Encoding string // empty to detect it
	// Known reports whether a cell is a heading, which tells the separator.
	Known func(cell string) bool
}

// headBytes is how much of a file's start is searched for the signs of its format.
const headBytes = 4096

var (
	mimeHeader = regexp.MustCompile(`(?im)^mime-version:`)
	htmlStart  = regexp.MustCompile(`(?i)<(!doctype html|html|table|head|body|meta|style)[\s>]`)
	xesStart   = regexp.MustCompile(`<log[\s>]`)
	xmlStart   = regexp.MustCompile(`^<(\?xml|!DOCTYPE|[\w:]+[^<>]*>\s*<)`)
	jsonStart  = regexp.MustCompile(`^(\[\s*)?\{\s*("[^"\n]*"\s*:|\})|^\[\s*\[`)
)

// Parse reads the sheets of a file that [Unpack] gave. The content tells its format, not the name.
func Parse(file File, options Options) ([]Sheet, error) {
	if bytes.HasPrefix(file.Data, zipSignature) {
		return parseWorkbook(file)
	}
	if format := foreignFormat(file.Data); format != "" {
		return nil, notRead(file.Name, format)
	}
	head := file.Data[:min(len(file.Data), headBytes)]
	if wide := markedEncoding(head); wide != nil {
		head, _ = wide.NewDecoder().Bytes(head) // a letter cut in two at the end does no harm
	}
	head = bytes.TrimLeft(head, "\ufeff \t\r\n")
	isMarkup := bytes.HasPrefix(head, []byte("<"))
	switch {
	case !isMarkup && mimeHeader.Match(head):
		return parseMHTML(file, options)
	case isMarkup && bytes.Contains(head, []byte("opendocument:xmlns:office")):
		return parseODS(file.Name, bytes.NewReader(file.Data))
	case isMarkup && bytes.Contains(head, []byte("schemas-microsoft-com:office:spreadsheet")) && bytes.Contains(head, []byte("Workbook ")):
		return nil, notRead(file.Name, "an Excel 2003 XML spreadsheet")
	case isMarkup && xesStart.Match(head):
		return parseXES(file)
	case isMarkup && htmlStart.Match(head):
		return parseHTML(file, "", options)
	case xmlStart.Match(head):
		return nil, notRead(file.Name, "XML")
	case jsonStart.Match(head):
		return nil, notRead(file.Name, "JSON")
	default:
		return parseDelimited(file, options)
	}
}

// foreignFormats are those that are not read, by the bytes that they have at some offset.
var foreignFormats = []struct {
	offset    int
	signature string
	name      string
}{
	{0, "\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password"},
	{0, "%PDF", "a PDF"},
	{0, `{\rtf`, "an RTF document"},
	{0, "\x89PNG", "a PNG picture"},
	{0, "\xff\xd8\xff", "a JPEG picture"},
	{0, "GIF8", "a GIF picture"},
	{0, "7z\xbc\xaf", "a 7-Zip archive"},
	{0, "Rar!\x1a", "a RAR archive"},
	{4, "1AY&SY", "compressed with bzip2"},
	{0, "\xfd7zXZ", "compressed with xz"},
	{0, "\x28\xb5\x2f\xfd", "compressed with Zstandard"},
	{257, "ustar\x00", "a tar archive"},
	{257, "ustar  \x00", "a tar archive"},
	{0, "PAR1\x15", "a Parquet file"},
	{0, "SQLite format 3", "an SQLite database"},
	{4, "Standard Jet DB", "an Access database"},
	{4, "Standard ACE DB", "an Access database"},
}

func foreignFormat(data []byte) string {
	if bytes.HasPrefix(data, []byte("AC10")) && bytes.IndexByte(data, 0) >= 0 {
		return "a DWG drawing"
	}
	for _, format := range foreignFormats {
		if bytes.HasPrefix(data[min(format.offset, len(data)):], []byte(format.signature)) {
			return format.name
		}
	}
	return ""
}

func notRead(file, format string) error {
	return &Error{
		File:    file,
		Problem: "this is " + format + ", which is not read",
		Remedy:  "save the table that it holds as .xlsx or CSV",
	}
}
