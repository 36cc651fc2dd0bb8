package proof_test

// A second checker, which follows docs/proofs.md section by section and uses nothing of package proof.
// It tries every set of units, so it has no bound that could be wrong. It assumes a well-formed file.

import (
	"encoding/json"
	"maps"
	"math/big"
	"math/bits"
	"slices"
)

type pageCell struct {
	Name            string
	Machines, Parts []string
	Home            *int
}

type pageRule struct{ Rule, A, B string }

type pageStep struct {
	Do                  string
	Pair                [2]int
	AtMost              int `json:"at_most"`
	Units, Parts, Homes []int64
	Cuts                [][4]int64
	Stay, Ceiling       int64
}

type pageFile struct {
	Goal       string
	VoidWeight json.Number `json:"void_weight"`
	Objective  *json.Number
	Limits     map[string]int
	Data       struct {
		Machines, Docks []string
		Parts           []struct {
			Name          string
			Machines      []string
			Demand        json.Number
			TransferBatch json.Number `json:"transfer_batch"`
			CostFactor    json.Number `json:"cost_factor"`
		}
		Flows []struct {
			From, To string
			Trips    json.Number
		}
		Rules        []pageRule
		Today, Homes []pageCell
	}
	Design      []pageCell
	Certificate struct {
		Links           [][3]int64
		Void, Exception int64
		Steps           []pageStep
	}
}

// second is the state of one check. A set of units is a mask.
type second struct {
	pageFile
	shared   map[string]bool
	placed   []string
	rules    []pageRule
	unitOf   map[string]int
	units    int
	mustStay int
	needed   int64
}

func secondCheck(text []byte) bool {
	var s second
	if json.Unmarshal(text, &s.pageFile) != nil {
		return false
	}
	s.readRules()
	s.formUnits()
	best, forNoDesign := s.values()
	s.needed = forNoDesign
	if s.Objective != nil {
		if !s.designIsValid() {
			return false
		}
		objective, avoidable, prices := s.score()
		miss := sub(exact(*s.Objective, 0), objective)
		if mul(miss.Abs(miss), big.NewRat(1e10, 1)).Cmp(objective) > 0 {
			return false
		}
		if avoidable.Sign() <= 0 {
			return true
		}
		least, step := leastWeighted(avoidable, prices, s.weights())
		if step == 0 {
			return false
		}
		s.needed = best - least + step
	}
	high := 0
	if s.Goal != "traffic" && s.Limits["min_cell_size"] == 0 {
		high = s.most("max_cells", len(s.Data.Machines)+len(s.Data.Parts))
	}
	return s.units > 0 && s.follow(s.possibleCells(), 0, high) && len(s.Certificate.Steps) == 0
}

func exact(n json.Number, absent int64) *big.Rat {
	if value, given := new(big.Rat).SetString(string(n)); given {
		return value
	}
	return big.NewRat(absent, 1)
}

func rat(n int) *big.Rat         { return big.NewRat(int64(n), 1) }
func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func ceil(x *big.Rat) int64 {
	return -new(big.Int).Div(new(big.Int).Neg(x.Num()), x.Denom()).Int64()
}

func cellWith(cells []pageCell, machine string) int {
	return slices.IndexFunc(cells, func(c pageCell) bool { return slices.Contains(c.Machines, machine) })
}

func (s *second) most(limit string, none int) int {
	if s.Limits[limit] == 0 {
		return none
	}
	return s.Limits[limit]
}

func (s *second) within(count int, what string) bool {
	return count >= s.Limits["min_"+what] && count <= s.most("max_"+what, count)
}

func (s *second) readRules() {
	s.shared = map[string]bool{}
	for _, dock := range s.Data.Docks {
		s.shared[dock] = true
	}
	for _, rule := range s.Data.Rules {
		s.shared[rule.A] = s.shared[rule.A] || rule.Rule == "shared" || rule.Rule == "outside"
	}
	for _, rule := range s.Data.Rules {
		if k := cellWith(s.Data.Today, rule.A); rule.Rule == "fixed" && k >= 0 && !s.shared[rule.A] {
			rule = pageRule{"pin", rule.A, s.Data.Today[k].Name}
		}
		s.rules = append(s.rules, rule)
	}
	for _, machine := range s.Data.Machines {
		if !s.shared[machine] {
			s.placed = append(s.placed, machine)
		}
	}
	if most, limited := s.Limits["max_moves"]; limited {
		homeless := func(machine string) bool { return cellWith(s.Data.Homes, machine) < 0 }
		s.mustStay = max(0, len(slices.DeleteFunc(slices.Clone(s.placed), homeless))-most)
	}
}

