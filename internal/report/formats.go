package report

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/tables"
)

// Format returns the writer for a file's extension.
func Format(path string) (func(Report, io.Writer) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".html":
		return writeHTML, nil
	case ".svg":
		return writeSVG, nil
	case ".xlsx":
		return writeXLSX, nil
	case ".csv":
		return writeCSV, nil
	case ".dxf":
		return writeDXF, nil
	default:
		return nil, fault.Usage("a report cannot be written to %q", path).Fix("give -o a file that ends in .html, .svg, .xlsx, .csv or .dxf")
	}
}

// writeSVG writes the main picture alone.
func writeSVG(r Report, w io.Writer) error {
	pictures := r.MainPictures()
	if len(pictures) == 0 {
		return fault.New("%s has nothing to draw", r.Title()).Fix("write .html for its tables")
	}
	_, err := pictures[len(pictures)-1].WriteTo(w)
	return err
}

// writeCSV writes a version's assignment, a sweep's runs, or a revision's from-to chart.
func writeCSV(r Report, w io.Writer) error {
	switch {
	case r.Solution() != nil:
		return tables.WriteCSV(w, tables.DesignRows(r.Solution().Design, r.Solution().Facets))
	case r.Sweep != nil:
		return tables.WriteCSV(w, slices.Values(r.Runs().plain()))
	default:
		return tables.WriteCSV(w, slices.Values(FromTo(r.Plant).plain()))
	}
}
