package floor

import (
	"fmt"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/site"
	"github.com/cellwright/cellwright/internal/solve"
)

func pose(request solve.Request) (solve.Instance, error) {
	in, err := newInstance(request)
	if err != nil {
		return nil, err
	}
	if err := in.checkReferences(); err != nil {
		return nil, err
	}
	in.warnOfSite()
	in.warnOfToday()
	if request.Algorithm == "" {
		return in, nil
	}
	in.warnOfLimits(request.FromParams)
	in.task, err = in.newTask()
	if err != nil {
		return nil, err
	}
	return in, nil
}

// checkReferences refuses rules that name what the other tables lack, and counts that disagree.
func (in *instance) checkReferences() error {
	if _, err := in.plant.CountedSeats(); err != nil {
		return err
	}
	for _, rule := range in.plant.Rules {
		switch rule.Kind {
		case plant.Outside:
			if _, err := in.building.Dock(rule.A, rule.B); err != nil {
				return err
			}
		case plant.Inside:
			if len(in.building.Named(plant.Zone, rule.B)) == 0 {
				return fault.New("%s must be inside the zone %q, which the site lacks", rule.A, rule.B).
					Fix("add a row of the kind zone with that name to the site table, or correct the rule")
			}
		case plant.Fixed:
			if missing := in.withoutPositions([]string{rule.A}); len(missing) > 0 && !in.isFloorless(rule.A) {
				return fault.New("%s is fixed, and the positions table does not say where it stands", missing[0]).
					Fix("import a row with its machine, copy, x and y, or remove the rule")
			}
		}
	}
	return nil
}

// withoutPositions names the owned machines of some types that the positions table lacks.
func (in *instance) withoutPositions(types []string) []string {
	var missing []string
	for _, machine := range types {
		for number := 1; number <= min(in.plant.Machine(machine).Owned(), mostMachines); number++ {
			if _, placed := in.homes[design.Machine{Type: machine, Copy: number}]; !placed {
				missing = append(missing, in.label(design.Placement{Machine: machine, Copy: number}))
			}
		}
	}
	return missing
}

func (in *instance) warnOfSite() {
	if site.HasFloor(in.plant) && (in.params.Has(site.WidthFlag) || in.params.Has(site.LengthFlag)) {
		in.terms.Warnings = append(in.terms.Warnings, "the site table draws the floor, so --floor-width and --floor-length are not used")
	}
	if !in.building.AislesJoin() {
		in.terms.Warnings = append(in.terms.Warnings, "the aisles do not all join, so a move from one to another crosses the open floor")
	}
	var unsized []string
	for _, machine := range in.types {
		if row := in.plant.Machine(machine); row.Length.Value == 0 || row.Width.Value == 0 {
			unsized = append(unsized, machine)
		}
	}
	in.warnOf(unsized, fmt.Sprintf("these machines lack a length or a width, and get %v or %v m", site.DefaultLength, site.DefaultWidth))
}

func (in *instance) warnOfToday() {
	if len(in.today) == 0 {
		return
	}
	in.warnOf(in.withoutPositions(in.types), "today's metres are unknown, and these machines are placed at no cost, for they have no position")
	if excused := textsOf(in.crowding(in.today), true); len(excused) > 0 {
		in.terms.Warnings = append(in.terms.Warnings, "what stands as it does today may stay so, although "+listSentences(excused))
	}
}

// warnOfLimits tells of the limits that are not handed down. A floor plan moves more machines
// than those which change their cells, so the same limits would seldom leave any plan.
func (in *instance) warnOfLimits(from solve.Params) {
	for _, flag := range []string{"max-moves", "budget"} {
		if from.Has(flag) && !in.params.Has(flag) {
			warning := fmt.Sprintf("the --from design kept to --%s %s; this plan has no such limit unless you give it", flag, from[flag])
			in.terms.Warnings = append(in.terms.Warnings, warning)
		}
	}
}
