package jobs

import (
	"context"
	"errors"
	"time"

	"github.com/cellwright/cellwright/internal/proof/prooffile"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// Storing a certificate is tried so often, and so far apart, before the design is saved without it.
const (
	certificateTries = 4
	certificatePause = time.Second
)

// keepCertificate stores the certificate of a search that has ended with a proof, and reports whether it has.
// The design is stored first and apart from it, so whatever goes wrong here costs only the certificate.
func keepCertificate(ctx context.Context, a *Attempt, search *solve.Search, result solve.Result) (kept bool) {
	if !search.Certifying() || !result.Stop.IsProof() {
		return false
	}
	err := storeCertificate(ctx, a, search, result)
	if err != nil {
		a.logger.Warn("the proof stands, but has no certificate yet; resume the run for one", "cause", describe(err))
	}
	return err == nil
}

func storeCertificate(ctx context.Context, a *Attempt, search *solve.Search, result solve.Result) error {
	record := func(t *store.Tx) error { return t.RecordProgress(ctx, a.Job.ID, result.Progress) }
	if err := a.Write(ctx, record); err != nil {
		return err
	}
	certificate, err := search.Certificate()
	if err != nil {
		return err
	}
	packed, err := prooffile.Pack(certificate)
	if err != nil {
		return err
	}
	for try := 1; ; try++ {
		err := a.TryWrite(ctx, func(t *store.Tx) error { return t.AddCertificate(ctx, a.Job.ID, packed) })
		hopeless := try == certificateTries || store.Permanent(err) || errors.Is(err, store.ErrFenced)
		if err == nil || hopeless || !pause(ctx, certificatePause) {
			return err
		}
	}
}
