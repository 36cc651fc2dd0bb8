package engine

import "slices"

// station is the state of a group of like machines and of their queue.
type station struct {
	idle        int
	first, last *lot // of the queue
	// setFor is the setup group that each idle machine ran last, the longest idle first.
	// A machine that has not yet run has no entry.
	setFor []int
	// remembers is false where it makes no difference what a machine ran last.
	remembers bool
}

func (s *station) enqueue(l *lot) {
	l.behind = nil
	if s.first == nil {
		s.first = l
	} else {
		s.last.behind = l
	}
	s.last = l
}

func (s *station) dequeue() *lot {
	l := s.first
	s.first = l.behind
	return l
}

// takeMachine takes an idle machine, and reports whether it is set up for the group. It
// prefers one that is, as a foreman would, and otherwise takes the one that has been idle longest.
func (s *station) takeMachine(group int) (alreadySet bool) {
	s.idle--
	if !s.remembers {
		return false
	}
	match := slices.Index(s.setFor, group)
	switch {
	case match >= 0:
		s.setFor = slices.Delete(s.setFor, match, match+1)
	case len(s.setFor) > s.idle:
		s.setFor = slices.Delete(s.setFor, 0, 1)
	}
	return match >= 0
}

func (s *station) returnMachine(group int) {
	s.idle++
	if s.remembers {
		s.setFor = append(s.setFor, group)
	}
}
