package migrations

import (
	"testing"

	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

func TestRiverIsPinnedToItsNewestMigration(t *testing.T) {
	migrator, err := rivermigrate.New(riverpgxv5.New(nil), nil)
	if err != nil {
		t.Fatal(err)
	}
	versions := migrator.AllVersions()
	newest := versions[len(versions)-1].Version
	pinned := riverPins[len(riverPins)-1].riverVersion
	if pinned != newest {
		t.Errorf("River's newest migration is %d, and ours stop at %d: add a line to riverPins", newest, pinned)
	}
}
