package report

import (
	"fmt"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/proof"
)

// Verification is the lines that tell what a check has shown. They spell out the limits, since a file may come from anyone.
func Verification(v app.Verification) []string {
	if !v.Verified {
		return []string{"not verified"}
	}
	lines := []string{"verified: " + verifiedClaim(v)}
	if v.ProofScope != "" {
		lines[0] += ", among " + v.ProofScope
	}
	scope := []string{Count(v.Machines, "machine"), Count(v.Parts, "part"), Count(v.Rules, "rule")}
	if flags := limitFlags(v); flags != "" {
		scope = append(scope, flags)
	}
	lines = append(lines, "for "+strings.Join(scope, ", "))
	effort := fmt.Sprintf("%s checked in %.2f s", Count(v.Steps, "step"), v.Seconds)
	if v.Source != "" {
		effort = fmt.Sprintf("%.200s: %s", v.Source, effort)
	}
	return append(lines, effort)
}

func verifiedClaim(v app.Verification) string {
	if v.Objective == nil {
		return "no design can meet all the rules and limits"
	}
	var claim string
	switch v.Goal {
	case proof.Efficacy:
		claim = fmt.Sprintf("the design's grouping efficacy is %s, or %s, and no design has more", *v.Fraction, Share(*v.Objective))
	case proof.Weighted:
		claim = fmt.Sprintf("the design's exceptions and voids cost %s, and no design costs less", Number(*v.Objective))
	default:
		claim = fmt.Sprintf("the design's inter-cell traffic is %s, and no design has less", Number(*v.Objective))
	}
	if !v.Exact {
		claim += " by more than a billionth"
	}
	return claim
}

func limitFlags(v app.Verification) string {
	var flags []string
	add := func(name string, limit int) {
		if limit > 0 {
			flags = append(flags, fmt.Sprintf("--%s %d", name, limit))
		}
	}
	add("min-cell-size", v.Limits.MinCellSize)
	add("max-cell-size", v.Limits.MaxCellSize)
	add("max-cells", v.Limits.MaxCells)
	add("min-family-size", v.Limits.MinFamilySize)
	add("max-family-size", v.Limits.MaxFamilySize)
	if v.Limits.MaxMoves != nil {
		flags = append(flags, fmt.Sprint("--max-moves ", *v.Limits.MaxMoves))
	}
	if v.VoidWeight != nil {
		flags = append(flags, fmt.Sprint("--void-weight ", *v.VoidWeight))
	}
	if v.Goal != proof.Traffic && min(v.Limits.MinCellSize, v.Limits.MinFamilySize) == 0 {
		flags = append(flags, "with residual cells")
	}
	return strings.Join(flags, " ")
}

// Certificate says how an outcome's certificate stands. It is empty if there is none, and none was asked for.
func Certificate(o app.Outcome) string {
	ref := o.Title()
	if o.Design == nil {
		ref = fmt.Sprint(*o.Run)
	}
	switch {
	case o.Drift != nil:
		return ""
	case o.Verified:
		return "the certificate was verified by " + Byline(app.Signature{Author: o.Check.Author}, o.Check.At)
	case o.Check != nil:
		return "the certificate was refused, so do not rely on the proof: " + o.Check.Refusal
	case o.Certified:
		return "the certificate is not verified yet; " + Shell([]string{"cellwright", "verify", ref}) + " checks it"
	case !o.Certify || o.Stop == nil:
		return ""
	case o.Stop.IsProof():
		return "the certificate could not be made or stored; the worker's log says why"
	default:
		return "there is no proof, and so no certificate"
	}
}
