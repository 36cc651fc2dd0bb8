package web

import (
	"crypto/tls"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
)

// certificate follows its files, so that a renewal needs no restart.
type certificate struct {
	certFile, keyFile string
	logger            *slog.Logger

	reading sync.Mutex
	pair    *tls.Certificate
	written time.Time // when the files had last changed, as they were read
}

// loadCertificate returns nil if neither file is named.
func loadCertificate(certFile, keyFile string, logger *slog.Logger) (*certificate, error) {
	if certFile == "" && keyFile == "" {
		return nil, nil
	}
	if certFile == "" || keyFile == "" {
		return nil, fault.Usage("TLS needs both --tls-cert and --tls-key").Fix("give the certificate's file and its key's")
	}
	c := &certificate{certFile: certFile, keyFile: keyFile, logger: logger}
	if err := c.read(); err != nil {
		return nil, fault.New("cannot read the certificate: %w", err).Fix("give a certificate and its key as PEM files that this user can read")
	}
	return c, nil
}

func (c *certificate) read() error {
	c.written = c.lastChange()
	pair, err := tls.LoadX509KeyPair(c.certFile, c.keyFile)
	if err == nil {
		c.pair = &pair
	}
	return err
}

func (c *certificate) lastChange() time.Time {
	var last time.Time
	for _, file := range []string{c.certFile, c.keyFile} {
		if info, err := os.Stat(file); err == nil && info.ModTime().After(last) {
			last = info.ModTime()
		}
	}
	return last
}

// current is the last pair that could be read, since a renewal writes its two files one after the other.
func (c *certificate) current() *tls.Certificate {
	c.reading.Lock()
	defer c.reading.Unlock()
	if c.lastChange().Equal(c.written) {
		return c.pair
	}
	if err := c.read(); err != nil {
		c.logger.Warn("the certificate has changed and cannot be read, so the old one stays in use", "error", err)
	}
	return c.pair
}

// hostOr is the given host if the certificate is good for that, and otherwise the first that it names.
func (c *certificate) hostOr(host string) string {
	leaf := c.current().Leaf
	if leaf.VerifyHostname(host) == nil {
		return host
	}
	for _, name := range leaf.DNSNames {
		if !strings.Contains(name, "*") {
			return name
		}
	}
	return host
}
