package web_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web"
	"github.com/cellwright/cellwright/testutil"
)

func TestUnsafeAndWrongSettingsAreRefused(t *testing.T) {
	t.Parallel()
	a := app.New(app.Config{DatabaseURL: emptyDatabase(t)})
	defer a.Close()
	withTLS := web.Config{Listen: "0.0.0.0:0"}
	writeCertificate(t, &withTLS)
	const local, origin = "127.0.0.1:0", "https://cells.example"
	proxy := []string{"127.0.0.1"}
	for _, test := range []struct {
		config web.Config
		want   string
	}{
		{web.Config{Listen: ":0"}, "no encryption"},
		{web.Config{Listen: "[::]:0"}, "no encryption"},
		{web.Config{Listen: local, Origin: origin}, "no encryption"},
		{withTLS, "there are no accounts"},
		{web.Config{Listen: local, Origin: origin, Proxies: proxy}, "there are no accounts"},
		{web.Config{Listen: local, Proxies: proxy}, "--proxy needs --origin"},
		{web.Config{Listen: local, Origin: origin, Proxies: []string{"nginx"}}, "IP address"},
		{web.Config{Listen: local, Origin: origin + "/cells/"}, "--origin https://cells.example --prefix /cells"},
		{web.Config{Listen: local, Prefix: "/a/../b"}, "--prefix cannot be"},
		{web.Config{Listen: local, CertFile: withTLS.CertFile}, "both --tls-cert and --tls-key"},
		{web.Config{Listen: local, CertFile: withTLS.KeyFile, KeyFile: withTLS.KeyFile}, "cannot read the certificate"},
		{web.Config{Listen: "8750"}, "an address and a port"},
		{web.Config{Listen: newSite(t).config.Listen}, "serving already"},
	} {
		_, err := web.Listen(t.Context(), a, test.config)
		testutil.WantError(t, err, test.want)
	}
}

// writeCertificate writes a new one over any that the config names, and returns what trusts it alone.
func writeCertificate(t *testing.T, config *web.Config) *tls.Config {
	if config.CertFile == "" {
		config.CertFile = filepath.Join(t.TempDir(), "cells.crt")
		config.KeyFile = filepath.Join(t.TempDir(), "cells.key")
	}
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testutil.Must(t, err)
	template := &x509.Certificate{DNSNames: []string{"cells.example"}, IPAddresses: []net.IP{{127, 0, 0, 1}}, NotAfter: time.Now().Add(time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	testutil.Must(t, err)
	keyBytes, err := x509.MarshalPKCS8PrivateKey(key)
	testutil.Must(t, err)
	encoded := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})
	testutil.Must(t, os.WriteFile(config.CertFile, encoded, 0o600))
	testutil.Must(t, os.WriteFile(config.KeyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyBytes}), 0o600))
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(encoded)
	return &tls.Config{RootCAs: roots}
}

func TestTLSFollowsARenewedCertificate(t *testing.T) {
	t.Parallel()
	var config web.Config
	trusting := writeCertificate(t, &config)
	s := serveWith(t, emptyDatabase(t), config)
	c := s.stranger()
	c.client.Transport.(*http.Transport).TLSClientConfig = trusting
	cookie := c.get("/?token=" + s.token).header.Get("Set-Cookie")
	if !strings.Contains(cookie, "; HttpOnly; Secure; SameSite=Lax") {
		t.Errorf("the cookie is %q", cookie)
	}
	byName := c.newRequest(http.MethodGet, "/healthz", nil)
	byName.Host = "cells.example"
	s.want(c.do(byName), http.StatusOK)

	later := s.stranger()
	later.client.Transport.(*http.Transport).TLSClientConfig = writeCertificate(t, &config)
	s.want(later.get("/healthz"), http.StatusOK)
}

func TestBehindAProxy(t *testing.T) {
	t.Parallel()
	s := &site{T: t, database: emptyDatabase(t)}
	s.addAccount(app.Viewer)
	s = serveWith(t, s.database, web.Config{Origin: "https://plant.example", Prefix: "/cells", Proxies: []string{"192.0.2.0/28"}})
	if s.url != "https://plant.example/cells" || s.token != "" {
		t.Errorf("it is at %s, with the token %q", s.url, s.token)
	}
	// The handler is called directly, so that requests can come from addresses that this machine does not have.
	handler := s.server.Handler()
	from := func(peer, method, path, form string, headers ...string) reply {
		request := httptest.NewRequest(method, "http://plant.example"+path, strings.NewReader(form))
		request.RemoteAddr = peer + ":4000"
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		for i := 0; i < len(headers); i += 2 {
			request.Header.Set(headers[i], headers[i+1])
		}
		recorder := httptest.NewRecorder()
		handler.ServeHTTP(recorder, request)
		return reply{status: recorder.Code, header: recorder.Header(), body: recorder.Body.String()}
	}
	const proxy, neighbour = "192.0.2.1", "192.0.2.99"
	s.want(from(neighbour, http.MethodGet, "/cells/sign-in", ""), http.StatusForbidden, "only through its proxy")
	s.want(from(neighbour, http.MethodGet, "/cells/healthz", ""), http.StatusOK)
	s.want(from(proxy, http.MethodGet, "/sign-in", ""), http.StatusNotFound, "pass the whole path on")

	form := url.Values{"username": {"viewer"}, "password": {password}}.Encode()
	got := from(proxy, http.MethodPost, "/cells/sign-in", form, "Origin", "https://plant.example", "X-Forwarded-For", "203.0.113.1, 198.51.100.7")
	if cookie := got.header.Get("Set-Cookie"); !strings.Contains(cookie, "Path=/cells/") || !strings.Contains(cookie, "Secure") {
		t.Errorf("the cookie is %q", cookie)
	}
	if log := s.log.String(); !strings.Contains(log, "from=198.51.100.7") {
		t.Errorf("the sign-in is not put down to the proxy's caller:\n%s", log)
	}
}
