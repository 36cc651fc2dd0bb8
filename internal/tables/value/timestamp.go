package value

import (
	"regexp"
	"strings"
	"time"
)

// The orders of a date such as 01/02/2025.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
)

// Timestamp is a date, perhaps with a time of day and a zone.
type Timestamp struct {
	year, month, day int
	// unordered says that the day and month are digits before the year, taken day first.
	unordered bool
	dotted    bool // only those who put the day first write 01.02.2025

	sinceMidnight time.Duration
	zoneOffset    time.Duration

	HasClock bool
	HasZone  bool
}

var (
	weekday      = regexp.MustCompile(`(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +|^(?:mo|di|mi|do|fr|sa|so)\.?,? +`)
	yearLast     = regexp.MustCompile(`^(\pL{3} +\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$`) // as Unix prints it
	yearFirst    = regexp.MustCompile(`^(\d{4})[-/.年] ?(\d\d?|\pL{3})[-/.月] ?(\d\d?)[日.]?`)
	compactDate  = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)`)
	numericDate  = regexp.MustCompile(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)`)
	dayThenMonth = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]*(?:de )?(\pL{3,})\.?[-/, ]*(?:de )?(\d{4}|\d\d)`)
	monthThenDay = regexp.MustCompile(`^(\pL{3,})\.?[-/ ]+(\d\d?)(?:st|nd|rd|th)?,?[-/ ]+(\d{4}|\d\d)`)

	timeOfDay = regexp.MustCompile(`(?i)^(?:[-T_:, ]|at|um|à)*` +
		`(?:(\d\d?)[:.h](\d\d)(?:[:.](\d\d)(?:[.,:](\d{1,9}))?)?|(\d\d)(\d\d)(\d\d)?)` +
		` ?(?:([AP])\.?M\.?|Uhr)? ?([A-Z]{1,4})? ?(?:([-+])(\d\d?):?(\d\d)?)?$`)
)

// zoneHours gives the offsets of the zone names that have only one usual meaning in a plant's log.
var zoneHours = map[string]int{
	"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9,
	"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}

// ParseTimestamp reads a date in any usual form, and what follows it.
func ParseTimestamp(text string) (Timestamp, bool) {
	const shortest, longest = len("1.2.25"), 60
	if len(text) < shortest || len(text) > longest {
		return Timestamp{}, false
	}
	if !IsDigit(text[0]) {
		text = yearLast.ReplaceAllString(weekday.ReplaceAllString(text, ""), "$1 $3 $2")
	}
	stamp, rest := cutDate(strings.ReplaceAll(text, "\u202f", " "))
	if stamp.month == 0 || rest != "" && !stamp.readClock(rest) {
		return Timestamp{}, false
	}
	_, dayFirst := stamp.Seconds(DayFirst)
	_, monthFirst := stamp.Seconds(MonthFirst)
	return stamp, dayFirst || monthFirst
}

// cutDate reads the date at the start of a text. Its month is 0 if there is none.
func cutDate(text string) (stamp Timestamp, rest string) {
	date := func(year, month, day string) Timestamp {
		return Timestamp{year: fullYear(year), month: max(Whole(month), Month(month)), day: Whole(day)}
	}
	for _, pattern := range []*regexp.Regexp{yearFirst, compactDate} {
		if match := pattern.FindStringSubmatch(text); match != nil {
			return date(match[1], match[2], match[3]), text[len(match[0]):]
		}
	}
	if match := numericDate.FindStringSubmatch(text); match != nil {
		stamp = date(match[4], match[3], match[1])
		stamp.unordered = true
		stamp.dotted = match[2] == "."
		return stamp, text[len(match[0]):]
	}
	if match := dayThenMonth.FindStringSubmatch(text); match != nil {
		return date(match[3], match[2], match[1]), text[len(match[0]):]
	}
	if match := monthThenDay.FindStringSubmatch(text); match != nil {
		return date(match[3], match[1], match[2]), text[len(match[0]):]
	}
	return Timestamp{}, text
}

// fullYear reads two digits as POSIX does: 69 to 99 are of the last century.
func fullYear(digits string) int {
	const firstOfLastCentury = 69
	year := Whole(digits)
	switch {
	case len(digits) > 2:
		return year
	case year >= firstOfLastCentury:
		return 1900 + year
	default:
		return 2000 + year
	}
}

func (t *Timestamp) readClock(text string) bool {
	match := timeOfDay.FindStringSubmatch(text)
	if match == nil {
		return false
	}
	hour := Whole(match[1] + match[5])
	minute := Whole(match[2] + match[6])
	second := Whole(match[3] + match[7])
	nanosecond := Whole((match[4] + "000000000")[:9])
	half, zone, sign := strings.ToUpper(match[8]), strings.ToUpper(match[9]), match[10]
	if half != "" {
		hour %= 12
	}
	if half == "P" {
		hour += 12
	}
	t.sinceMidnight = time.Duration(hour)*time.Hour + time.Duration(minute)*time.Minute +
		time.Duration(second)*time.Second + time.Duration(nanosecond)

	hours, knownZone := zoneHours[zone]
	t.zoneOffset = time.Duration(hours) * time.Hour
	if sign != "" {
		t.zoneOffset = time.Duration(Whole(sign+match[11]))*time.Hour + time.Duration(Whole(sign+match[12]))*time.Minute
	}
	t.HasClock = true
	t.HasZone = zone != "" || sign != ""
	return t.sinceMidnight <= 24*time.Hour && minute < 60 && second <= 60 && (zone == "" || knownZone)
}

// Order is the order of day and month that the date proves, or else empty.
func (t Timestamp) Order() string {
	switch {
	case !t.unordered:
		return ""
	case t.month > 12:
		return MonthFirst
	case t.day > 12 || t.dotted:
		return DayFirst
	default:
		return ""
	}
}

// NeedsOrder reports whether the date differs with the order of day and month.
func (t Timestamp) NeedsOrder() bool { return t.unordered && t.day != t.month }

// Seconds is the instant since 1970, if the date exists in that order. No zone counts as UTC.
func (t Timestamp) Seconds(order string) (float64, bool) {
	month, day := t.month, t.day
	if t.unordered && order == MonthFirst {
		month, day = day, month
	}
	date := time.Date(t.year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	instant := date.Add(t.sinceMidnight - t.zoneOffset)
	return float64(instant.UnixMicro()) / float64(time.Second/time.Microsecond), int(date.Month()) == month && date.Day() == day
}

// monthNames has each month in English, German, French, Spanish, Italian, Portuguese,
// Dutch, Swedish, Polish, Turkish and Russian, without accents.
var monthNames = []string{
	`january januar janner janvier enero gennaio janeiro januari styczen ocak январь`,
	`february februar fevrier febrero febbraio fevereiro februari luty subat февраль`,
	`march marz maerz mrz mars marzo marco maart mrt marzec mart март`,
	`april avril abril aprile kwiecien nisan апрель`,
	`may mai mayo maggio maio mei maj mayıs маи`,
	`june juni juin junio giugno junho czerwiec haziran июнь`,
	`july juli juillet julio luglio julho lipiec temmuz июль`,
	`august aout agosto augustus augusti sierpien agustos август`,
	`september septembre septiembre settembre setembro wrzesien eylul сентябрь`,
	`october oktober octobre octubre ottobre outubro pazdziernik ekim октябрь`,
	`november novembre noviembre novembro listopad kasım ноябрь`,
	`december dezember decembre diciembre dicembre dezembro grudzien aralık декабрь`,
}

// monthsByName holds each name, and its first three and four letters.
var monthsByName = func() map[string]int {
	months := map[string]int{}
	for i, names := range monthNames {
		for name := range strings.FieldsSeq(names) {
			letters := []rune(name)
			for _, length := range []int{3, 4, 5, len(letters)} {
				months[string(letters[:min(length, len(letters))])] = i + 1
			}
		}
	}
	delete(months, "jui") // juin or juillet
	return months
}()

// Month is the number of a month's name or its abbreviation, or else 0.
func Month(name string) int {
	if name == "" || IsDigit(name[0]) {
		return 0
	}
	return monthsByName[Key(name)]
}
