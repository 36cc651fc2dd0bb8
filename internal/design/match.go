package design

// Match pairs the cells of two designs so that the fewest work centres move, and then so
// that the most names stay. For each cell of after it gives the index of its cell in before,
// or -1 for a new cell. moved counts the work centres in cells of both designs that leave theirs.
func Match(before, after Design) (match []int, moved int) {
	return matchCells(before, after, func(Cell, string) int { return 1 })
}

// MatchMachines is [Match] with each copy of a type counted on its own.
func MatchMachines(before, after Design) (match []int, moved int) {
	return matchCells(before, after, Cell.Count)
}

func matchCells(before, after Design, count func(Cell, string) int) (match []int, moved int) {
	formerCells := before.CellsOf()
	common := make([]map[int]int, len(after.Cells)) // the machines that each pair of cells has in common
	held := map[string]int{}
	for i, cell := range after.Cells {
		common[i] = map[int]int{}
		for _, machine := range cell.Machines {
			held[machine] += count(cell, machine)
			for _, j := range formerCells[machine] {
				common[i][j] += min(count(cell, machine), count(before.Cells[j], machine))
			}
		}
	}
	for machine, cells := range formerCells {
		formerlyHeld := 0
		for _, j := range cells {
			formerlyHeld += count(before.Cells[j], machine)
		}
		moved += min(formerlyHeld, held[machine])
	}

	// One machine that stays outweighs all the names that do.
	machineWeight := len(after.Cells) + 1
	edges := make([][]edge, len(after.Cells))
	for i := range common {
		for j, machines := range common[i] {
			weight := machines * machineWeight
			if before.Cells[j].Name == after.Cells[i].Name {
				weight++
			}
			edges[i] = append(edges[i], edge{column: j, weight: weight})
		}
	}
	match = heaviestMatching(edges, len(before.Cells))
	for i, j := range match {
		moved -= common[i][j]
	}
	return match, moved
}
