package report

import (
	"fmt"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
)

// Fact is a line of a report's provenance.
type Fact struct {
	Name, Value string
	Code        bool
}

func commandFact(name string, args ...string) Fact {
	return Fact{Name: name, Value: Shell(args), Code: true}
}

// checkFact is a command that recomputes, in SQL and from the plant's tables, the objective of the versions that a condition picks.
func checkFact(condition string) Fact {
	query := "SELECT ref, objective, audit.objective(ref) AS recomputed, bound, optimal FROM audit.designs WHERE " + condition
	return commandFact("To check it", "cellwright", "sql", query)
}

// Provenance says where a report comes from, and how to check it.
func (r Report) Provenance() []Fact {
	facts := []Fact{{Name: "Data", Value: r.Revision.Ref() + ", imported by " + Byline(r.Revision.Signature, r.Revision.CreatedAt)}}
	switch {
	case r.Sweep != nil:
		return append(facts, r.sweepFacts()...)
	case r.Outcome != nil && r.Outcome.Design != nil:
		return append(facts, r.versionFacts()...)
	default:
		return facts
	}
}

func (r Report) sweepFacts() []Fact {
	first := r.Sweep[0]
	return []Fact{
		{Name: "Sweep", Value: "of " + strings.Join(Varied(r.Sweep), " and ") + ", by " + Byline(first.Signature, first.CreatedAt)},
		commandFact("To repeat its first run", first.Command...),
		checkFact(fmt.Sprintf("run IN (SELECT run FROM audit.runs WHERE sweep = %d)", *first.Sweep)),
	}
}

func (r Report) versionFacts() []Fact {
	o := r.Outcome
	facts := []Fact{
		{Name: "Design", Value: o.Title() + ", by " + Byline(o.Signature, o.CreatedAt)},
		{Name: "Problem", Value: strings.TrimSpace(o.Problem + " " + Shell(o.Parameters.Args()))},
	}
	if !r.inApplication {
		facts = append(facts, reviewFacts(o)...)
	}
	if o.Run != nil {
		facts = append(facts, Fact{Name: "Search", Value: fmt.Sprintf("%s, seed %d", Effort(*o), *o.Seed)})
		facts = append(facts, commandFact("To repeat it", o.Command...))
	}
	if certificate := Certificate(*o); certificate != "" && !r.inApplication {
		facts = append(facts, Fact{Name: "Proof", Value: certificate})
	} else if o.IsOptimal() {
		facts = append(facts, Fact{Name: "Proof", Value: "by the search alone; it has no certificate, and so is not verified"})
	}
	if o.Resumes != nil {
		facts = append(facts, Fact{Name: "It went on from", Value: fmt.Sprint("run ", *o.Resumes)})
	}
	return append(facts, checkFact("ref = '"+strings.ReplaceAll(o.Title(), "'", "''")+"'"))
}

func reviewFacts(o *app.Outcome) []Fact {
	approval := "not approved"
	if o.Approval != nil {
		approval = "approved by " + Byline(*o.Approval, *o.ApprovedAt)
	}
	facts := []Fact{{Name: "Approval", Value: approval}}
	if len(o.Reviews) > 1 || o.Approval == nil { // or else it is the approval above
		for _, review := range o.Reviews {
			facts = append(facts, Fact{Name: "Review", Value: Review(review)})
		}
	}
	return facts
}
