package ui

import (
	"bytes"
	"time"

	"github.com/cellwright/cellwright/internal/app"
)

// checkTime is as long as a visitor can be asked to wait for a page. A longer check is for the command.
const checkTime = 2 * time.Minute

// verifyVersion checks a version's certificate, and stores the verdict.
func verifyVersion(c *call) error {
	budget := app.CheckBudget{Time: new(checkTime), Threads: new(1)} // the other cores keep serving pages
	verification, err := c.app.Verify(c.ctx, app.VerifyRequest{CheckBudget: budget, Signature: c.signature(), Ref: c.versionRef()})
	if err == nil {
		err = verification.Refusal()
	}
	if err != nil {
		return c.renderVersion(err)
	}
	return c.redirect(pathOf(c.versionRef()), "the proof is verified")
}

// downloadCertificate sends the data, the design and the certificate as one file, which needs no database to be checked.
func downloadCertificate(c *call) error {
	write, err := c.app.ProofFile(c.ctx, c.versionRef())
	if err != nil {
		return err
	}
	var file bytes.Buffer
	if err := write(&file); err != nil {
		return err
	}
	return c.download(fileName(c.versionRef(), "proof.json.gz"), file.Bytes())
}
