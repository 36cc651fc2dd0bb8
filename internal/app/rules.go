package app

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
	"github.com/cellwright/cellwright/internal/plant"
	"github.com/cellwright/cellwright/internal/solve/rules"
	"github.com/cellwright/cellwright/internal/store"
	"github.com/cellwright/cellwright/internal/tables"
)

// RuleRequest names one row of a plant's rules table.
type RuleRequest struct {
	Signature
	Plant string `json:"plant"`
	Rule  string `json:"rule"`
	A     string `json:"a"`
	B     string `json:"b"`
}

// AddRule makes a revision with one more rule.
func (a *App) AddRule(ctx context.Context, request RuleRequest) (Imported, error) {
	return a.changeRules(ctx, request, "add", func(p *plant.Plant, rule plant.Rule) ([]plant.Rule, error) {
		if slices.Contains(p.Rules, rule) {
			return p.Rules, nil
		}
		machines := p.MachineNames()
		for _, machine := range machinesOf(rule) {
			if !slices.Contains(machines, machine) {
				return nil, fault.NotFound("the plant has no machine %q", machine).Fix("its machines are %s", fault.List(machines))
			}
		}
		added := append(slices.Clone(p.Rules), rule)
		slices.SortFunc(added, func(x, y plant.Rule) int { return x.Key().Compare(y.Key()) })
		return added, nil
	})
}

// RemoveRule makes a revision with one rule less.
func (a *App) RemoveRule(ctx context.Context, request RuleRequest) (Imported, error) {
	return a.changeRules(ctx, request, "remove", func(p *plant.Plant, rule plant.Rule) ([]plant.Rule, error) {
		if !slices.Contains(p.Rules, rule) {
			return nil, fault.NotFound("the plant has no rule %q", spellRule(rule)).Fix("%s", listRules(p))
		}
		return slices.DeleteFunc(slices.Clone(p.Rules), func(r plant.Rule) bool { return r == rule }), nil
	})
}

func (a *App) changeRules(ctx context.Context, request RuleRequest, verb string,
	change func(*plant.Plant, plant.Rule) ([]plant.Rule, error),
) (Imported, error) {
	rule, err := request.parse()
	if err != nil {
		return Imported{}, err
	}
	st, err := a.open(ctx)
	if err != nil {
		return Imported{}, err
	}
	if _, err := st.Revision(ctx, request.Plant); err != nil {
		return Imported{}, err
	}
	return revise(ctx, st, store.Import{
		Signature: store.Signature{Author: request.Author, Message: cmp.Or(request.Message, verb+" the rule "+spellRule(rule))},
		Plant:     request.Plant,
		Action:    "rule",
		Build: func(current *plant.Plant) (*plant.Plant, []string, error) {
			changed, err := change(current, rule)
			if err != nil {
				return nil, nil, err
			}
			next := *current
			next.Rules = changed
			warnings := tables.Inspect(&next)
			if _, clash := rules.Compile(&next, next.MachineNames(), 0); clash != nil {
				warnings = append(warnings, clash.Error())
			}
			return &next, warnings, nil
		},
	})
}

// parse checks a rule, and puts it in the form in which an import stores it.
func (r RuleRequest) parse() (plant.Rule, error) {
	const remedy = "write together A B, apart A B, pin A CELL, shared A, fixed A, inside A ZONE or outside A DOCK"
	table, _ := plant.FindTable("rules")
	rule := plant.Rule{Kind: strings.ToLower(r.Rule), A: strings.TrimSpace(r.A), B: store.Storable(strings.TrimSpace(r.B))}
	if !slices.Contains(table.Columns[0].Choices, rule.Kind) {
		return rule, fault.Usage("there is no kind of rule called %q", r.Rule).Fix(remedy)
	}
	alone := plant.Plant{Rules: []plant.Rule{rule}}
	if flaw := table.Settle(&alone, 0); flaw != nil {
		return rule, fault.Usage("%s", flaw.Problem).Fix(remedy)
	}
	return alone.Rules[0], nil
}

func machinesOf(rule plant.Rule) []string {
	if rule.Kind == plant.Together || rule.Kind == plant.Apart {
		return []string{rule.A, rule.B}
	}
	return []string{rule.A}
}

func spellRule(rule plant.Rule) string {
	return strings.TrimSpace(rule.Kind + " " + rule.A + " " + rule.B)
}

func listRules(p *plant.Plant) string {
	if len(p.Rules) == 0 {
		return "it has no rules at all"
	}
	spelled := make([]string, len(p.Rules))
	for i, rule := range p.Rules {
		spelled[i] = spellRule(rule)
	}
	return "its rules are " + fault.List(spelled)
}
