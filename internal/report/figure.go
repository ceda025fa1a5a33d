// Package report draws figures, which experiments describe as plain data, and
// lays out the self-contained page that shows them.
package report

// Figure is a grid of panels, saved as one picture.
type Figure struct {
	// Name is the file name without its ending, such as "fig7" or "place-fields".
	Name string
	// Title and Caption stand above and below the picture on the page.
	Title, Caption string
	Panels         []Panel
	// Columns is how many panels stand side by side. With 0 the number is chosen.
	Columns int
	// Stamp is a warning drawn into the picture itself, such as that it is a preview.
	Stamp string
	// Film, in place of Panels, is a recording that the page plays. Ammon's own
	// experiments make it, and its format may change. It is saved in no other file.
	Film string
}

// Panel is one plot. It shows series and rules, over a heat map if it has one;
// or else a grid of images; or else a diagram.
type Panel struct {
	Title string
	X, Y  Axis
	// Equal gives both axes the same scale, as a path in an arena needs.
	Equal  bool
	Series []Series
	Rules  []Rule

	// Map is a heat map. It fills the range from Min to Max of each axis, or
	// without a range has cell i centred on i.
	Map *Map
	// Images are small maps without axes, each under its title.
	Images []Map
	// ImageColumns is how many images stand side by side. With 0 the number is chosen.
	ImageColumns int
	// Z names the colour scale of Map or Images and may fix its range. Without
	// a range, each of the Images is scaled to its own values.
	Z Axis

	Diagram *Diagram
}

// Axis is one axis of a panel.
type Axis struct {
	// Label names the quantity and its unit, as in "Information (bits)".
	Label string
	Log   bool
	// Min and Max are a range that the axis covers at least. If they are equal the data alone decide.
	Min, Max float64
	// Names, if any, label the positions 0, 1, 2 and so on.
	Names []string
}

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Curve     Style = iota // a line with markers
	Line                   // a line alone, for theory, paths and walls
	Dashed                 // a dashed line
	Points                 // markers alone
	Dots                   // small dots, for clouds of points
	Raster                 // short upright strokes, for spikes
	Bars                   // bars from zero, side by side with those of other series
	Published              // large open stars, for the values that a paper gives
)

// Series is a set of points. A NaN leaves its point out and breaks the line.
type Series struct {
	// Name stands in the legend, unless it is empty.
	Name string
	X, Y []float64
	// Err, if not nil, is the half length of each point's error bar.
	Err   []float64
	Style Style
	// Colour, from 1, picks a colour and its marker, so that series can share
	// them. With 0 a series takes the next in turn, and a Published one is black.
	Colour int
}

// Rule is a reference line across a panel, such as the level of chance.
type Rule struct {
	// Name stands in the legend, unless it is empty.
	Name string
	// At is the line's height, or its x if it is Upright.
	At      float64
	Upright bool
}

// Map is a grid of values. NaN, for a place never visited, is drawn grey.
type Map struct {
	Title   string
	Columns int
	// Values holds the rows one after another, the bottom row first.
	Values []float64
}

// Diagram is a circuit as boxes and arrows. It is laid out from left to right along the arrows.
type Diagram struct {
	Boxes  []Box
	Arrows []Arrow
}

// Box is a layer in a diagram.
type Box struct {
	Name string
	// Lines stand under the name, such as "400 units".
	Lines []string
}

// Arrow is a projection between the boxes with these names, which may be the same.
type Arrow struct {
	From, To string
	Label    string
	// Plastic arrows are drawn in colour, and fixed ones in grey.
	Plastic bool
}
