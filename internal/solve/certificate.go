package solve

import (
	"errors"
	"strings"

	"github.com/cellwright/cellwright/internal/design"
	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/proof"
)

// Certified marks an algorithm that calls [Search.Certify] for its proofs.
func (a Algorithm) Certified() Algorithm {
	a.Certifies = true
	return a
}

// CheckCertifies refuses --certify for an algorithm that gives no certificate.
func (p *Problem) CheckCertifies(algorithm string) error {
	var certifying []string
	for _, a := range p.Algorithms {
		if !a.Certifies {
			continue
		}
		if a.Name == algorithm {
			return nil
		}
		certifying = append(certifying, a.Name)
	}
	if len(certifying) == 0 {
		return fault.Usage("the %s problem has no certificates", p.Name).Fix("leave out --certify, or use --problem traffic or grouping")
	}
	return fault.Usage("the algorithm %s gives no certificate", algorithm).Fix("leave out --certify, or use --algorithm %s", strings.Join(certifying, " or "))
}

// Certifying reports whether a proof is wanted with a certificate. A bound that has none must then not end the search.
func (s *Search) Certifying() bool { return s.limits.Certify }

// Certify says how to make the certificate, in place of any earlier way. build is called once the search has ended
// with a proof, or never. It returns nil if what it has does not prove that result.
func (s *Search) Certify(build func() *proof.Certificate) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.certify = build
}

// Certificate returns that of a search that has ended as [Proved] or [Infeasible]. An error takes nothing from its result.
func (s *Search) Certificate() (*proof.Certificate, error) {
	var certificate *proof.Certificate
	if s.certify != nil {
		if err := guard(func() { certificate = s.certify() }); err != nil {
			return nil, err
		}
	}
	if certificate == nil {
		return nil, errors.New("the proof came from a bound that has no certificate")
	}
	return certificate, nil
}

// Claim says that a solution is the task's best, or with nil that there is none.
func (t *Task) Claim(solution *design.Solution) proof.Claim {
	return proof.Claim{Plant: WithPinRules(t.Request.Plant, t.Request.Pins), Problem: t.Problem.Name, Flags: t.Request.Params, From: t.Request.From, Solution: solution}
}
