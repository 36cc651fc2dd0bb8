package ui

// The template "table" shows a [report.Table], whose cells may here also be a link, a badge or a [time.Time].

// link leads to a page. Its path has no prefix.
type link struct{ Text, Path string }

func (l link) String() string { return l.Text }

// linkTo leads to the page of a reference.
func linkTo(ref string) link { return link{Text: ref, Path: pathOf(ref)} }

// badge is a state in a word or two.
type badge struct {
	Text string
	Tone string // good, bad, warning, busy, or empty for none
}

func (b badge) String() string { return b.Text }
