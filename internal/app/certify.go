package app

// Which runs can have a certificate, and what an outcome says of its own. verify.go checks one.

import (
	"cmp"
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// checkCertifiable refuses --certify for a plant that the checker does not take.
func checkCertifiable(task *solve.Task) error {
	if machines := len(task.Request.Plant.MachineNames()); machines > proof.MostMachines {
		return fault.New("certificates are for plants of up to %d machines, and there are %d", proof.MostMachines, machines).Fix("leave out --certify")
	}
	return nil
}

func (a *App) checkResumeCertifies(ctx context.Context, old store.Run) error {
	st, err := a.open(ctx)
	if err != nil {
		return err
	}
	task, err := poseAgain(ctx, st, old.Question)
	if err != nil {
		return err
	}
	return cmp.Or(task.Problem.CheckCertifies(old.Algorithm), checkCertifiable(task))
}

// Check is the newest verdict on an outcome's certificate.
type Check struct {
	Author  string    `json:"author"`
	At      time.Time `json:"at"`
	Refusal string    `json:"refusal,omitempty"`
}

func (o *Outcome) addCertification(c *store.Certification) {
	o.Certified = c != nil
	o.Verified = false
	o.Check = nil
	if c != nil && c.Checked != nil {
		o.Verified = c.Checked.Verified
		o.Check = &Check{Author: c.Checked.Author, At: c.Checked.At, Refusal: c.Checked.Reason}
	}
}

func (r record) certification() *store.Certification {
	switch {
	case r.version != nil:
		return r.version.Certification
	case r.run != nil:
		return r.run.Certification
	default:
		return nil
	}
}

func (r record) errNoCertificate() error {
	o := r.outcome()
	problem, err := FindProblem(o.Problem)
	switch {
	case err != nil || problem.Details.CheckCertifies(DefaultAlgorithm) != nil:
		return fault.Conflict("%s has no certificate, and the %s problem gives none", o.Title(), o.Problem).Fix("only proofs of traffic and grouping can be verified")
	case r.run == nil || problem.Details.CheckCertifies(r.run.Algorithm) != nil:
		return fault.Conflict("%s has no certificate", o.Title()).Fix("solve it with --certify and the default algorithm")
	case !r.run.Ended():
		return fault.Conflict("%s is still %s", o.Title(), o.State).Fix("wait for it with `cellwright runs wait %d`", r.run.ID)
	case !r.run.HasProof():
		return fault.Conflict("%s is not proved optimal, so it has no certificate", o.Title()).
			Fix("`cellwright runs resume %d --certify --time 1h` goes on with the proof", r.run.ID)
	default:
		return fault.Conflict("%s has no certificate", o.Title()).Fix("`cellwright runs resume %d --certify --here` proves it again, with one", r.run.ID)
	}
}
