package web

import (
	"crypto/tls"
	"log/slog"
	"net"
	"net/netip"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/web/visitor"
)

// DefaultListen can be reached from this machine alone.
const DefaultListen = "127.0.0.1:8750"

// Config says how to serve, in the words of the flags of `cellwright serve`.
type Config struct {
	Listen   string
	Origin   string // the scheme and the host that people type, where those are not the listener's
	Prefix   string // the path under which all is served
	CertFile string
	KeyFile  string
	Proxies  []string
	Author   string // who signs changes while there are no accounts
	Logger   *slog.Logger
}

// settings are a [Config] that has been read and checked.
type settings struct {
	listen      *net.TCPAddr
	origin      *url.URL     // nil if none is given
	prefix      string       // with no slash at its end
	certificate *certificate // nil without TLS
	proxies     visitor.Proxies
}

func (c Config) settings() (s settings, err error) {
	s.listen, err = net.ResolveTCPAddr("tcp", c.Listen)
	if err != nil || c.Listen == "" {
		return s, fault.Usage("--listen cannot be %q", c.Listen).Fix("give an address and a port, such as %s", DefaultListen)
	}
	s.origin, err = parseOrigin(c.Origin)
	if err != nil {
		return s, err
	}
	s.prefix, err = parsePrefix(c.Prefix)
	if err != nil {
		return s, err
	}
	s.proxies, err = visitor.ParseProxies(c.Proxies)
	if err != nil {
		return s, err
	}
	s.certificate, err = loadCertificate(c.CertFile, c.KeyFile, c.Logger)
	if err != nil {
		return s, err
	}
	return s, s.checkTransport()
}

func parseOrigin(text string) (*url.URL, error) {
	if text == "" {
		return nil, nil
	}
	given, err := url.Parse(text)
	if err != nil || given.Scheme != "http" && given.Scheme != "https" || given.Hostname() == "" || given.User != nil {
		return nil, fault.Usage("--origin cannot be %q", text).Fix("give a scheme and a host, such as https://cells.example.com")
	}
	origin := &url.URL{Scheme: given.Scheme, Host: strings.ToLower(given.Host)}
	if prefix := strings.TrimSuffix(given.Path, "/"); prefix != "" {
		return nil, fault.Usage("--origin cannot have a path").Fix("give --origin %s --prefix %s", origin, prefix)
	}
	return origin, nil
}

// plainPath needs no escaping in a link, a cookie or a route's pattern.
var plainPath = regexp.MustCompile(`^(/[A-Za-z0-9._~-]+)+$`)

func parsePrefix(text string) (string, error) {
	prefix := "/" + strings.Trim(text, "/")
	if prefix == "/" {
		return "", nil
	}
	if !plainPath.MatchString(prefix) || path.Clean(prefix) != prefix {
		return "", fault.Usage("--prefix cannot be %q", text).Fix("give a path of letters, digits and dashes, such as /cells")
	}
	return prefix, nil
}

// checkTransport refuses settings under which passwords would cross the network in the clear, unawares.
func (s settings) checkTransport() error {
	hasProxy := len(s.proxies) > 0
	switch {
	case hasProxy && s.origin == nil:
		return fault.Usage("--proxy needs --origin").Fix("give the address that people type, such as --origin https://cells.example.com")
	case s.isShared() && s.certificate == nil && !hasProxy:
		return fault.Usage("other machines would reach cellwright with no encryption").
			Fix("add accounts with `cellwright user add`, and give --tls-cert and --tls-key, or --proxy for a proxy that encrypts")
	case s.certificate != nil && s.origin != nil && s.origin.Scheme != "https":
		return fault.Usage("with TLS, --origin must start with https").Fix("give --origin https://%s", s.origin.Host)
	default:
		return nil
	}
}

// isShared reports whether other machines are meant to reach the server.
func (s settings) isShared() bool {
	return !s.listen.IP.IsLoopback() || len(s.proxies) > 0 || s.origin != nil && !isLoopbackName(s.origin.Hostname())
}

// isSecure reports whether browsers come by TLS, to this server or to its proxy.
func (s settings) isSecure() bool {
	return s.certificate != nil || s.origin != nil && s.origin.Scheme == "https"
}

func (s settings) tlsConfig() *tls.Config {
	if s.certificate == nil {
		return nil
	}
	current := func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return s.certificate.current(), nil }
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: current}
}

func isLoopbackName(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && address.IsLoopback()
}
