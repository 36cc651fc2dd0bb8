package svg

import "fmt"

// The colours that mean the same in every picture.
const (
	Paper  = "#ffffff"
	Ink    = "#1c2430" // text
	Muted  = "#5a6572" // lesser text
	Faint  = "#a9b2bd" // what is only there for comparison
	Grid   = "#e2e6eb"
	Accent = "#0b62a4" // the design being reported
	Alert  = "#c2410c" // what crosses a boundary or a limit
)

// hues are from Paul Tol's "muted" scheme, whose colours stay apart under the
// common kinds of colour blindness. None is close to Alert.
var hues = [][3]float64{
	{0x33, 0x22, 0x88}, // indigo
	{0x44, 0xaa, 0x99}, // teal
	{0x99, 0x99, 0x33}, // olive
	{0xaa, 0x44, 0x99}, // purple
	{0x88, 0xcc, 0xee}, // cyan
	{0x11, 0x77, 0x33}, // green
	{0xdd, 0xcc, 0x77}, // sand
	{0x88, 0x22, 0x55}, // wine
}

// noHue is the grey of what is in no cell.
var noHue = [3]float64{0x88, 0x90, 0x99}

// Colour is the colour of the cell with index i, for outlines and marks. The
// colours repeat, so a picture also names each cell.
func Colour(i int) string {
	const strength, black = 0.85, 0x00
	return mix(i, strength, black)
}

// Tint is a pale [Colour], for a ground that Ink can be read on.
func Tint(i int) string {
	const strength, white = 0.2, 0xff
	return mix(i, strength, white)
}

// mix takes a share of a hue and the rest of a grey. A negative index, which
// stands for no cell, has no hue.
func mix(i int, share, grey float64) string {
	hue := noHue
	if i >= 0 {
		hue = hues[i%len(hues)]
	}
	var rgb [3]byte
	for k, channel := range hue {
		rgb[k] = byte(share*channel + (1-share)*grey)
	}
	return fmt.Sprintf("#%x", rgb)
}
