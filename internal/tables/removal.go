package tables

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
)

// Removal is what an import takes from one table. A part's routing counts as one row.
type Removal struct {
	Table   string
	Removed int
	Had     int
}

// Removals lists the tables that lose rows.
func Removals(before, after *plant.Plant) []Removal {
	var removals []Removal
	for _, table := range plant.Tables {
		removal := Removal{Table: table.Name}
		if table.Len(before) == 0 {
			continue
		}
		for was, is := range table.Join(before, after) {
			if was.Len() > 0 {
				removal.Had++
			}
			if is.Len() == 0 {
				removal.Removed++
			}
		}
		if removal.Removed > 0 {
			removals = append(removals, removal)
		}
	}
	return removals
}

// IsLarge reports whether a quarter of the rows or more are removed, which is worth a warning.
func (r Removal) IsLarge() bool { return 4*r.Removed >= r.Had }

func (r Removal) String() string {
	return fmt.Sprintf("this removes %d of the %d rows of %s", r.Removed, r.Had, r.Table)
}

// RemovalLimit is the most rows that an import may remove from any one table. Its zero value sets no limit.
type RemovalLimit struct {
	text      string
	most      float64
	isPercent bool
}

// ParseRemovalLimit reads a share such as 20%, or a number of rows. The empty text is no limit.
func ParseRemovalLimit(text string) (RemovalLimit, error) {
	if text == "" {
		return RemovalLimit{}, nil
	}
	digits, isPercent := strings.CutSuffix(text, "%")
	most, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	isShare := isPercent && 0 <= most && most <= 100
	isCount := !isPercent && most >= 0 && most == float64(int(most))
	if err != nil || !isShare && !isCount {
		return RemovalLimit{}, fault.Usage("--max-removed cannot be %q", text).Fix("give a share such as 20%%, or a whole number of rows")
	}
	return RemovalLimit{text: text, most: most, isPercent: isPercent}, nil
}

// IsSet reports whether there is a limit.
func (l RemovalLimit) IsSet() bool { return l.text != "" }

// Check refuses the first removal that is over the limit.
func (l RemovalLimit) Check(removals []Removal) error {
	for _, r := range removals {
		over := float64(r.Removed) > l.most
		if l.isPercent {
			over = 100*float64(r.Removed) > l.most*float64(r.Had)
		}
		if over && l.IsSet() {
			return fault.New("%s, which is more than --max-removed %s", r, l.text).
				Fix("check that the export is whole; --merge keeps the rows that it lacks, and a higher limit lets them go")
		}
	}
	return nil
}
