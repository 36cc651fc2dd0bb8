package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/cellwright/cellwright/internal/build"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/proof"
	"github.com/cellwright/cellwright/internal/proof/prooffile"
	"github.com/cellwright/cellwright/internal/solve"
	"github.com/cellwright/cellwright/internal/store"
)

// These limit the check of a file, which may have been made to take for ever or to fill the memory.
const (
	DefaultFileTime  = DefaultTime
	DefaultMegabytes = prooffile.DefaultMegabytes
)

// CheckBudget says how much a check may take. What is nil is not given.
type CheckBudget struct {
	Time    *time.Duration `json:"time"`
	Threads *int           `json:"threads"`
}

// VerifyRequest asks for a stored certificate to be checked.
type VerifyRequest struct {
	CheckBudget
	Signature
	Ref string `json:"ref"` // a version, or a run's number
}

// Verification is the result of a check, with the claim that was checked.
type Verification struct {
	Verified bool    `json:"verified"`
	Reason   *string `json:"reason"` // why not
	Source   string  `json:"source"` // the version or the run; for a file, whatever the file says

	Goal      string   `json:"goal"`      // traffic, weighted or efficacy; empty if there was nothing to check
	Objective *float64 `json:"objective"` // as claimed; nil if the claim is that there is no design
	Fraction  *string  `json:"fraction"`  // the verified objective exactly, such as 34/73
	Bound     *float64 `json:"bound"`     // no design is better than this
	Exact     bool     `json:"exact"`     // the bound is the objective, and not only within a billionth of it

	VoidWeight *float64     `json:"void_weight,omitempty"`
	Limits     proof.Limits `json:"limits"`
	Machines   int          `json:"machines"`
	Parts      int          `json:"parts"`
	Rules      int          `json:"rules"`
	// ProofScope names the pins among those rules, whether the plant or --pin set them.
	ProofScope string  `json:"proof_scope,omitempty"`
	Steps      int     `json:"steps"`
	Seconds    float64 `json:"seconds"`

	file    *proof.File
	refusal error
}

// Refusal is nil if the claim is verified, and otherwise says why not and what to do.
func (v Verification) Refusal() error { return v.refusal }

// HasFile reports whether there was a certificate, and so whether there is a file to write.
func (v Verification) HasFile() bool { return v.file != nil }

// WriteFile writes the data, the design and the certificate as one file.
func (v Verification) WriteFile(w io.Writer, gzipped bool) error {
	return prooffile.Write(w, v.file, gzipped)
}

func (v Verification) refused(why error) Verification {
	v.Reason = new(why.Error())
	v.refusal = why
	return v
}

// Verify checks a stored certificate against the stored revision and design, and stores the verdict.
// A claim that is not verified is no error: see [Verification.Refusal].
func (a *App) Verify(ctx context.Context, request VerifyRequest) (Verification, error) {
	if err := request.check(); err != nil {
		return Verification{}, err
	}
	st, r, err := a.findClaim(ctx, request.Ref)
	if err != nil {
		return Verification{}, err
	}
	v := Verification{Source: r.outcome().Title()}
	if r.certification() == nil {
		return v.refused(r.errNoCertificate()), nil
	}
	f, err := r.proofFile(ctx, st)
	switch {
	case errors.Is(err, errDamagedProof):
		v = v.refused(err)
	case err != nil:
		return Verification{}, err
	default:
		v, err = request.run(ctx, f, "solve it again with --certify; if that is refused too, do not rely on the proof, and report it with the file from -o")
		if err != nil || errors.Is(v.refusal, errOutOfTime) { // which is no verdict
			return v, err
		}
	}
	return v, r.storeVerdict(ctx, st, v, request.Signature)
}

// VerifyFileRequest asks for a file to be checked.
type VerifyFileRequest struct {
	CheckBudget
	MaxMegabytes int       `json:"max_megabytes"` // of its text; 0 for [DefaultMegabytes]
	File         io.Reader `json:"-"`
}

// VerifyFile checks a file that [Verification.WriteFile] wrote. It needs no database.
func (a *App) VerifyFile(ctx context.Context, request VerifyFileRequest) (Verification, error) {
	budget := request.CheckBudget
	if err := budget.check(); err != nil {
		return Verification{}, err
	}
	if request.MaxMegabytes < 0 {
		return Verification{}, fault.Usage("--max-megabytes cannot be %d", request.MaxMegabytes).Fix("give 1 or more")
	}
	f, err := prooffile.Read(request.File, cmp.Or(request.MaxMegabytes, DefaultMegabytes))
	if err != nil {
		return Verification{}.refused(err), nil
	}
	if budget.Time == nil {
		budget.Time = new(DefaultFileTime)
	}
	return budget.run(ctx, f, "do not rely on this file; ask for it to be written again by `cellwright verify REF -o FILE`")
}

// ProofFile returns a stored certificate with its data and design, unchecked, as [Verification.WriteFile] writes it gzipped.
func (a *App) ProofFile(ctx context.Context, ref string) (write func(io.Writer) error, err error) {
	st, r, err := a.findClaim(ctx, ref)
	if err != nil {
		return nil, err
	}
	if r.certification() == nil {
		return nil, r.errNoCertificate()
	}
	f, err := r.proofFile(ctx, st)
	return func(w io.Writer) error { return prooffile.Write(w, f, true) }, err
}

