package plants

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cellwright/cellwright/internal/plant"
)

// AwkwardNames are names that some format would take for something else.
var AwkwardNames = []string{
	"007", "7", "=1+1", "'=A1", "+49", "-", "@sum", `3" pipe`, `"quoted"`, "a,b;c|d", "two\nlines", "tab\tbed", "bell\a", "\x1b[31mred",
	"<script>alert(1)</script>", "</svg>&amp;", "Total", "#12", "NULL", "10-Feb", "4.71E+11", "machine", "weight", "a", "Säge", "旋盤", "مخرطة", "🔩",
	"x>y", "LATHE 1", "it's", "'", `back\slash`, "_x0041_", "100%%d", "rtl\u202eevil", "Robert'); DROP TABLE parts;--", `="1"`, "sep=;", "1,200", "---",
}

// Awkward fills some tables of a small plant with awkward names and numbers.
func Awkward(rng *rand.Rand) *plant.Plant {
	name := func() string { return AwkwardNames[rng.IntN(len(AwkwardNames))] }
	value := func() float64 {
		const tiny, huge = 1e-9, 1e15
		numbers := []float64{1, 1.125, 1200, 0.001, 100.00000000000001, tiny, huge, math.Pi}
		return numbers[rng.IntN(len(numbers))]
	}
	number := func() plant.Number { return []plant.Number{{}, plant.Some(value())}[rng.IntN(2)] }
	maybe := func() string { return []string{"", name()}[rng.IntN(2)] }
	p := &plant.Plant{}
	for range 1 + rng.IntN(5) {
		routing := plant.Routing{Part: name()}
		for step := range 1 + rng.IntN(3) {
			routing.Steps = append(routing.Steps, plant.Step{Number: float64(step) * 1.125, Machine: name(), Operation: maybe(), SetupMinutes: number(), RunMinutes: number()})
		}
		a, b := name(), name()
		p.Routings = append(p.Routings, routing)
		p.Parts = append(p.Parts, plant.Part{Name: name(), Demand: number(), TransferBatch: number(), Description: maybe()})
		p.Machines = append(p.Machines, plant.Machine{Name: name(), Length: number(), FixedCost: number(), Description: maybe()})
		p.Options = append(p.Options, plant.Option{Operation: name(), Machine: name(), RunMinutes: value(), HourlyRate: number()})
		p.Visits = append(p.Visits, plant.Visit{Part: name(), Machine: name(), SetupCost: number()})
		p.Flows = append(p.Flows, plant.Flow{From: name(), To: name(), Trips: value()})
		p.Matrix = append(p.Matrix, plant.Mark{Machine: name(), Part: name()})
		p.Cells = append(p.Cells, plant.Seat{Machine: name(), Cell: name(), Shape: []string{"", plant.Ring}[rng.IntN(2)]})
		p.Cells = append(p.Cells, plant.Seat{Machine: a, Cell: name(), Count: plant.Some(2)}, plant.Seat{Machine: a, Cell: b})
		p.Machines = append(p.Machines, plant.Machine{Name: a, Count: plant.Some(3), RelocationCost: number(), Price: number()})
		p.Forecasts = append(p.Forecasts, plant.Forecast{Scenario: name(), Part: name(), Demand: value(), Weight: plant.Some(1.125)})
		p.Site = append(p.Site, plant.Feature{Kind: plant.Wall, Name: maybe(), X1: -value(), X2: value(), Y2: value()})
		p.Positions = append(p.Positions, plant.Position{
			Machine: a, Copy: 1 + rng.IntN(12), X: -value(), Y: value(), Rotation: plant.Some(90), Cell: maybe(),
		})
		p.Rules = append(p.Rules, plant.Rule{Kind: plant.Shared, A: a}, plant.Rule{Kind: plant.Inside, A: b, B: a})
		if a < b {
			p.Rules = append(p.Rules, plant.Rule{Kind: plant.Apart, A: a, B: b})
			p.Closeness = append(p.Closeness, plant.Closeness{Kind: "cell", A: a, B: b, Grade: "X"})
		}
	}
	p.Matrix = append(p.Matrix, plant.Mark{Machine: "idle"}, plant.Mark{Part: "bought in"})
	p.Sort()
	distinct := &plant.Plant{}
	for _, table := range plant.Tables {
		if table.Name != "routings" && rng.IntN(4) == 0 {
			continue
		}
		var seen []plant.Key
		for row := range table.Len(p) {
			if key := table.Key(p, row); !slices.Contains(seen, key) {
				seen = append(seen, key)
				table.Copy(distinct, p, row)
			}
		}
	}
	return distinct
}
