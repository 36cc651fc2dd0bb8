package app

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func TestATimeOfDayIsItsNextOccurrenceOnTheWallClock(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	evening := time.Date(2027, 3, 27, 22, 0, 0, 0, berlin) // the clocks go forward that night
	for text, want := range map[string]time.Duration{"23:30": 90 * time.Minute, "06:00": 7 * time.Hour, "22:00": 23 * time.Hour, "2027-03-28 01:00": 3 * time.Hour} {
		if got, err := nextInstant("until", text, evening); err != nil || got.Sub(evening) != want {
			t.Errorf("%s is %v later (%v), want %v", text, got.Sub(evening), err, want)
		}
	}
}
