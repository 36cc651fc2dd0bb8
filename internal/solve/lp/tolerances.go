package lp

import "github.com/cellwright/cellwright/internal/solve"

// Tolerance is the relative gap that [Brancher.Solve] treats as closed.
const Tolerance = solve.ProofTolerance

// Feasibility is how far a solution may be outside a row or a bound. It is absolute, so a model
// should measure its rows in units near 1, such as machines or shares.
const Feasibility = 1e-9

// Integrality is how far from a whole number a value may be and still be taken for one.
const Integrality = 1e-7

// These steer the pivoting. A poor value costs time or a proof, and never makes a bound false.
const (
	// smallestPivot keeps one pivot from magnifying the inverse's errors beyond about nine digits.
	smallestPivot = 1e-7

	// negligible is the size of a tableau entry that is taken for the residue of a zero.
	negligible = 1e-13

	// optimality is the share of the largest cost below which a reduced cost is taken for zero.
	optimality = 1e-11

	// ratioRounding lets the column that set the limit of a ratio test pass that test itself.
	ratioRounding = 1e-12

	// boundPerturbation and costPerturbation move a degenerate vertex well clear of the tolerances.
	// The first is a distance, and the second a multiple of the tolerance on reduced costs.
	boundPerturbation = 1e-6
	costPerturbation  = 1e4

	// smallestCostTolerance stands in where all costs are zero. Its square is still a float64.
	smallestCostTolerance = 1e-100
)

// These belong to the certificates.
const (
	// roundoff is twice the relative error of one operation on float64s. The factor of two
	// covers the second-order terms of the usual bound on a sum's error, and its own rounding.
	roundoff = 0x1p-52

	// clearlyInfeasible is the violation that a certificate must show beyond its rounding error.
	// A programme that misses by less may owe that to the rounding of its own coefficients.
	clearlyInfeasible = Feasibility / 10
)
