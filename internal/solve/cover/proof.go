package cover

import "slices"

// Proof is a node of the tree that shows that no design beats the incumbent. It holds all that a
// checker needs besides the problem itself, and nothing that the checker would have to trust.
//
// A node has some cells in play: at the root, every cell there is. They are first narrowed. Then
// the node either branches, or is a leaf with prices that close it.
type Proof struct {
	// Narrowings are applied in order. Each is prices whose bound B, over the cells then in play,
	// is above the target T. Only the cells with a profit above T − B stay in play, since no other
	// is part of a better design. The first narrowing on a path from the root leaves few enough to list.
	Narrowings []*Prices

	// Branch is nil at a leaf.
	Branch *Branch

	// Closing is set at a leaf. The bound of these prices, over the cells in play, is at most the target.
	Closing *Prices
}

// Branch divides the designs of a node by whether two items share a cell.
type Branch struct {
	A, B     int32
	Together *Proof // of the cells that hold both items or neither
	Apart    *Proof // of the cells that do not hold both
}

// Prices has a price for each row. A cell pays those of its items, the fee, each side row's times
// its coefficient there, and that of each cut of whose items it holds two or more.
// Several nodes may share one Prices, so nobody may change it.
type Prices struct {
	Items []float64
	Fee   float64 // of the row that counts the cells
	Side  []float64
	Cuts  []PricedCut

	// GreatestProfit is not negative, and no cell that was in play has more profit at these prices.
	GreatestProfit float64
}

// PricedCut says that at most one cell of a design holds two or more of three different items.
type PricedCut struct {
	Items [3]int32 // rising
	Price float64  // positive
}

// recorded is prices of the node's rows in a form that outlasts those rows.
func (n *node) recorded(y prices, greatestProfit float64) *Prices {
	p := &Prices{Items: slices.Clone(y[:n.Items]), Fee: y[n.countRow()], Side: slices.Clone(n.sidePrices(y))}
	p.GreatestProfit = greatestProfit
	for k, c := range n.cuts {
		if price := y[n.firstCut()+k]; price > 0 {
			slices.Sort(c[:])
			p.Cuts = append(p.Cuts, PricedCut{Items: c, Price: price})
		}
	}
	return p
}

// tree joins the paths of all the leaves, once each is closed or has a bound that would close it.
func (s *solver) tree() *Proof {
	nodes := map[*step]*Proof{nil: {}}
	for _, l := range s.closed {
		nodeAt(l.path, nodes).Closing = l.boundBy
	}
	for _, l := range s.openLeaves {
		nodeAt(l.path, nodes).Closing = l.boundBy
	}
	return nodes[nil]
}

// nodeAt returns the node in which a path ends. It first adds the steps that the tree lacks.
func nodeAt(path *step, nodes map[*step]*Proof) *Proof {
	if node, known := nodes[path]; known {
		return node
	}
	node := nodeAt(path.before, nodes)
	if path.narrowing != nil {
		node.Narrowings = append(node.Narrowings, path.narrowing)
		nodes[path] = node
		return node
	}
	if node.Branch == nil {
		node.Branch = &Branch{A: path.decision.A, B: path.decision.B, Together: &Proof{}, Apart: &Proof{}}
	}
	nodes[path] = node.Branch.Apart
	if path.decision.Together {
		nodes[path] = node.Branch.Together
	}
	return nodes[path]
}
