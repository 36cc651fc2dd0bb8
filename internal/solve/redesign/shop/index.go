package shop

import (
	"cmp"
	"encoding/binary"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cellwright/cellwright/internal/solve/workload"
)

// index is what follows from a shop's strands, arranged for the inner loops.
type index struct {
	// Visitors lists the strands that can use each type, those first that have most to lose for
	// each hour that they take of it.
	Visitors [][]int32
	// Rank orders all strands likewise, by all the hours that they take.
	Rank []int32
	// Pressure is, for each type, the mean cost of turning away one machine's worth of its work.
	Pressure []float64
	// MeanNeed is, for each type, that of one of its steps.
	MeanNeed []float64

	// LinksOf lists the links of each type.
	LinksOf [][]Link

	leastCost []float64 // of each strand's choices
	tight     []bool    // by type
	revisits  []bool    // whether a strand can use one type twice

	// A group is the set of types that can do some step. Group t is type t alone.
	groupOf  []int32 // by step
	members  [][]int // by group
	groupsOf [][]int // by type
}

// Index prepares a shop for plans, once its strands are complete.
func (s *Shop) Index() {
	s.index = index{}
	s.indexGroups()
	s.indexStrands()
	s.indexVisitors()
	s.indexTightness()
	s.LinksOf = make([][]Link, len(s.Types))
	for _, link := range s.Links {
		s.LinksOf[link.A] = append(s.LinksOf[link.A], link)
		s.LinksOf[link.B] = append(s.LinksOf[link.B], link)
	}
}

// ChoicesOf returns those of a step.
func (s *Shop) ChoicesOf(step int) []Choice {
	return s.Choices[s.Steps[step].First:s.Steps[step].End]
}

// CheapestChoice is the least cost among those of a step.
func (s *Shop) CheapestChoice(step int) float64 {
	return slices.MinFunc(s.ChoicesOf(step), func(a, b Choice) int { return cmp.Compare(a.Cost, b.Cost) }).Cost
}

// HasOptions reports whether some step can be done by a type, and also by another.
func (s *Shop) HasOptions(t int) bool { return len(s.groupsOf[t]) > 1 }

// SoleType is the type that a step must use, if it has one choice and that stands in cells.
func (s *Shop) SoleType(step int) (t int, sole bool) {
	choices := s.ChoicesOf(step)
	return choices[0].Type, len(choices) == 1 && !s.Types[choices[0].Type].Outside
}

// Neighbour is a type that work passes to or from, with the cost if the two share no cell.
type Neighbour struct {
	Type   int
	Weight float64
}

// Neighbours lists those of each type, by the links and by the steps that have a [Shop.SoleType].
func (s *Shop) Neighbours() [][]Neighbour {
	neighbours := make([][]Neighbour, len(s.Types))
	position := map[[2]int]int{}
	add := func(from, to int, weight float64) {
		i, known := position[[2]int{from, to}]
		if !known {
			i = len(neighbours[from])
			position[[2]int{from, to}] = i
			neighbours[from] = append(neighbours[from], Neighbour{Type: to})
		}
		neighbours[from][i].Weight += weight
	}
	for _, strand := range s.Strands {
		for step := strand.First; step+1 < strand.End; step++ {
			a, soleA := s.SoleType(step)
			b, soleB := s.SoleType(step + 1)
			if soleA && soleB && a != b {
				add(a, b, strand.Weight)
				add(b, a, strand.Weight)
			}
		}
	}
	for _, link := range s.Links {
		add(link.A, link.B, link.Weight)
		add(link.B, link.A, link.Weight)
	}
	return neighbours
}

// appendTypes adds the types that can do a step to a key.
func (s *Shop) appendTypes(key []byte, step int) []byte {
	for _, choice := range s.ChoicesOf(step) {
		key = binary.AppendUvarint(key, uint64(choice.Type)+1)
	}
	return append(key, 0)
}

func (s *Shop) indexGroups() {
	for t := range s.Types {
		s.members = append(s.members, []int{t})
		s.groupsOf = append(s.groupsOf, []int{t})
	}
	known := map[string]int{}
	s.groupOf = make([]int32, len(s.Steps))
	for step := range s.Steps {
		choices := s.ChoicesOf(step)
		if len(choices) == 1 {
			s.groupOf[step] = int32(choices[0].Type)
			continue
		}
		key := string(s.appendTypes(nil, step))
		group, seen := known[key]
		if !seen {
			group = len(s.members)
			known[key] = group
			s.members = append(s.members, nil)
			for _, choice := range choices {
				s.members[group] = append(s.members[group], choice.Type)
				s.groupsOf[choice.Type] = append(s.groupsOf[choice.Type], group)
			}
		}
		s.groupOf[step] = int32(group)
	}
}

