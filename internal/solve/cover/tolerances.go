package cover

// Shares of the magnitude of the numbers in play: see [solver.magnitude].
const (
	// boundError is the rounding error allowed for in a bound, which is a sum over the rows. It is
	// some 450 units in the last place. It is added to the bound, so it can only delay a proof.
	boundError = 1e-13

	// profitError is the same for one cell's profit, which is a much shorter sum.
	profitError = 1e-14
)

// Shares of the model's scale, or of the largest cost in the master.
const (
	// convergence is how near to the relaxation's value a bound must come, unless the proof needs more.
	convergence = 1e-9

	// masterResolution is twice the simplex method's tolerance on reduced costs. The master would
	// not take in a cell of less profit, and pricing would offer it again and again.
	masterResolution = 2e-11
)

// Shares of a cell in the master's solution. They steer the search, and no bound rests on them.
const (
	// unused is the share up to which a column counts as absent.
	unused = 1e-9

	// integrality is how near to 0 or 1 a share must be to count as decided.
	integrality = 1e-6
)

func isFractional(share float64) bool { return share > integrality && share < 1-integrality }
