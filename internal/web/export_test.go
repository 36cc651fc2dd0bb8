package web

import "net/http"

// Handler is for requests that cannot come over the loopback.
func (s *Server) Handler() http.Handler { return s.handler() }
