package proof

// Format names the layout of a [File]. Any change to what a file means gets a new one.
const Format = "cellwright-proof-1"

// The goals.
const (
	Traffic  = "traffic"  // the least traffic between cells
	Weighted = "weighted" // the least weighted sum of voids and exceptional elements
	Efficacy = "efficacy" // the greatest grouping efficacy
)

// File is a claim with all that is needed to check it.
type File struct {
	Format string `json:"format"`
	Source string `json:"source,omitempty"` // where it comes from; no check reads it

	Goal       string   `json:"goal"`
	VoidWeight float64  `json:"void_weight,omitempty"` // for [Weighted]
	Objective  *float64 `json:"objective"`             // nil claims that no design keeps the rules and limits

	Limits      Limits      `json:"limits"`
	Data        Data        `json:"data"`
	Design      []Cell      `json:"design,omitempty"`
	Certificate Certificate `json:"certificate"`
}

// Limits are those of the flags with the same names. A maximum of 0 is none, but for that of the moves.
type Limits struct {
	MinCellSize   int  `json:"min_cell_size,omitempty"`
	MaxCellSize   int  `json:"max_cell_size,omitempty"`
	MaxCells      int  `json:"max_cells,omitempty"`
	MinFamilySize int  `json:"min_family_size,omitempty"`
	MaxFamilySize int  `json:"max_family_size,omitempty"`
	MaxMoves      *int `json:"max_moves,omitempty"`
}

// Data is the part of a plant's tables that bears on a claim.
type Data struct {
	Machines []string `json:"machines"`
	Docks    []string `json:"docks,omitempty"` // the machines that are docks
	Parts    []Part   `json:"parts,omitempty"`
	Flows    []Flow   `json:"flows,omitempty"`
	Rules    []Rule   `json:"rules,omitempty"`
	Today    []Cell   `json:"today,omitempty"` // where fixed machines stay
	Homes    []Cell   `json:"homes,omitempty"` // what moves are counted from
}

// Part is a part with the machines that it visits, in order. A number that is nil counts as 1.
type Part struct {
	Name          string   `json:"name"`
	Machines      []string `json:"machines,omitempty"`
	Demand        *float64 `json:"demand,omitempty"`
	TransferBatch *float64 `json:"transfer_batch,omitempty"`
	CostFactor    *float64 `json:"cost_factor,omitempty"`
}

// Flow is an entry of a from-to chart.
type Flow struct {
	From  string  `json:"from"`
	To    string  `json:"to"`
	Trips float64 `json:"trips"`
}

// Rule is a row of the rules table.
type Rule struct {
	Kind string `json:"rule"`
	A    string `json:"a"`
	B    string `json:"b,omitempty"`
}

// Cell is a cell of a design, or of a shop as it stands.
type Cell struct {
	Name     string   `json:"name"`
	Machines []string `json:"machines,omitempty"`
	Parts    []string `json:"parts,omitempty"`
	Home     *int     `json:"home,omitempty"` // the index of the one of [Data.Homes] whose machines stay if they are here
}

// Certificate is the evidence for a claim. It speaks of units, parts and homes by their indices.
type Certificate struct {
	// Whole numbers that stand for the costs: of each link of traffic, as unit, unit and weight, or of the entries of a matrix.
	Links     [][3]int64 `json:"links,omitempty"`
	Void      int64      `json:"void,omitempty"`
	Exception int64      `json:"exception,omitempty"`

	Steps []Step `json:"steps,omitempty"` // a tree, depth first
}

// What a [Step] does.
const (
	// Pair is followed by two trees: for the designs in which two units share a cell, and for the others.
	Pair = "pair"
	// Residual is followed by two trees: for the designs with at most so many cells without machines, and for the others.
	Residual = "residual"
	// Narrow has prices that rule out some cells, and is followed by one tree.
	Narrow = "narrow"
	// Close has prices that rule out all designs, and is a leaf.
	Close = "close"
)

// Step is a node of the tree. A list of prices that is absent is all zeros.
type Step struct {
	Do     string `json:"do"`
	Pair   [2]int `json:"pair,omitzero"`
	AtMost int    `json:"at_most,omitempty"` // for [Residual]

	Units []int64    `json:"units,omitempty"`
	Cuts  [][4]int64 `json:"cuts,omitempty"` // three units, and what a cell pays if it holds two or more
	Parts []int64    `json:"parts,omitempty"`
	Homes []int64    `json:"homes,omitempty"` // what a cell pays to be the successor of each
	Stay  int64      `json:"stay,omitempty"`  // and what it then earns for each machine that stays

	Ceiling int64 `json:"ceiling,omitempty"` // for [Narrow]: no cell has a greater profit

	// These hints change how quickly traffic is searched, and never what is found.
	Tilts []int64 `json:"tilts,omitempty"` // see traffic_search.go
	Peel  bool    `json:"peel,omitempty"`  // see peeling_search.go
}
