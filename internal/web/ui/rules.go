package ui

import (
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/app"
	"github.com/cellwright/cellwright/internal/plant"
)

type rulesPage struct {
	dataFrame
	Rules    []shownRule
	Machines []string
	Machine  string // the one for which rules are offered, or empty
	Offers   []ruleOffer
	Reason   string
}

type shownRule struct {
	plant.Rule
	Words string // those between its two names
}

// ruleOffer is a kind of rule that can be added for a machine.
type ruleOffer struct {
	Kind    string
	Words   string
	Choices []string // for its second name
	IsOpen  bool     // the second name may be any, and the choices only suggest
}

// ruleWords are what a rule says of its first name, up to any second.
var ruleWords = map[string]string{
	plant.Together: "shares a cell with",
	plant.Apart:    "shares no cell with",
	plant.Pin:      "stands in the cell",
	plant.Shared:   "stands outside all cells, and serves them all",
	plant.Fixed:    "stays where it stands",
	plant.Inside:   "stands within the zone",
	plant.Outside:  "is a subcontractor, reached through the dock",
}

func concerns(rule plant.Rule, machine string) bool {
	return rule.A == machine || rule.B == machine && (rule.Kind == plant.Together || rule.Kind == plant.Apart)
}

// nameField is a name from the plant's tables. A browser sends each line break in it as two characters.
func (c *call) nameField(field string) string {
	return strings.ReplaceAll(c.field(field), "\r\n", "\n")
}

func (c *call) showRules(frame dataFrame, failure error) error {
	_, p, err := c.app.Data(c.ctx, frame.Ref())
	if err != nil {
		return err
	}
	data := rulesPage{dataFrame: frame, Reason: c.field("message")}
	for _, rule := range p.Rules {
		data.Rules = append(data.Rules, shownRule{Rule: rule, Words: ruleWords[rule.Kind]})
	}
	slices.SortStableFunc(data.Rules, func(a, b shownRule) int { return plant.CompareNames(a.A, b.A) })
	if frame.MayChange && frame.IsNewest() {
		data.Machines = p.MachineNames()
	}
	if machine := c.nameField("machine"); slices.Contains(data.Machines, machine) {
		data.Machine = machine
		data.Offers = ruleOffers(p, data.Machines, machine)
	}
	shown := frame.page("rules", data)
	shown.Failure = failure
	return c.render(shown)
}

func ruleOffers(p *plant.Plant, machines []string, machine string) []ruleOffer {
	others := slices.DeleteFunc(slices.Clone(machines), func(other string) bool { return other == machine })
	var cells []string
	for _, seat := range p.Cells {
		cells = append(cells, seat.Cell)
	}
	places := map[string][]string{}
	for _, feature := range p.Site {
		places[feature.Kind] = append(places[feature.Kind], feature.Name)
	}
	var offers []ruleOffer
	for _, kind := range []string{plant.Fixed, plant.Shared} {
		if !slices.Contains(p.Rules, plant.Rule{Kind: kind, A: machine}) {
			offers = append(offers, ruleOffer{Kind: kind, Words: ruleWords[kind]})
		}
	}
	for _, offer := range []ruleOffer{
		{Kind: plant.Together, Choices: others},
		{Kind: plant.Apart, Choices: others},
		{Kind: plant.Pin, Choices: cells, IsOpen: true},
		{Kind: plant.Inside, Choices: places[plant.Zone]},
		{Kind: plant.Outside, Choices: places[plant.Dock]},
	} {
		offer.Words = ruleWords[offer.Kind]
		slices.SortFunc(offer.Choices, plant.CompareNames)
		offer.Choices = slices.Compact(offer.Choices)
		if len(offer.Choices) > 0 || offer.IsOpen {
			offers = append(offers, offer)
		}
	}
	return offers
}

func addRule(c *call) error {
	kind := c.field("rule")
	request := app.RuleRequest{Signature: c.signature(), Plant: c.plant(), Rule: kind, A: c.nameField("machine"), B: c.nameField(kind)}
	revised, err := c.app.AddRule(c.ctx, request)
	return c.afterRuleChange(revised, err, "the rule is added")
}

func removeRule(c *call) error {
	request := app.RuleRequest{Signature: c.signature(), Plant: c.plant(), Rule: c.field("rule"), A: c.nameField("a"), B: c.nameField("b")}
	revised, err := c.app.RemoveRule(c.ctx, request)
	return c.afterRuleChange(revised, err, "the rule is removed")
}

func (c *call) afterRuleChange(revised app.Imported, failure error, done string) error {
	if failure != nil {
		frame, err := c.dataFrame("rules")
		if err != nil {
			return err
		}
		return c.showRules(frame, failure)
	}
	c.noteNewWarnings(revised)
	return c.redirectRevised(pathOf(c.plant())+"/data/rules", revised, done)
}

// noteNewWarnings tells of those that the revision before did not have, such as of rules that contradict each other.
func (c *call) noteNewWarnings(revised app.Imported) {
	before, err := c.app.Revision(c.ctx, app.Revision{Plant: revised.Plant, Number: revised.Revision - 1}.Ref())
	for _, warning := range revised.Warnings {
		if err != nil || !slices.Contains(before.Warnings, warning) {
			c.note("warning: " + warning)
		}
	}
}
