package shop

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Bundles is a coarser shop, whose strands are sums of like strands of the original. It has the
// same types and cells, and a plan of it costs what the same routes cost in the original.
type Bundles struct {
	*Shop
	original *Shop
	bundleOf []int // by strand of the original, or -1 for one that is left out
}

// Bundle merges the strands that go through the same types, for as long as no step needs more
// than so many machines. Strands are merged in the order of their rank, so that those of a bundle
// would be turned away from a full cell at about the same point.
//
// Lone steps cost the same in every cell and fit into whatever hours are left, so they are left
// out, except on the types that are tight, or whose load depends on a choice.
func (s *Shop) Bundle(mostNeed float64) *Bundles {
	coarse := &Shop{
		Types:     s.Types,
		Scenarios: s.Scenarios,
		Constant:  s.Constant,
		Links:     s.Links,
		Cells:     s.Cells,
		Named:     s.Named,
		Limits:    s.Limits,
	}
	b := &Bundles{Shop: coarse, original: s, bundleOf: make([]int, len(s.Strands))}
	byRank := make([]int, len(s.Strands))
	for k, rank := range s.Rank {
		byRank[rank] = k
	}
	open := map[string]int{}
	var key []byte
	for _, k := range byRank {
		strand := s.Strands[k]
		if s.IsFiller(strand) && !s.IsTight(s.ChoicesOf(strand.First)[0].Type) {
			b.bundleOf[k] = -1
			coarse.Constant += s.leastCost[k]
			continue
		}
		key = key[:0]
		for step := strand.First; step < strand.End; step++ {
			key = s.appendTypes(key, step)
		}
		bundle, exists := open[string(key)]
		if !exists || b.needWith(bundle, strand) > mostNeed {
			bundle = b.open(strand)
			open[string(key)] = bundle
		}
		b.add(bundle, strand)
		b.bundleOf[k] = bundle
	}
	coarse.Index()
	coarse.tight = s.tight
	return b
}

// IsFiller reports whether a strand is a lone step, on a type whose load depends on no choice.
func (s *Shop) IsFiller(strand Strand) bool {
	return strand.End-strand.First == 1 && !s.HasOptions(s.ChoicesOf(strand.First)[0].Type)
}

// choiceRange gives the choices of all of a strand's steps.
func (s *Shop) choiceRange(strand Strand) (first, end int) {
	return s.Steps[strand.First].First, s.Steps[strand.End-1].End
}

// open adds an empty bundle of the same shape as a strand.
func (b *Bundles) open(like Strand) int {
	bundle := Strand{First: len(b.Steps), Part: len(b.Strands)}
	for step := like.First; step < like.End; step++ {
		first := len(b.Choices)
		for _, choice := range b.original.ChoicesOf(step) {
			b.Choices = append(b.Choices, Choice{Type: choice.Type})
			b.Needs = append(b.Needs, make([]float64, b.Scenarios)...)
		}
		b.Steps = append(b.Steps, Step{First: first, End: len(b.Choices)})
	}
	bundle.End = len(b.Steps)
	b.Strands = append(b.Strands, bundle)
	return len(b.Strands) - 1
}

// needWith is the greatest need of a bundle's choices, if a strand were added.
func (b *Bundles) needWith(bundle int, strand Strand) float64 {
	to, _ := b.choiceRange(b.Strands[bundle])
	first, end := b.original.choiceRange(strand)
	need := 0.0
	for i := range end - first {
		need = max(need, b.PeakNeed(to+i)+b.original.PeakNeed(first+i))
	}
	return need
}

func (b *Bundles) add(bundle int, strand Strand) {
	b.Strands[bundle].Weight += strand.Weight
	to, _ := b.choiceRange(b.Strands[bundle])
	first, end := b.original.choiceRange(strand)
	for i := range end - first {
		b.Choices[to+i].Cost += b.original.Choices[first+i].Cost
		floats.Add(b.Need(to+i), b.original.Need(first+i))
	}
}

// Unbundle gives each step of the original its bundle's pick. Those that were left out get none.
func (b *Bundles) Unbundle(picks []Pick) []Pick {
	fine := slices.Repeat([]Pick{Unpicked}, len(b.original.Steps))
	for k, strand := range b.original.Strands {
		if b.bundleOf[k] < 0 {
			continue
		}
		bundle := b.Strands[b.bundleOf[k]]
		offset := b.original.Steps[strand.First].First - b.Steps[bundle.First].First
		for i, pick := range picks[bundle.First:bundle.End] {
			fine[strand.First+i] = Pick{Choice: pick.Choice + int32(offset), Cell: pick.Cell}
		}
	}
	return fine
}
