package report

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
)

// Format returns the writer for a file's extension.
func Format(path string) (func(*Subject, io.Writer) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv", ".html":
		return func(s *Subject, w io.Writer) error { return tables.WriteCSV(w, tables.DesignRows(s.Solution().Design)) }, nil
	default:
		return nil, fault.Usage("a report cannot be written to %q", path).Fix("give -o a file that ends in .html, .svg, .xlsx, .csv or .dxf")
	}
}
