package traffic

// Certificates, for package proof. Each way to a proof becomes prices: the tree of exact.go as it
// stands, the degree bound as one leaf, and a plant with no choice as a leaf with no prices at all.

import (
	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/evidence"
)

// recorder is the [cover.Model.Record] of a proof on a graph, and nil unless a certificate is wanted.
func (b *board) recorder(g *graph) func(*cover.Proof) {
	if !b.Certifying() {
		return nil
	}
	return func(root *cover.Proof) {
		b.Certify(func() *proof.Certificate { return g.treeCertificate(root, b.units.Count) })
	}
}

func (g *graph) treeCertificate(root *cover.Proof, machines int) *proof.Certificate {
	extent := evidence.Extent{Largest: g.heaviest, Sum: g.total}
	extent.Cover(root, machines)
	scale := extent.Scale(g.grain)
	// The side rows are those of [board.addClaims]. A price of the other sign would only raise the bound.
	addClaims := func(step *proof.Step, side []float64) {
		claims := len(side) - 1
		for _, price := range side[:claims] {
			step.Homes = append(step.Homes, max(0, scale.Price(price)))
		}
		step.Stay = max(0, -scale.Price(side[claims]))
	}
	steps := scale.Steps(root, addClaims)
	peels := g.suitsPeeling()
	for i, step := range steps {
		steps[i].Peel = peels && step.Do != proof.Pair
	}
	return &proof.Certificate{Links: g.weighed(scale), Steps: steps}
}

// weighed lists the links with their weights.
func (g *graph) weighed(scale evidence.Scale) (weighed [][3]int64) {
	for v, links := range g.links {
		for _, l := range links {
			if int(l.to) > v {
				weighed = append(weighed, [3]int64{int64(v), int64(l.to), scale.Weight(l.weight)})
			}
		}
	}
	return weighed
}

// recordDegreeBound puts the degree bound on the board. It is the one bound that may end a search which is to give a certificate.
func (b *board) recordDegreeBound() {
	g := b.g.cappedFor(b.best().cut)
	bound, multipliers := g.degreeBound(b.Stopped)
	b.recordBound(bound)
	if !b.Certifying() {
		return
	}
	b.mu.Lock()
	b.certifiedBound = max(0, bound)
	b.mu.Unlock()
	b.Certify(func() *proof.Certificate {
		if !b.closed() {
			return nil
		}
		return g.degreeCertificate(multipliers)
	})
}

// degreeCertificate prices each unit at its own part of the sum in degree.go, so that no cell has a
// profit. The multipliers, as tilts, let the checker see that at once.
func (g *graph) degreeCertificate(multipliers []float64) *proof.Certificate {
	extent := evidence.Extent{Sum: g.total}
	for _, multiplier := range multipliers {
		extent.Sum += float64(g.limit) * multiplier
	}
	extent.Largest = extent.Sum
	scale := extent.Scale(g.grain)
	leaf := proof.Step{Do: proof.Close}
	for v, multiplier := range multipliers {
		tilt := scale.Price(multiplier)
		leaf.Tilts = append(leaf.Tilts, tilt)
		leaf.Units = append(leaf.Units, int64(g.limit-g.size[v])*tilt)
	}
	links := g.weighed(scale)
	for _, l := range links {
		a, b, weight := l[0], l[1], l[2]
		if excess := weight - leaf.Tilts[a] - leaf.Tilts[b]; excess > 0 && g.size[a]+g.size[b] <= g.limit {
			leaf.Units[a] += (excess + 1) / 2
			leaf.Units[b] += (excess + 1) / 2
		}
	}
	return &proof.Certificate{Links: links, Steps: []proof.Step{leaf}}
}

// onlyChoiceCertificate is for a plant in which each unit must stand alone, so that no cell keeps any traffic.
func (g *graph) onlyChoiceCertificate() *proof.Certificate {
	scale := evidence.Extent{Largest: g.heaviest, Sum: g.total}.Scale(g.grain)
	return &proof.Certificate{Links: g.weighed(scale), Steps: []proof.Step{{Do: proof.Close}}}
}
