package grouping

// Certificates, for package proof. The trees of exact.go are joined into one, which first branches
// on the number of residual cells. A design that meets the ideal needs a single leaf.

import (
	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/solve/cover"
	"github.com/cellwright/cellwright/internal/solve/evidence"
)

// recorder is the [cover.Model.Record] that keeps a tree, and nil unless a certificate is wanted.
func (b *board) recorder(tree **cover.Proof) func(*cover.Proof) {
	if !b.Certifying() {
		return nil
	}
	return func(root *cover.Proof) { *tree = root }
}

// certifyTrees takes the trees of a proof at the q that a grouping gives. That of each number of
// residual cells is at that index, and is nil if the limits leave no design.
func (b *board) certifyTrees(start grouping, trees []*cover.Proof) {
	b.Certify(func() *proof.Certificate {
		best, _ := b.incumbent.Best()
		if b.meetsIdeal() || b.weight(best.tally) != b.weight(start.tally) {
			return b.idealCertificate()
		}
		return b.treeCertificate(start.tally, trees)
	})
}

func (b *board) treeCertificate(start tally, trees []*cover.Proof) *proof.Certificate {
	extent := b.extent()
	for _, root := range trees {
		if root != nil {
			extent.Cover(root, len(b.machines)+len(b.parts))
		}
	}
	c, scale := b.weighed(start, extent)
	// The side rows are those of [board.partRows]. The checker needs no row that counts the parts, so each part bears that price.
	addParts := func(step *proof.Step, side []float64) {
		parts := len(b.parts)
		for _, price := range side[:parts] {
			step.Parts = append(step.Parts, scale.Price(price+side[parts]))
		}
	}
	for residual, root := range trees {
		if residual < len(trees)-1 {
			c.Steps = append(c.Steps, proof.Step{Do: proof.Residual, AtMost: residual})
		}
		if root == nil {
			c.Steps = append(c.Steps, proof.Step{Do: proof.Close})
		} else {
			c.Steps = append(c.Steps, scale.Steps(root, addParts)...)
		}
	}
	return c
}

// idealCertificate prices each part at the most that it can be worth in any cell. It is nil unless the incumbent meets the ideal.
func (b *board) idealCertificate() *proof.Certificate {
	if !b.meetsIdeal() {
		return nil
	}
	best, _ := b.incumbent.Best()
	extent := b.extent()
	extent.Largest = float64(b.maxCell)
	c, _ := b.weighed(best.tally, extent)
	leaf := proof.Step{Do: proof.Close}
	for _, visits := range b.m.visits {
		var ones int64
		for _, l := range visits {
			ones += int64(l.count)
		}
		leaf.Parts = append(leaf.Parts, c.Exception*min(ones, int64(b.maxCell)))
	}
	c.Steps = []proof.Step{leaf}
	return c
}

// extent is that of the weights alone: an entry of the matrix is worth at most 1.
func (b *board) extent() evidence.Extent {
	return evidence.Extent{Largest: 1, Sum: float64(len(b.machines) * len(b.parts))}
}

// weighed starts a certificate, with the weights of the q that a tally gives.
func (b *board) weighed(t tally, extent evidence.Extent) (*proof.Certificate, evidence.Scale) {
	q := b.weight(t)
	grain := solve.DecimalGrain([]float64{q, 1 - q}, weightDecimals)
	if b.efficacy {
		grain = 1 / float64(b.ones+t.area)
	}
	scale := extent.Scale(grain)
	return &proof.Certificate{Void: scale.Weight(q), Exception: scale.Weight(1 - q)}, scale
}
