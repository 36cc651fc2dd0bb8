// Package web serves the pages, the JSON API, a check of health and metrics, behind the guards that all of them share.
package web

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/klauspost/compress/gzhttp"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/web/api"
	"github.com/cellwright/cellwright/internal/web/failure"
	"github.com/cellwright/cellwright/internal/web/ui"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

const (
	headerTime  = 10 * time.Second
	answerTime  = failure.RequestTime + time.Minute
	idleTime    = 2 * time.Minute
	headerBytes = 64 << 10

	// shutdownTime lets the requests under way finish. Any that take longer are rolled back.
	shutdownTime = 10 * time.Second
)

// Connections is the size of pool that a server's App should have. It should work no runs,
// so that no crowd of visitors can keep a worker from renewing its lease.
const Connections = 10

// Server is the web application on a port.
type Server struct {
	settings
	app      *app.App
	logger   *slog.Logger
	listener net.Listener
	gate     *visitor.Gate
}

// Listen checks that it is safe to serve as asked, and takes the port. The caller must then call [Server.Serve].
func Listen(ctx context.Context, a *app.App, config Config) (*Server, error) {
	settings, err := config.settings()
	if err != nil {
		return nil, err
	}
	hasAccounts, err := a.HasAccounts(ctx)
	if err != nil {
		return nil, err
	}
	if settings.isShared() && !hasAccounts {
		return nil, fault.Conflict("there are no accounts, so cellwright serves this machine alone").
			Fix("`cellwright user add NAME --role approver` makes the first")
	}
	s := &Server{settings: settings, app: a, logger: config.Logger}
	s.listener, err = net.ListenTCP("tcp", settings.listen)
	if err != nil {
		return nil, fault.Failure("cannot listen on %s: %w", config.Listen, errors.Unwrap(err)).
			Fix("see whether cellwright is serving already, or give another port with --listen")
	}
	s.gate, err = visitor.NewGate(ctx, a, visitor.Config{
		Author:  config.Author,
		Cookie:  s.cookieName(),
		Path:    s.prefix + "/",
		Secure:  s.isSecure(),
		Proxies: s.proxies,
	})
	if err != nil {
		s.listener.Close()
		return nil, err
	}
	if s.origin != nil && !s.isSecure() && !isLoopbackName(s.origin.Hostname()) {
		s.logger.Warn("the origin is not https, so passwords reach the proxy unencrypted", "origin", s.origin.String())
	}
	return s, nil
}

// publicOrigin is the scheme and the host at which people reach the server.
func (s *Server) publicOrigin() *url.URL {
	if s.origin != nil {
		return s.origin
	}
	host := "localhost"
	if s.listen.IP != nil && !s.listen.IP.IsUnspecified() {
		host = s.listen.IP.String()
	}
	scheme := "http"
	if s.certificate != nil {
		scheme = "https"
		host = s.certificate.hostOr(host)
	}
	port := s.listener.Addr().(*net.TCPAddr).Port
	return &url.URL{Scheme: scheme, Host: net.JoinHostPort(host, strconv.Itoa(port))}
}

// cookieName has the port, because a browser shares its cookies among all the servers of a host.
func (s *Server) cookieName() string { return "cellwright-session" + s.publicOrigin().Port() }

// Address is where the server listens.
func (s *Server) Address() string { return s.listener.Addr().String() }

// URL is where people reach the server, with no slash at its end.
func (s *Server) URL() string { return s.publicOrigin().String() + s.prefix }

// Token lets its holder in while there are no accounts. It is empty if there were some at the start.
func (s *Server) Token() string { return s.gate.LinkToken() }

// Link is the first page, with the token if there is one.
func (s *Server) Link() string {
	if s.Token() == "" {
		return s.URL() + "/"
	}
	return s.URL() + "/?" + ui.TokenField + "=" + s.Token()
}

// Serve answers requests until ctx is done, and then lets those under way finish.
func (s *Server) Serve(ctx context.Context) error {
	requests, cancelRequests := context.WithCancel(context.WithoutCancel(ctx))
	defer cancelRequests()
	server := &http.Server{
		Handler:           s.handler(),
		TLSConfig:         s.tlsConfig(),
		BaseContext:       func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: headerTime,
		ReadTimeout:       failure.RequestTime,
		WriteTimeout:      answerTime,
		IdleTimeout:       idleTime,
		MaxHeaderBytes:    headerBytes,
		ErrorLog:          slog.NewLogLogger(s.logger.Handler(), slog.LevelWarn),
	}
	defer server.Close()
	failed := make(chan error, 1)
	go func() {
		if server.TLSConfig != nil {
			failed <- server.ServeTLS(s.listener, "", "")
		} else {
			failed <- server.Serve(s.listener)
		}
	}()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	patience, cancel := context.WithTimeout(requests, shutdownTime)
	defer cancel()
	_ = server.Shutdown(patience) // what is left is cut off
	if err := <-failed; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (s *Server) handler() http.Handler {
	metrics := newMetrics(s.app)
	mux := http.NewServeMux()
	mux.HandleFunc("GET "+s.prefix+healthPath, s.showHealth)
	mux.Handle("GET "+s.prefix+metricsPath, s.withToken(metrics.handler()))
	mux.Handle(s.prefix+api.Root+"/", api.New(s.app, api.Config{Prefix: s.prefix, Gate: s.gate, Logger: s.logger}))
	mux.Handle(s.prefix+"/", ui.New(s.app, ui.Config{Prefix: s.prefix, Gate: s.gate, Logger: s.logger}))
	if s.prefix != "" {
		mux.HandleFunc("/", s.refuseOutsidePrefix)
	}
	return s.guard(gzhttp.GzipHandler(metrics.measure(s.survivePanics(mux))))
}

// refuseOutsidePrefix does not redirect, for behind a proxy that strips the prefix that would never end.
func (s *Server) refuseOutsidePrefix(w http.ResponseWriter, r *http.Request) {
	s.refuse(w, r, fault.NotFound("cellwright is served under %s/", s.prefix).Fix("open %s/; a proxy must pass the whole path on", s.URL()))
}
