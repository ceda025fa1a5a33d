package tracking

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// The places of a row's quantities in rawRow.values. The coordinates are in the
// order of axisNames.
const (
	timeValue = iota
	xValue
	yValue
	zValue
	confidenceValue
	valuesPerRow
)

// rawRow is a row's values in the chosen columns, with NaN for any that is missing.
// The time is in seconds or frames, and the coordinates are in the file's units.
// From here on, text and NumPy files are treated alike.
type rawRow struct {
	number int // a line or an index, for table.location
	values [valuesPerRow]float64
}

// newRawRow returns a row with the values that stand for absent columns: its frame
// for the time, 0 for the y of a linear track, and NaN for z and the confidence.
func newRawRow(number, frame int) rawRow {
	return rawRow{number, [valuesPerRow]float64{float64(frame), math.NaN(), 0, math.NaN(), math.NaN()}}
}

// indices returns the table's column for each of a rawRow's values. Any but that of
// x may be absent.
func (c *columns) indices() [valuesPerRow]int {
	return [valuesPerRow]int{c.time, c.x, c.y, c.z, c.confidence}
}

// rowReader streams the values of the chosen columns from a table.
type rowReader struct {
	table   *table
	columns *columns

	// These are complete once every row has been read.
	epoch time.Time // the moment that is time 0, if the times are dates
	notes []string  // sentences for the user
}

// all yields each row of the chosen animal and body part. It can be ranged over
// once. An error, such as that of unanswered questions, is the last thing yielded.
func (r *rowReader) all(yield func(rawRow, error) bool) {
	read := r.readArrays
	if r.table.lines != nil {
		read = r.readText
	}
	err := read(func(row rawRow) bool {
		if frame := row.values[timeValue]; r.columns.framesAreGuessed && frame != math.Trunc(frame) && !math.IsNaN(frame) {
			yield(rawRow{}, fault.Inputf("%s: %g is no frame number; remove trajectory.fps if the column holds times", r.table.location(row.number), frame))
			return false
		}
		return yield(row, nil)
	})
	if err != nil {
		yield(rawRow{}, err)
	}
}

// readArrays yields the rows of a NumPy file, and returns nil if yield stops it.
func (r *rowReader) readArrays(yield func(rawRow) bool) error {
	t, c := r.table, r.columns
	if err := c.questions.err(t); err != nil {
		return err
	}
	indices, length := c.indices(), t.arrays[c.x].Len
	for _, column := range indices {
		if column != absent && t.arrays[column].Len != length {
			return fault.Inputf("%s: %s has %d values but %s has %d; save one of each for every sample", t.path,
				t.quotedHeading(column), t.arrays[column].Len, t.quotedHeading(c.x), length)
		}
	}
	for index := range length {
		row := newRawRow(index, index)
		for i, column := range indices {
			if column != absent {
				row.values[i] = t.arrays[column].Number(index)
			}
		}
		row.values[timeValue] = text.Seconds(row.values[timeValue], c.timeUnit)
		// An infinite value would spoil the standard deviations that choose the floor.
		// Where the floor is known, it is refused later as out of range.
		if c.plane == "" && slices.ContainsFunc(row.values[xValue:zValue+1], func(v float64) bool { return math.IsInf(v, 0) }) {
			return fault.Inputf("%s: the position is infinite; write NaN where tracking was lost", t.location(index))
		}
		if !yield(row) {
			break
		}
	}
	return nil
}

// readText yields the rows of a text file, and returns nil if yield stops it. While
// there are questions it yields none, but still reads a table in long format to the
// end, so that the same message can list its animals and body parts.
func (r *rowReader) readText(yield func(rawRow) bool) error {
	t, c := r.table, r.columns
	matchers := make([]nameMatcher, len(c.filters))
	for i, filter := range c.filters {
		matchers[i].rowFilter = filter
	}
	if len(c.questions) > 0 && (len(matchers) == 0 || !c.found) {
		return allQuestions(c, matchers).err(t)
	}
	clock := text.Clock{Unit: c.timeUnit}
	frame, notedConfidence := 0, false
	for line, err := range t.lines.reader.Rows(t.lines.header.Line) {
		if err != nil {
			return err
		}
		// With no column of times, a row of empty cells is a frame that was lost.
		if line.Comment || line.Width() == 0 && c.time != absent || t.lines.header.Repeats(line) {
			continue
		}
		keep := len(c.questions) == 0
		for i := range matchers {
			keep = matchers[i].matches(line, text.Missing(line.Cell(c.x))) && keep
		}
		if !keep {
			continue
		}
		row := newRawRow(line.Line, frame)
		frame++
		if err := r.parseCells(&row, line, &clock); err != nil {
			return err
		}
		// The threshold is 2 because SLEAP's scores can pass 1 a little.
		if confidence := row.values[confidenceValue]; confidence > 2 && !notedConfidence {
			notedConfidence = true
			r.notes = append(r.notes, fmt.Sprintf("%s: the confidence %g is not on a scale from 0 to 1, so trajectory.min_confidence may drop too few rows; rescale the column %s",
				t.location(line.Line), confidence, t.quotedHeading(c.confidence)))
		}
		if !yield(row) {
			return nil
		}
	}
	r.epoch = clock.Epoch
	if note := t.lines.reader.EncodingNote(); note != "" {
		r.notes = append(r.notes, note)
	}
	if c.metresAssumed && t.titleUnit != "" {
		r.notes = append(r.notes, fmt.Sprintf("%s names the unit %s, but the coordinates were taken as metres; set trajectory.units", t.location(t.titleUnitLine), t.titleUnit))
	}
	return allQuestions(c, matchers).err(t)
}

// parseCells fills a row from the chosen cells of a line of text.
func (r *rowReader) parseCells(row *rawRow, line text.Row, clock *text.Clock) (err error) {
	t, c, reader := r.table, r.columns, r.table.lines.reader
	if line.Width() > len(t.headings) || len(line.Cells) <= max(c.time, c.x, c.y) {
		return reader.Errorf(line.Line, "the row has %s where the table has %d; mend or delete it", text.Count(len(line.Cells), "cell"), len(t.headings))
	}
	for i, column := range c.indices() {
		if column == absent {
			continue
		}
		switch cell := line.Cell(column); {
		case text.Missing(cell):
			row.values[i] = math.NaN()
		case column == c.z && c.plane == "" && !text.IsNumber(cell): // A column "z" of words is no height.
			row.values[i] = math.NaN()
		case i == timeValue:
			row.values[i], err = clock.Seconds(reader, cell)
		default:
			row.values[i], err = reader.Number(cell)
		}
		if err != nil {
			return reader.Errorf(line.Line, "column %s: %w; mend the cell, or leave it empty where tracking was lost", t.quotedHeading(column), err)
		}
	}
	return nil
}

// allQuestions joins the questions about the headings to those about the names that
// were met in the rows.
func allQuestions(c *columns, matchers []nameMatcher) questions {
	all := slices.Clone(c.questions)
	for i := range matchers {
		all = append(all, matchers[i].questions()...)
	}
	return all
}
