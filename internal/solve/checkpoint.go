package solve

// A checkpoint is what a proof needs to go on after its search has ended. Only the algorithm can
// read it. Whoever runs the search stores it beside the incumbent, and hands both to the next one.

// Resume gives a search that has not yet run the checkpoint of an earlier one at the same task.
func (s *Search) Resume(checkpoint []byte) {
	s.KeepCheckpoints(func() []byte { return checkpoint })
}

// KeepCheckpoints sets what [Search.Checkpoint] calls. That may be on any goroutine, and after the search has ended.
func (s *Search) KeepCheckpoints(take func() []byte) { s.checkpoint.Store(&take) }

// Checkpoint returns the state of the proof, or nil if there is none. Until the algorithm keeps its
// own, that is the one given to [Search.Resume].
//
// A checkpoint is of use only with a design as good as the incumbent was when it was taken. So take
// it before the [Search.Progress] that is stored with it.
func (s *Search) Checkpoint() []byte {
	if take := s.checkpoint.Load(); take != nil {
		return (*take)()
	}
	return nil
}
