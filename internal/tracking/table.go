package tracking

import (
	"fmt"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/text"
)

// absent is the index of a column that a file lacks.
const absent = -1

// table is the result of the second stage: what a file says of itself, in one
// form for every format. Columns are indices into headings.
type table struct {
	path      string
	format    string // the name shown to the user, such as "DeepLabCut"
	headings  []text.Heading
	keypoints []keypoint // every tracked point that the headings name
	metadata
	notes []string // sentences for the user

	// The rows are in lines if the file is text, and otherwise in arrays, which
	// has one entry for each heading.
	lines  *textRows
	arrays []numpy.Column
}

// metadata is what a file states, or its format implies, beside the headings and
// rows. In each field the zero value means that nothing is known.
type metadata struct {
	// inPixels is true if the format's coordinates are pixels unless a heading
	// says otherwise.
	inPixels bool
	// defaultPlane is the floor, such as "xz", in a format that has a convention
	// for which coordinate is the height.
	defaultPlane string
	// timeColumnNumber counts from 1 to the column that holds the time, in a table
	// with no headings to say so.
	timeColumnNumber int
	// repeatedTimeIsAnotherAnimal is true if the format writes a row for each
	// animal in a frame, even where it has no names for them.
	repeatedTimeIsAnotherAnimal bool
	// fps is the video's frame rate, and startFrame the frame at which tracking began.
	fps, startFrame float64
	// fpsIsTrusted is true if fps may stand in for Options.FPS.
	fpsIsTrusted bool
	// titleUnit is a unit of length other than metres that is named above the
	// table, as in "# units: cm", and titleUnitLine is the line that names it.
	titleUnit     string
	titleUnitLine int
	// period is the width and height, in metres, of the torus on which the path
	// was recorded.
	period Point
}

// textRows is the body of a text table, not yet read.
type textRows struct {
	reader *text.Table
	header text.Header
	first  []text.Row // a preview of the first rows of data
}

// readTable recognises a source's format and reads its headings and metadata.
// userColumns is Options.Columns: names that count as headings even though no
// format uses them.
func readTable(s source, userColumns []string) (t *table, err error) {
	switch s.container {
	case numpyArray:
		t, err = readArrayTable(s.file)
	case numpyArchive:
		t, err = readArchiveTable(s.file, userColumns)
	default:
		t, err = readTextTable(s.file, userColumns)
	}
	if err != nil {
		return nil, err
	}
	t.path = s.file.Path
	return t, nil
}

// column returns the first column with one of the names, or absent.
func (t *table) column(names ...string) int {
	return slices.IndexFunc(t.headings, func(h text.Heading) bool { return h.Is(names...) })
}

// quotedHeading returns a column's heading as it is shown in a message.
func (t *table) quotedHeading(column int) string { return text.Quote(t.headings[column].Text) }

// location names a row for a message. The row is a line number in a text file and
// an index in a NumPy file.
func (t *table) location(row int) string {
	if t.lines != nil {
		return fmt.Sprintf("%s:%d", t.path, row)
	}
	return fmt.Sprintf("%s, index %d", t.path, row)
}

// tooManySamples returns the error for a row that is beyond maxSamples.
func (t *table) tooManySamples(row int) error {
	return fault.Inputf("%s: more than the limit of %d samples; split the recording", t.location(row), maxSamples)
}