func (s *Shop) indexStrands() {
	s.leastCost = make([]float64, len(s.Strands))
	density := make([]float64, len(s.Strands))
	order := make([]int32, len(s.Strands))
	for k, strand := range s.Strands {
		need := 0.0
		for step := strand.First; step < strand.End; step++ {
			s.leastCost[k] += s.CheapestChoice(step)
			need += s.PeakNeed(s.Steps[step].First)
		}
		density[k] = stakePerMachine(strand.Weight*float64(strand.End-strand.First-1), need)
		order[k] = int32(k)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(density[b], density[a]) })
	s.Rank = make([]int32, len(s.Strands))
	for rank, k := range order {
		s.Rank[k] = int32(rank)
	}
}

// stakePerMachine orders work for a place on a machine. Work with nothing at stake comes last, and
// the largest of it first, which packs best.
func stakePerMachine(stake, need float64) float64 {
	if stake == 0 {
		return -1 / (1 + need)
	}
	return stake / (need + workload.Overload)
}

// visit is one strand's use of one type.
type visit struct {
	strand      int32
	stake, need float64
}

func (s *Shop) indexVisitors() {
	visits := make([][]visit, len(s.Types))
	s.revisits = make([]bool, len(s.Strands))
	for k, strand := range s.Strands {
		for step := strand.First; step < strand.End; step++ {
			stake := s.stake(strand, step)
			for choice := s.Steps[step].First; choice < s.Steps[step].End; choice++ {
				t := s.Choices[choice].Type
				last := len(visits[t]) - 1
				if last >= 0 && visits[t][last].strand == int32(k) {
					s.revisits[k] = true
					visits[t][last].need += s.PeakNeed(choice)
					continue
				}
				visits[t] = append(visits[t], visit{strand: int32(k), stake: stake, need: s.PeakNeed(choice)})
			}
		}
	}
	s.Visitors = make([][]int32, len(s.Types))
	s.Pressure = make([]float64, len(s.Types))
	s.MeanNeed = make([]float64, len(s.Types))
	for t, list := range visits {
		slices.SortStableFunc(list, func(a, b visit) int {
			return cmp.Compare(stakePerMachine(b.stake, b.need), stakePerMachine(a.stake, a.need))
		})
		var stake, need float64
		for _, v := range list {
			s.Visitors[t] = append(s.Visitors[t], v.strand)
			stake += v.stake
			need += v.need
		}
		if need > 0 {
			s.Pressure[t] = stake / need
			s.MeanNeed[t] = need / float64(len(list))
		}
	}
	s.fillPressure()
}

// stake is about the most that it costs to do a step elsewhere: a trip on each side, and a dearer choice.
func (s *Shop) stake(strand Strand, step int) float64 {
	stake := 0.0
	if step > strand.First {
		stake += strand.Weight
	}
	if step+1 < strand.End {
		stake += strand.Weight
	}
	choices := s.ChoicesOf(step)
	cheapest, dearest := choices[0].Cost, choices[0].Cost
	for _, choice := range choices {
		cheapest = min(cheapest, choice.Cost)
		dearest = max(dearest, choice.Cost)
	}
	return stake + dearest - cheapest
}

// fillPressure gives the types with nothing at stake the pressure of the others, so that no overload is free.
func (s *Shop) fillPressure() {
	highest := 0.0
	for _, pressure := range s.Pressure {
		highest = max(highest, pressure)
	}
	for t, pressure := range s.Pressure {
		s.Pressure[t] = cmp.Or(pressure, highest, 1)
	}
}

// IsTight reports whether a type's work all but fills its machines. It can then hardly be divided
// among cells, as whole steps would have to fill each exactly.
func (s *Shop) IsTight(t int) bool { return s.tight[t] }

func (s *Shop) indexTightness() {
	const leastSpare = 0.1 // of a mean step: with less than that, a search seldom finds a packing
	loads := make([]float64, len(s.Types)*s.Scenarios)
	for _, step := range s.Steps {
		if step.End-step.First == 1 {
			t := s.Choices[step.First].Type
			floats.Add(loads[t*s.Scenarios:(t+1)*s.Scenarios], s.Need(step.First))
		}
	}
	s.tight = make([]bool, len(s.Types))
	for t, machine := range s.Types {
		spare := float64(machine.Least) - slices.Max(loads[t*s.Scenarios:(t+1)*s.Scenarios])
		s.tight[t] = spare < leastSpare*s.MeanNeed[t]
	}
}
