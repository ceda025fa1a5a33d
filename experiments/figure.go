package experiments

import "github.com/ammon/ammon/internal/report"

// A figure is plain data. The report draws it as SVG and PNG.
type (
	// Figure is a grid of Panels, with a Name for its files, a Title and a Caption.
	Figure = report.Figure
	// Panel is one plot: Series and Rules on the axes X and Y, a heat Map, a grid of Images or a Diagram.
	Panel = report.Panel
	// Axis has a Label, and may be Log, cover Min to Max, or give Names to its positions.
	Axis = report.Axis
	// Series is the points X, Y with error bars Err, a Name for the legend and a Style.
	Series = report.Series
	// Style is how a series is drawn.
	Style = report.Style
	// Rule is a reference line At one height, or Upright.
	Rule = report.Rule
	// Map is a grid of Values in rows that are Columns long, the bottom row first. NaN is unvisited.
	Map = report.Map
	// Diagram is a circuit as Boxes and Arrows.
	Diagram = report.Diagram
	// Box is a layer in a diagram: a Name and Lines of text.
	Box = report.Box
	// Arrow is a projection From one box To another, with a Label.
	Arrow = report.Arrow
)

// The styles of a series.
const (
	Curve     = report.Curve     // a line with markers
	Line      = report.Line      // a line alone
	Dashed    = report.Dashed    // a dashed line
	Points    = report.Points    // markers alone
	Dots      = report.Dots      // small dots
	Raster    = report.Raster    // short upright strokes
	Bars      = report.Bars      // bars from zero
	Published = report.Published // large open stars, for a paper's values
)
