package bench

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/flow"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables"
)

func importsCommand() *cobra.Command {
	var verbose bool
	cmd := &cobra.Command{
		Use:   "imports FOLDER",
		Short: "Import each file of a folder, and hold the result to its expected.csv",
		Long: `The folder's expected.csv has a row for each file, with its flags. A file is read rightly if it gives
the machines, parts and total_traffic of its row, a warning that holds warning_names, and the rows
of FILE.want.csv where there is one. It is refused rightly if the message holds refusal_names.`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return judgeImports(cmd.Context(), cmd.OutOrStdout(), args[0], verbose)
		},
	}
	cmd.Flags().BoolVar(&verbose, "verbose", false, "show every warning and refusal")
	return cmd
}

// The verdicts on one file.
const (
	readRightly    = "read rightly"
	refusedRightly = "refused rightly"
	misread        = "misread"
	refusedWrongly = "refused wrongly"
)

func judgeImports(ctx context.Context, out io.Writer, folder string, verbose bool) error {
	cases, err := readExpected(folder)
	if err != nil {
		return err
	}
	results := newTable(out, "file", "verdict", "note")
	counts := map[string]int{}
	for _, expected := range cases {
		verdict, note := judgeImport(ctx, filepath.Join(folder, expected["file"]), expected)
		counts[verdict]++
		if !verbose && (verdict == readRightly || verdict == refusedRightly) {
			note = ""
		}
		results.row(expected["file"], verdict, plant.Printable(strings.ReplaceAll(note, folder+"/", "")))
	}
	fmt.Fprintln(out)
	newTable(out, "files", readRightly, refusedRightly, misread, refusedWrongly).
		row(len(cases), counts[readRightly], counts[refusedRightly], counts[misread], counts[refusedWrongly])
	if wrong := counts[misread] + counts[refusedWrongly]; wrong > 0 {
		return fmt.Errorf("%d of the %d files went wrong", wrong, len(cases))
	}
	return nil
}

func judgeImport(ctx context.Context, path string, expected map[string]string) (verdict, note string) {
	p, warnings, err := importFile(ctx, path, expected["flags"])
	if err != nil {
		message := withRemedies(err)
		if wanted := expected["refusal_names"]; wanted != "" && strings.Contains(strings.ReplaceAll(message, path, ""), wanted) {
			return refusedRightly, message
		}
		return refusedWrongly, message
	}
	size := flow.Summarise(p)
	got := fmt.Sprintf("%d machines, %d parts, traffic %v", size.Machines, size.Parts, size.TotalTraffic)
	want := fmt.Sprintf("%s machines, %s parts, traffic %s", expected["machines"], expected["parts"], expected["total_traffic"])
	warned := strings.Join(warnings, "; ")
	switch {
	case got != want:
		return misread, got + "; " + warned
	case !strings.Contains(strings.ReplaceAll(warned, path, ""), expected["warning_names"]):
		return misread, fmt.Sprintf("no warning names %q: %s", expected["warning_names"], warned)
	}
	if err := compareRows(p, path+".want.csv"); err != nil {
		return misread, err.Error()
	}
	return readRightly, warned
}

func importFile(ctx context.Context, path, flags string) (*plant.Plant, []string, error) {
	recipe, err := tables.ParseRecipe(splitFlags(flags))
	if err != nil {
		return nil, nil, err
	}
	batch, err := tables.Read(ctx, tables.Paths(path), tables.Options{Recipe: recipe})
	if err != nil {
		return nil, nil, err
	}
	return batch.Apply(&plant.Plant{}, tables.Update)
}

// splitFlags cuts at spaces, but not within quotes.
func splitFlags(flags string) []string {
	var open rune // the quote that is open
	args := strings.FieldsFunc(flags, func(r rune) bool {
		switch {
		case r == open:
			open = 0
		case open == 0 && (r == '\'' || r == '"'):
			open = r
		}
		return r == ' ' && open == 0
	})
	unquote := strings.NewReplacer(`'`, "", `"`, "")
	for i, arg := range args {
		args[i] = unquote.Replace(arg)
	}
	return args
}

func withRemedies(err error) string {
	joined, isJoined := err.(interface{ Unwrap() []error })
	if !isJoined {
		return err.Error() + ". Fix: " + fault.Remedy(err)
	}
	var messages []string
	for _, each := range joined.Unwrap() {
		messages = append(messages, withRemedies(each))
	}
	return strings.Join(messages, "; ")
}

// compareRows holds the one table that has all the wanted columns to the wanted rows, in their order.
func compareRows(p *plant.Plant, wantPath string) error {
	text, err := os.ReadFile(wantPath)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	want, parseErr := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err := errors.Join(err, parseErr); err != nil {
		return err
	}
	for _, table := range plant.Tables {
		if table.Len(p) == 0 {
			continue
		}
		var exported strings.Builder
		if err := tables.WriteCSV(&exported, tables.Rows(p, table.Name)); err != nil {
			return err
		}
		rows, err := csv.NewReader(strings.NewReader(exported.String())).ReadAll()
		if err != nil {
			return err
		}
		got, hasColumns := pickColumns(rows, want[0])
		if hasColumns && slices.EqualFunc(got, want, func(a, b []string) bool { return slices.EqualFunc(a, b, sameCell) }) {
			return nil
		}
		if hasColumns {
			return fmt.Errorf("%s has %v, not %v", table.Name, got[1:], want[1:])
		}
	}
	return fmt.Errorf("no table has the columns %v", want[0])
}

func pickColumns(rows [][]string, headings []string) (picked [][]string, hasAll bool) {
	picked = make([][]string, len(rows))
	for _, heading := range headings {
		column := slices.Index(rows[0], heading)
		if column < 0 {
			return nil, false
		}
		for i, row := range rows {
			picked[i] = append(picked[i], row[column])
		}
	}
	return picked, true
}

func sameCell(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return a == b || errX == nil && errY == nil && x == y
}
