package tables

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/tables/sheet"
)

var clockDuration = regexp.MustCompile(`^(?:(\d+) (?:days?,? )?)?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$`)

// timeReader reads setup_minutes or run_minutes: in minutes, and the latter for one unit.
func (f *frame) timeReader(field string) func(sheet.Row) plant.Number {
	column, baseColumn := f.column(field), -1
	unitColumn := f.column(strings.Replace(field, "_minutes", "_unit", 1))
	if unitColumn < 0 {
		unitColumn = f.column("time_unit")
	}
	if field == "run_minutes" {
		baseColumn = f.column("base")
	}
	return func(row sheet.Row) plant.Number {
		if row.Cell(column) == "" {
			return plant.Number{}
		}
		n := f.minutes(row, column, unitColumn)
		if base := f.number(row, baseColumn); base.Value > 0 { // Business Central writes 0 for 1
			n.Value /= base.Value
		}
		if !n.Stated {
			return n
		}
		return f.inRange(row, column, n.Value)
	}
}

func (f *frame) minutes(row sheet.Row, column, unitColumn int) plant.Number {
	if text := row.Cell(column); strings.Contains(text, ":") {
		if match := clockDuration.FindStringSubmatch(text); match != nil {
			seconds := 0.0
			for i, scale := range []float64{86400, 3600, 60, 1} {
				piece, _ := strconv.ParseFloat(match[i+1], 64)
				seconds += piece * scale
			}
			if match[4] == "" && seconds > 0 && len(f.Notes) < 10 {
				f.note("times such as 1:30 in column %q were read as hours and minutes", f.head.Cell(column))
			}
			return plant.Some(seconds / 60)
		}
	}
	n := f.number(row, column)
	h := f.headings[column]
	unit := h.unit
	if stated := row.Cell(unitColumn); stated != "" {
		unit = fold(stated)
	}
	switch scale := minutesPer[unit]; {
	case n.Value == 0:
	case scale > 0:
		n.Value *= scale
	case scale < 0:
		n.Value = -scale / n.Value
	case unit != "" || row.Cell(unitColumn) != "":
		f.fault(row, max(unitColumn, column), "convert these times to minutes, hours or seconds",
			"%q is no unit of time that has a fixed length", row.Cell(unitColumn)+h.unit)
	case !slices.Contains(inMinutes, h.key):
		f.headings[column].unit = "min"
		f.note("column %q states no unit, and was read as minutes", h.text)
	}
	return n
}

var (
	holdsYear     = regexp.MustCompile(`^\d{4}[-/.]\d\d?[-/.]\d|^\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?[ T,]`)
	timestampText = regexp.MustCompile(`^(\d{1,4})([-/.])(\d\d?)[-/.](\d{1,4})` +
		`(?:(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([AaPp][Mm])? ?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?$`)
)

var namedMonth = regexp.MustCompile(`^(?:(\d\d?)[- ]([A-Za-z]{3})[a-z]*|([A-Za-z]{3})[a-z]* (\d\d?),?)[- ](\d{4})`)

// matchTimestamp also takes 3-Mar-2025 and March 3, 2025.
func matchTimestamp(text string) []string {
	if m := namedMonth.FindStringSubmatch(text); m != nil {
		if date, err := time.Parse("2 Jan 2006", m[1]+m[4]+" "+m[2]+m[3]+" "+m[5]); err == nil {
			text = date.Format(time.DateOnly) + text[len(m[0]):]
		}
	}
	return timestampText.FindStringSubmatch(text)
}

// isLog reports whether the steps are the instants of an event log.
func (f *frame) isLog() bool {
	column := f.column("step")
	if column < 0 || len(f.body) == 0 {
		return false
	}
	first, last := f.body[0].Cell(column), f.body[len(f.body)-1].Cell(column)
	return strings.Contains(f.headings[column].key, "timestamp") && strings.ContainsAny(first, ":-/ ") ||
		holdsYear.MatchString(first) && holdsYear.MatchString(last)
}

// instantReader reads the step column as seconds since 1970. Whether 01/02 is in
// January or February follows from the other dates.
func (f *frame) instantReader() func(sheet.Row) plant.Number {
	column := f.column("step")
	order := f.recipe.Dates
	for i := 0; i < len(f.body) && order == ""; i++ {
		if m := matchTimestamp(f.body[i].Cell(column)); m != nil {
			switch {
			case len(m[1]) == 4:
				i = len(f.body)
			case whole(m[1]) > 12 || m[2] == ".":
				order = "dmy"
			case whole(m[3]) > 12:
				order = "mdy"
			}
		}
	}
	zoned := map[bool]bool{}
	return func(row sheet.Row) plant.Number {
		const remedy = "export the log with whole timestamps, such as 2025-03-31 07:10:00; or if the rows are in order, use --map step="
		text := row.Cell(column)
		m := matchTimestamp(text)
		if m != nil && len(m[1]) != 4 && order == "" && whole(m[1]) != whole(m[3]) {
			f.fault(row, column, "say which, with --dates dmy or --dates mdy", "%q may have its day or its month first", text)
			return plant.Number{}
		}
		instant, ok := parseInstant(m, order)
		if !ok {
			f.fault(row, column, remedy, "%.40q is no timestamp with a date, so the order of the steps is unknown", text)
			return plant.Number{}
		}
		if zoned[m[10] != ""] = true; len(zoned) > 1 {
			f.fault(row, column, "give every timestamp a time zone, or none", "%q cannot be ordered among the timestamps above", text)
			clear(zoned)
		}
		return plant.Some(float64(instant.UnixMicro()) / 1e6)
	}
}

func parseInstant(m []string, order string) (time.Time, bool) {
	if m == nil {
		return time.Time{}, false
	}
	year, month, day := whole(m[4]), whole(m[3]), whole(m[1])
	if len(m[1]) == 4 {
		year, day = day, year
	} else if order == "mdy" {
		month, day = day, month
	}
	if year < 100 {
		year += 2000
	}
	hour := whole(m[5])
	if m[9] != "" {
		if hour %= 12; strings.EqualFold(m[9], "pm") {
			hour += 12
		}
	}
	zone := time.UTC
	if offset := strings.ReplaceAll(m[10], ":", ""); offset != "" && (offset[0] == '+' || offset[0] == '-') {
		zone = time.FixedZone("", 3600*whole(offset[:3])+60*whole(offset[:1]+offset[3:]))
	}
	instant := time.Date(year, time.Month(month), day, hour, whole(m[6]), whole(m[7]), whole((m[8] + "000000000")[:9]), zone)
	return instant, int(instant.Month()) == month && instant.Day() == day && instant.Hour() == hour
}

func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
