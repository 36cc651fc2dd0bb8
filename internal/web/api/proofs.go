package api

import (
	"time"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/web/failure"
)

// checkTime leaves a check that runs out of time the rest of its request in which to say so.
const checkTime = failure.RequestTime - time.Minute

type verifyBody struct {
	Reason
	Ref string `json:"ref" doc:"A version such as shop/main@2, or a run's number."`
}

type verifyInput struct{ Body verifyBody }

// verify uses one thread, so that the pages stay quick.
func verify(c *call, in *verifyInput) (app.Verification, error) {
	budget := app.CheckBudget{Time: new(checkTime), Threads: new(1)}
	return c.app.Verify(c.ctx, app.VerifyRequest{CheckBudget: budget, Signature: c.visitor.Signs(in.Body.Message), Ref: in.Body.Ref})
}

type proofInput struct {
	Ref string `query:"ref" required:"true" doc:"A version such as shop/main@2, or a run's number."`
}

func writeProof(c *call, in *proofInput) (app.Download, error) {
	write, err := c.app.ProofFile(c.ctx, in.Ref)
	return app.Download{Name: fileName(in.Ref, "json.gz"), Write: write}, err
}
