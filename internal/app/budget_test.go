package app

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

// eveningBefore is 22:00 on a day after which the clocks go from 02:00 to 03:00.
func eveningBefore(t *testing.T, zone string, day int) time.Time {
	t.Helper()
	location, err := time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	return time.Date(2027, time.March, day, 22, 0, 0, 0, location)
}

func TestAStartIsTheNextSuchTimeOnTheWallClock(t *testing.T) {
	berlin := eveningBefore(t, "Europe/Berlin", 27)
	newYork := eveningBefore(t, "America/New_York", 13)
	for _, c := range []struct {
		now     time.Time
		at      string
		wait    time.Duration
		warning string
	}{
		{berlin, "23:30", 90 * time.Minute, ""},
		{berlin, "06:00", 7 * time.Hour, ""},
		{berlin, "22:00", 23 * time.Hour, ""},
		{berlin, "2027-03-28 01:00", 3 * time.Hour, ""},
		{berlin, "2027-03-27T22:00:00Z", time.Hour, ""},
		{berlin, "02:30", 270 * time.Minute, "the clocks skip 2027-03-28 02:30, so --at is taken as 03:30"},
		{newYork, "2027-03-14 02:30", 270 * time.Minute, "the clocks skip 2027-03-14 02:30, so --at is taken as 03:30"},
		{berlin, "2026-03-27 22:00", 0, "--at 2026-03-27 22:00 is in the past, so the work is due now"},
	} {
		var warnings []string
		order, err := Budget{At: c.at}.order(Signature{}, 1, c.now, func(more []string) { warnings = append(warnings, more...) })
		if err != nil {
			t.Fatal(err)
		}
		if wait := order.DueAt.Sub(c.now); wait != c.wait || strings.Join(warnings, "; ") != c.warning {
			t.Errorf("--at %s is %v later, with the warnings %q; want %v and %q", c.at, wait, warnings, c.wait, c.warning)
		}
	}
}