func (b CheckBudget) check() error { return Budget{Time: b.Time, Threads: b.Threads}.check() }

var (
	errOutOfTime    = errors.New("the check did not end")
	errDamagedProof = errors.New("the stored proof is damaged")
)

// run checks a file. The remedy is for a certificate that is refused.
func (b CheckBudget) run(ctx context.Context, f *proof.File, remedy string) (Verification, error) {
	checking := ctx
	if b.Time != nil {
		var cancel context.CancelFunc
		checking, cancel = context.WithTimeout(ctx, *b.Time)
		defer cancel()
	}
	threads := runtime.GOMAXPROCS(0)
	if b.Threads != nil {
		threads = *b.Threads
	}
	began := time.Now()
	verdict, err := proof.Check(checking, f, threads)
	v := verificationOf(f, verdict)
	v.Seconds = time.Since(began).Seconds()
	switch {
	case err != nil && ctx.Err() != nil:
		return Verification{}, err
	case err != nil:
		return v.refused(fault.New("%w in %v", errOutOfTime, *b.Time).Fix("give a longer --time; a check seldom takes longer than its proof did")), nil
	case !verdict.Verified:
		return v.refused(fault.New("%s", verdict.Reason).Fix("%s", remedy)), nil
	default:
		return v, nil
	}
}

func verificationOf(f *proof.File, verdict proof.Verdict) Verification {
	v := Verification{
		Verified:  verdict.Verified,
		Source:    f.Source,
		Goal:      f.Goal,
		Objective: f.Objective,
		Exact:     verdict.Exact(),
		Limits:    f.Limits,
		Machines:  len(f.Data.Machines),
		Parts:     len(f.Data.Parts),
		Rules:     len(f.Data.Rules),
		Steps:     len(f.Certificate.Steps),
		file:      f,
	}
	var pins []solve.Pin
	for _, rule := range f.Data.Rules {
		if rule.Kind == plant.Pin {
			pins = append(pins, solve.Pin{Machine: rule.A, Cell: rule.B})
		}
	}
	if len(pins) > 0 {
		v.ProofScope = solve.ScopeOfPins(pins)
	}
	if f.Goal == proof.Weighted {
		v.VoidWeight = &f.VoidWeight
	}
	if verdict.Objective != nil {
		bound, _ := verdict.Bound.Float64()
		v.Bound = &bound
		v.Fraction = new(verdict.Objective.RatString())
	}
	return v
}

// findClaim resolves a version, or a run's number. Only a run can hold a proof that there is no design.
func (a *App) findClaim(ctx context.Context, ref string) (*store.Store, record, error) {
	if IsVersion(ref) {
		return a.findVersion(ctx, ref)
	}
	if !IsRun(ref) {
		return nil, record{}, fault.Usage("%q names neither a version nor a run", ref).Fix("write PLANT/DESIGN, or a run's number")
	}
	st, runs, err := a.findRuns(ctx, ref)
	if err != nil {
		return nil, record{}, err
	}
	records, err := loadRuns(ctx, st, runs)
	if err != nil {
		return nil, record{}, err
	}
	return st, records[0], nil
}

// proofFile puts the stored certificate beside the stored tables, flags and design. The certificate holds none of them.
func (r record) proofFile(ctx context.Context, st *store.Store) (*proof.File, error) {
	task, err := poseAgain(ctx, st, r.question)
	if err != nil {
		return nil, err
	}
	packed, err := st.Certificate(ctx, *r.certification())
	if err != nil {
		return nil, err
	}
	certificate, err := prooffile.Unpack(packed)
	if err == nil && r.version != nil && r.version.Objective != r.solution.Objective {
		err = fmt.Errorf("the version has the objective %v, and its design %v", r.version.Objective, r.solution.Objective)
	}
	if err != nil {
		return nil, fault.New("%w: %w", errDamagedProof, err).Fix("solve it again with --certify")
	}
	f, err := proof.NewFile(task.Claim(r.solution), certificate)
	if err != nil {
		return nil, err
	}
	f.Source = r.outcome().Title() + " on " + r.question.Revision.Ref()
	if len(task.Request.Pins) > 0 {
		f.Source += " with --pin"
	}
	return f, nil
}

func (r record) storeVerdict(ctx context.Context, st *store.Store, v Verification, by Signature) error {
	verdict := store.Verification{Verified: v.Verified, Reason: store.Value(v.Reason), Author: by.Author}
	note := "verified"
	if !v.Verified {
		note = "refused: " + verdict.Reason
	}
	return st.InTx(ctx, func(t *store.Tx) error {
		took := time.Duration(v.Seconds * float64(time.Second))
		if err := t.AddVerification(ctx, *r.certification(), verdict, took, build.Name()); err != nil {
			return err
		}
		return t.Log(ctx, r.question.Revision.PlantID, "verify", r.outcome().Title(), store.Signature{Author: by.Author, Message: note})
	})
}
