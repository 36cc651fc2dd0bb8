package site

// Path is the points at which a move starts, turns and ends. Each leg runs along x or along y.
type Path []Point

// Length is in metres.
func (p Path) Length() float64 {
	length := 0.0
	for i := 1; i < len(p); i++ {
		length += Manhattan(p[i-1], p[i])
	}
	return length
}

// to extends the path along x, and then along y.
func (p Path) to(end Point) Path {
	return p.straightTo(Point{X: end.X, Y: p[len(p)-1].Y}).straightTo(end)
}

// onTo extends the path across an open rectangle. It keeps its direction first, so as to turn as seldom as it can.
func (p Path) onTo(end Point) Path {
	last := p[len(p)-1]
	if len(p) > 1 && p[len(p)-2].X == last.X {
		return p.straightTo(Point{X: last.X, Y: end.Y}).straightTo(end)
	}
	return p.to(end)
}

// straightTo adds a leg, or lengthens the last one if that runs the same way.
func (p Path) straightTo(end Point) Path {
	last := p[len(p)-1]
	if end == last {
		return p
	}
	if len(p) > 1 {
		before := p[len(p)-2]
		inLine := before.X == end.X || before.Y == end.Y
		if inLine && Between(before, end).Nearest(last) == last {
			p[len(p)-1] = end
			return p
		}
	}
	return append(p, end)
}
