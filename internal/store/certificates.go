package store

import (
	"context"
	"time"

	"github.com/cellwright/cellwright/internal/store/db"
)

// Certification says that a proof has a certificate, and how its newest check went.
type Certification struct {
	CertificateID int64
	Checked       *Verification // nil if it has never been
}

// Verification is the verdict of one check.
type Verification struct {
	Verified bool
	Reason   string // why not
	Author   string
	At       time.Time
}

// AddCertificate stores the certificate for what a run has recorded last: its best design, or that it has none.
func (t *Tx) AddCertificate(ctx context.Context, run int64, packed []byte) error {
	return t.q.InsertCertificate(ctx, packed, run)
}

// Certificate reads one as it was stored.
func (s session) Certificate(ctx context.Context, c Certification) ([]byte, error) {
	packed, err := s.q.GetCertificate(ctx, c.CertificateID)
	return packed, explain(err)
}

// AddVerification stores a verdict, with the time that the check took and the build that made it.
func (t *Tx) AddVerification(ctx context.Context, c Certification, v Verification, took time.Duration, build string) error {
	return t.q.InsertVerification(ctx, db.InsertVerificationParams{
		CertificateID: c.CertificateID,
		Verified:      v.Verified,
		Reason:        Storable(v.Reason),
		Seconds:       took.Seconds(),
		Build:         build,
		Author:        Storable(v.Author),
	})
}

// claim is what a certificate is for: a question, and its best solution or 0 for none.
type claim struct{ question, solution int64 }

// certifications looks up those of some questions.
func (s session) certifications(ctx context.Context, questions []int64) (map[claim]*Certification, error) {
	if len(questions) == 0 {
		return nil, nil
	}
	rows, err := s.q.ListCertifications(ctx, questions)
	found := make(map[claim]*Certification, len(rows))
	for _, row := range rows {
		c := &Certification{CertificateID: row.CertificateID}
		if row.Verified != nil {
			c.Checked = &Verification{Verified: *row.Verified, Reason: Value(row.Reason), Author: Value(row.Author), At: Value(row.At)}
		}
		found[claim{row.QuestionID, Value(row.SolutionID)}] = c
	}
	return found, explain(err)
}

func (s session) certifyRuns(ctx context.Context, runs []Run) error {
	var questions []int64
	for _, run := range runs {
		if run.HasProof() {
			questions = append(questions, run.QuestionID)
		}
	}
	found, err := s.certifications(ctx, questions)
	for i, run := range runs {
		if run.HasProof() {
			runs[i].Certification = found[claim{run.QuestionID, Value(run.SolutionID)}]
		}
	}
	return err
}

func (s session) certifyVersions(ctx context.Context, versions []Version) error {
	var questions []int64
	for _, v := range versions {
		if v.Optimal {
			questions = append(questions, v.QuestionID)
		}
	}
	found, err := s.certifications(ctx, questions)
	for i, v := range versions {
		if v.Optimal {
			versions[i].Certification = found[claim{v.QuestionID, v.SolutionID}]
		}
	}
	return err
}