func (s *second) designIsValid() bool {
	var machines, parts, allParts []string
	names, homes := map[string]bool{}, map[int]bool{}
	staying := 0
	for _, cell := range s.Design {
		sized := s.within(len(cell.Machines), "cell_size") && len(cell.Machines) > 0
		if s.Goal != "traffic" {
			sized = s.within(len(cell.Machines), "cell_size") && s.within(len(cell.Parts), "family_size")
		}
		if !sized || names[cell.Name] || cell.Home != nil && homes[*cell.Home] {
			return false
		}
		names[cell.Name] = true
		machines = append(machines, cell.Machines...)
		parts = append(parts, cell.Parts...)
		for _, machine := range cell.Machines {
			if cell.Home != nil && *cell.Home == cellWith(s.Data.Homes, machine) {
				staying++
			}
		}
		if cell.Home != nil {
			homes[*cell.Home] = true
		}
	}
	for _, part := range s.Data.Parts {
		allParts = append(allParts, part.Name)
	}
	return sameNames(machines, s.placed) && (s.Goal == "traffic" || sameNames(parts, allParts)) &&
		s.within(len(s.Design), "cells") && staying >= s.mustStay && !slices.ContainsFunc(s.rules, s.isBroken)
}

func sameNames(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

func (s *second) isBroken(rule pageRule) bool {
	k := cellWith(s.Design, rule.A)
	together := k >= 0 && k == cellWith(s.Design, rule.B)
	return rule.Rule == "together" && !together || rule.Rule == "apart" && together || rule.Rule == "pin" && (k < 0 || s.Design[k].Name != rule.B)
}

// traffic adds up that between the pairs of machines that count.
func (s *second) traffic(counts func(a, b string) bool) *big.Rat {
	total := rat(0)
	for _, part := range s.Data.Parts {
		batches := quo(exact(part.Demand, 1), exact(part.TransferBatch, 1))
		trips := big.NewRat(ceil(batches), 1)
		if below := sub(trips, rat(1)); mul(sub(batches, below), big.NewRat(1e12, 1)).Cmp(below) <= 0 {
			trips = below
		}
		for i := 1; i < len(part.Machines); i++ {
			if a, b := part.Machines[i-1], part.Machines[i]; a != b && counts(a, b) {
				total = add(total, mul(trips, exact(part.CostFactor, 1)))
			}
		}
	}
	for _, flow := range s.Data.Flows {
		if flow.From != flow.To && counts(flow.From, flow.To) {
			total = add(total, exact(flow.Trips, 0))
		}
	}
	return total
}

// ones counts the machines that a part visits.
func (s *second) ones(part int, machines []string) (ones int) {
	for _, machine := range machines {
		if slices.Contains(s.Data.Parts[part].Machines, machine) {
			ones++
		}
	}
	return ones
}

// score also returns the price that each weight stands for.
func (s *second) score() (objective, avoidable *big.Rat, prices []*big.Rat) {
	nearly := big.NewRat(1e9-1, 1e9)
	if s.Goal == "traffic" {
		touchesShared := func(a, b string) bool { return s.shared[a] || s.shared[b] }
		cost := s.traffic(func(a, b string) bool { return touchesShared(a, b) || cellWith(s.Design, a) != cellWith(s.Design, b) })
		for _, link := range s.Certificate.Links {
			prices = append(prices, s.traffic(func(a, b string) bool {
				u, v := int64(s.unitOf[a]), int64(s.unitOf[b])
				return !touchesShared(a, b) && min(u, v) == link[0] && max(u, v) == link[1]
			}))
		}
		return cost, sub(mul(cost, nearly), s.traffic(touchesShared)), prices
	}
	ones, exceptions, voids := 0, 0, 0
	for part, named := range s.Data.Parts {
		cell := s.Design[slices.IndexFunc(s.Design, func(c pageCell) bool { return slices.Contains(c.Parts, named.Name) })]
		ones += s.ones(part, s.Data.Machines)
		exceptions += s.ones(part, s.Data.Machines) - s.ones(part, cell.Machines)
		voids += len(cell.Machines) - s.ones(part, cell.Machines)
	}
	if s.Goal == "efficacy" {
		e := quo(rat(ones-exceptions), rat(ones+voids))
		return e, add(mul(e, rat(voids)), rat(exceptions)), []*big.Rat{e, rat(1)}
	}
	q := exact(s.VoidWeight, 0)
	cost := add(mul(q, rat(voids)), mul(sub(rat(1), q), rat(exceptions)))
	return cost, mul(cost, nearly), []*big.Rat{q, sub(rat(1), q)}
}

func (s *second) formUnits() {
	s.unitOf = map[string]int{}
	var join func(machine string)
	join = func(machine string) {
		if _, joined := s.unitOf[machine]; joined || s.shared[machine] {
			return
		}
		s.unitOf[machine] = s.units
		for _, other := range s.placed {
			if s.hasRule("together", machine, other) || slices.ContainsFunc(s.pins(machine), func(name string) bool { return slices.Contains(s.pins(other), name) }) {
				join(other)
			}
		}
	}
	for _, machine := range s.placed {
		if _, joined := s.unitOf[machine]; !joined {
			join(machine)
			s.units++
		}
	}
}

func (s *second) hasRule(kind, a, b string) bool {
	return slices.Contains(s.rules, pageRule{kind, a, b}) || slices.Contains(s.rules, pageRule{kind, b, a})
}

// pins lists the names that some machines are pinned to.
func (s *second) pins(machines ...string) []string {
	names := map[string]bool{}
	for _, rule := range s.rules {
		if rule.Rule == "pin" && slices.Contains(machines, rule.A) {
			names[rule.B] = true
		}
	}
	return slices.Collect(maps.Keys(names))
}

func (s *second) weights() (weights []int64) {
	if s.Goal != "traffic" {
		return []int64{s.Certificate.Void, s.Certificate.Exception}
	}
	for _, link := range s.Certificate.Links {
		weights = append(weights, link[2])
	}
	return weights
}

// values returns the best, and the value that is needed for the claim that there is no design.
func (s *second) values() (best, forNoDesign int64) {
	if s.Goal == "traffic" {
		return total(s.weights()), 0
	}
	for part := range s.Data.Parts {
		best += s.Certificate.Exception * int64(s.ones(part, s.Data.Machines))
	}
	return best, -s.Certificate.Void * int64(len(s.Data.Parts)*len(s.placed))
}

func total(numbers []int64) (sum int64) {
	for _, number := range numbers {
		sum += number
	}
	return sum
}

// leastWeighted returns a step of 0 if the weights will not do.
func leastWeighted(avoidable *big.Rat, prices []*big.Rat, weights []int64) (least, step int64) {
	var rates []*big.Rat
	for i, weight := range weights {
		if weight < 0 || weight > 0 && prices[i].Sign() == 0 {
			return 0, 0
		}
		if weight > 0 {
			rates = append(rates, quo(prices[i], big.NewRat(weight, 1)))
			step = new(big.Int).GCD(nil, nil, big.NewInt(step), big.NewInt(weight)).Int64()
		}
	}
	if step == 0 {
		return 0, 0
	}
	return step * ceil(quo(avoidable, mul(slices.MinFunc(rates, (*big.Rat).Cmp), big.NewRat(step, 1)))), step
}

func (s *second) machinesOf(cell int) []string {
	return slices.DeleteFunc(slices.Clone(s.placed), func(machine string) bool { return cell>>s.unitOf[machine]&1 == 0 })
}

func (s *second) possibleCells() (cells []int) {
	for cell := 1; cell < 1<<s.units; cell++ {
		machines := s.machinesOf(cell)
		parted := func(rule pageRule) bool {
			return rule.Rule == "apart" && slices.Contains(machines, rule.A) && slices.Contains(machines, rule.B)
		}
		if s.within(len(machines), "cell_size") && len(s.pins(machines...)) <= 1 && !slices.ContainsFunc(s.rules, parted) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// follow takes one tree off the steps.
func (s *second) follow(cells []int, low, high int) bool {
	if len(s.Certificate.Steps) == 0 {
		return false
	}
	step := s.Certificate.Steps[0]
	s.Certificate.Steps = s.Certificate.Steps[1:]
	without := func(unwanted func(cell int) bool) []int { return slices.DeleteFunc(slices.Clone(cells), unwanted) }
	switch step.Do {
	case "pair":
		pair := 1<<step.Pair[0] | 1<<step.Pair[1]
		together := without(func(cell int) bool { return bits.OnesCount(uint(cell&pair)) == 1 })
		return s.follow(together, low, high) && s.follow(without(func(cell int) bool { return cell&pair == pair }), low, high)
	case "residual":
		return s.follow(cells, low, min(high, step.AtMost)) && s.follow(cells, max(low, step.AtMost+1), high)
	}
	fewest, most := s.cellCounts(low)
	if fewest > most || low > high {
		return step.Do == "close" || s.follow(nil, low, high)
	}
	worth := s.worth(step, low, high)
	if step.Do == "close" {
		return !slices.ContainsFunc(cells, func(cell int) bool {
			g := s.profit(step, cell)
			return worth+max(fewest*g, most*g) >= s.needed
		})
	}
	floor := s.needed - worth - max((fewest-1)*step.Ceiling, (most-1)*step.Ceiling)
	return !slices.ContainsFunc(cells, func(cell int) bool { return s.profit(step, cell) > step.Ceiling }) &&
		s.follow(without(func(cell int) bool { return s.profit(step, cell) < floor }), low, high)
}

func (s *second) cellCounts(low int) (fewest, most int64) {
	machines, parts := len(s.placed), len(s.Data.Parts)
	terms := []int{s.units, s.most("max_cells", len(s.Data.Machines)+parts) - low}
	if size := s.Limits["min_cell_size"]; size > 0 {
		terms = append(terms, machines/size)
	}
	if size := s.Limits["min_family_size"]; size > 0 && s.Goal != "traffic" {
		terms = append(terms, parts/size-low)
	}
	bySize := ceil(quo(rat(machines), rat(s.most("max_cell_size", machines))))
	return max(int64(len(s.pins(s.placed...))), bySize), int64(slices.Min(terms))
}

func at(prices []int64, i int) int64 {
	if prices == nil {
		return 0
	}
	return prices[i]
}

// greatestSum takes from so few to so many of the numbers.
func greatestSum(numbers []int64, fewest, most int) (sum int64) {
	for i, number := range slices.Backward(slices.Sorted(slices.Values(numbers))) {
		if taken := len(numbers) - i; taken <= fewest || taken <= most && number > 0 {
			sum += number
		}
	}
	return sum
}

func (s *second) worth(step pageStep, low, high int) int64 {
	worth := total(step.Units)
	for _, cut := range step.Cuts {
		worth += cut[3]
	}
	if s.Goal == "traffic" {
		return worth + total(step.Homes) - step.Stay*int64(s.mustStay)
	}
	parts := len(s.Data.Parts)
	return worth + greatestSum(step.Parts, parts-high*s.most("max_family_size", parts), parts-low*s.Limits["min_family_size"])
}

func (s *second) profit(step pageStep, cell int) (profit int64) {
	holds := func(unit int64) int64 { return int64(cell >> unit & 1) }
	for unit, price := range step.Units {
		profit -= holds(int64(unit)) * price
	}
	for _, cut := range step.Cuts {
		if holds(cut[0])+holds(cut[1])+holds(cut[2]) >= 2 {
			profit -= cut[3]
		}
	}
	machines, c := s.machinesOf(cell), s.Certificate
	if s.Goal != "traffic" {
		var gains []int64
		for part := range s.Data.Parts {
			gains = append(gains, (c.Void+c.Exception)*int64(s.ones(part, machines))-c.Void*int64(len(machines))-at(step.Parts, part))
		}
		return profit + greatestSum(gains, s.Limits["min_family_size"], s.most("max_family_size", len(gains)))
	}
	for _, link := range c.Links {
		profit += holds(link[0]) * holds(link[1]) * link[2]
	}
	var earned int64
	for k, home := range s.Data.Homes {
		staying := slices.DeleteFunc(slices.Clone(machines), func(machine string) bool { return !slices.Contains(home.Machines, machine) })
		earned = max(earned, step.Stay*int64(len(staying))-at(step.Homes, k))
	}
	return profit + earned
}
