// Package plots draws print-ready figures from plain data.
//
// A figure is a grid of panels with one legend below it, where it can cover no
// data. Each style is a colour with its own dashes and
// marker, so series stay distinct in grey and to colour-blind readers.
package plots

// Figure is a grid of panels, filled row by row.
type Figure struct {
	Columns int // 0 means 1
	Panels  []Panel
	Note    string // a line below the legend

	// These are in points, of which an inch has 72. Zero leaves one to the figure.
	Width, Height, FontSize float64

	// LaTeX gives some labels a form of their own in the format "tex". It is not escaped.
	LaTeX map[string]string
}

// Panel is one pair of axes. An axis covers its data and every value in its Include.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Map    bool // A unit is as long on one axis as on the other.
}

// Axis describes one axis of a panel.
type Axis struct {
	Label   string
	Log     bool // values that are not positive are left out
	Include []float64
	Limits  []float64 // if given, the two ends, whatever the data
	Whole   bool      // ticks stand only at whole numbers
	Names   []string  // if given, the ticks at 0, 1, 2 and so on
}

// Series is one set of points. A value that is not finite leaves a gap.
type Series struct {
	Label     string // in the legend; "" leaves it out
	Style     int    // from 0, or Reference or Faint
	Form      Form
	X, Y      []float64
	Low, High []float64 // optional: a band around a Line or a Track, otherwise error bars
	Shades    []float64 // of Tiles, from 0 for white to 1
	Texts     []string  // optional: in each of the Tiles, in place of the marker
}

// Styles for what is not a result: black for the truth, grey for the background.
const (
	Reference  = -1
	Faint      = -2
	Background = -3 // a solid pale line, behind all others
)

// Form is how a series is drawn.
type Form int

// The forms.
const (
	Line       Form = iota
	MarkedLine      // a line with a marker at each point
	Marks           // markers alone
	Track           // a solid line with a marker at its end
	Guide           // a thin solid line
	Tiles           // a square of side 1 about each point
)
