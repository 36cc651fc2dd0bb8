package web

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"runtime/debug"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/web/api"
	"github.com/cellwright/cellwright/internal/web/failure"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

// contentPolicy allows no inline script or style, nothing from another server, and no frame around a page.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

// guard refuses what no route should see, and gives every answer the headers that protect a browser.
func (s *Server) guard(next http.Handler) http.Handler {
	crossOrigin := http.NewCrossOriginProtection()
	if s.origin != nil { // for an old browser, behind a proxy that sends a Host of its own
		_ = crossOrigin.AddTrustedOrigin(s.origin.String()) // parseOrigin has checked it
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.setHeaders(w.Header())
		switch {
		case !s.isOwnHost(r):
			s.refuse(w, r, fault.Of(fault.KindForbidden, "this server does not answer to the name %q", r.Host).
				Fix("use the address that `cellwright serve` printed, or start it with this one as --origin"))
		case s.bypassesProxy(r):
			s.refuse(w, r, fault.Of(fault.KindForbidden, "this server answers only through its proxy, and %s is not that", visitor.Peer(r)).
				Fix("open %s", s.URL()))
		case crossOrigin.Check(r) != nil:
			s.refuse(w, r, fault.Of(fault.KindForbidden, "another site cannot make changes here").Fix("open cellwright itself, and try again"))
		default:
			ctx, cancel := context.WithTimeout(r.Context(), failure.RequestTime)
			defer cancel()
			next.ServeHTTP(w, r.WithContext(ctx))
		}
	})
}

func (s *Server) setHeaders(header http.Header) {
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cross-Origin-Opener-Policy", "same-origin")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
}

// isOwnHost defeats a site that points its own name at this machine, to pass for the same origin.
// The port does not count, since a tunnel or a container may change it.
func (s *Server) isOwnHost(r *http.Request) bool {
	host := (&url.URL{Host: strings.ToLower(r.Host)}).Hostname()
	local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	switch {
	case isLoopbackName(host), local != nil && local.IP.Equal(net.ParseIP(host)):
		return true
	case s.origin != nil && host == s.origin.Hostname():
		return true
	default:
		return s.certificate != nil && s.certificate.current().Leaf.VerifyHostname(host) == nil
	}
}

// bypassesProxy reports whether a request has crossed the network with no encryption. A check of health may.
func (s *Server) bypassesProxy(r *http.Request) bool {
	peer := visitor.Peer(r)
	return r.TLS == nil && !peer.IsLoopback() && !s.proxies.Include(peer) && r.URL.Path != s.prefix+healthPath
}

// survivePanics turns a defect in one request into an answer, and a line in the log.
func (s *Server) survivePanics(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer func() {
			if cause := recover(); cause != nil {
				s.logger.Error("a request panicked", "route", r.Pattern, "panic", cause, "stack", string(debug.Stack()))
				s.refuse(w, r, fault.Failure("cellwright has met a defect of its own").Fix("the server's log has the details; please report them"))
			}
		}()
		next.ServeHTTP(w, r)
	})
}

// refuse answers in plain text, or in JSON to a script, since a page's own files might be refused too.
func (s *Server) refuse(w http.ResponseWriter, r *http.Request, err error) {
	if strings.HasPrefix(r.URL.Path, s.prefix+api.Root) || r.Header.Get("Accept") == "application/json" {
		failure.Write(w, err)
		return
	}
	status, explained := failure.Explain(err)
	http.Error(w, fmt.Sprintf("error: %s\n  fix: %s", explained, fault.Remedy(explained)), status)
}
