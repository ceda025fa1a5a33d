package trajectory

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// readTable reads any of the text formats.
func (c *cleaner) readTable(f *text.File) error {
	table, err := text.NewTable(f)
	if err != nil {
		return err
	}
	c.place = func(line int) string { return fmt.Sprintf("%s:%d", f.Path, line) }
	l, header := recognise(table, c.options)
	if l == nil {
		return fault.Inputf("%s holds no table of positions. %s. Export a CSV file with the columns t, x and y", f.Path, formatsRead)
	}
	c.oneAtATime = l.format == "SLEAP"
	rows := firstRows(table, header.Line)
	// stated returns a setting that the file repeats in every row, or 0.
	stated := func(column int) float64 {
		if len(rows) == 0 {
			return 0
		}
		v, _ := table.Number(rows[0].Cell(column)) // What is no number states nothing.
		return max(v, 0)
	}
	fps := stated(l.column("fps", "framerate"))
	if l.format == "ezTrack" && c.options.FPS == 0 {
		c.options.FPS = fps
	}
	filters := c.rowFilters(l, rows)
	if c.settle(l); l.countsFrames {
		c.noteVideo(fps, stated(text.FindColumn(l.headings, "Start_Frame")))
	}
	if len(l.unsettled) == 0 || len(filters) > 0 && len(l.markers) > 0 {
		if err := c.readRows(table, header, l, filters); err != nil {
			return err
		}
	}
	for _, filter := range filters {
		filter.settle(l)
	}
	if note := table.EncodingNote(); note != "" {
		c.notef("%s", note)
	}
	if err := l.err(f.Path); err != nil {
		return err
	}
	c.noteUnitInTitle(table.Head, header)
	return c.settlePlane(l)
}

// noteUnitInTitle warns if metres were assumed though a line above the table,
// such as "# units: cm", names another unit of length.
func (c *cleaner) noteUnitInTitle(head []text.Row, header text.Header) {
	for _, row := range head {
		if !c.track.assumed || row.Line >= header.Line && !row.Comment {
			return
		}
		words := strings.FieldsFunc(strings.ToLower(strings.Join(row.Cells, " ")), func(r rune) bool { return !unicode.IsLetter(r) })
		ofUnits := slices.Contains(words, "unit") || slices.Contains(words, "units")
		for _, word := range words {
			if unit := text.Unit(word); ofUnits && slices.Contains([]string{"cm", "mm", "px"}, unit) {
				c.notef("%s names the unit %s, but the coordinates were taken as metres; set trajectory.units", c.place(row.Line), unit)
				return
			}
		}
	}
}

// noteVideo says where the times depart from what the file states of its video:
// the frame rate, and the frame at which tracking began. 0 states nothing.
func (c *cleaner) noteVideo(fps, startFrame float64) {
	used := c.options.FPS
	if fps > 0 && fps != used {
		c.notef("trajectory.fps (%g) is used in place of the file's FPS (%g)", used, fps)
	}
	if startFrame > 0 {
		c.notef("the file's Start_Frame (%g) is not added to its frames, so time 0 may be %.6g s into the video; allow for that in any spikes on the video's clock", startFrame, startFrame/used)
	}
}

// err asks for all that is unsettled, or is nil.
func (l *layout) err(path string) error {
	switch len(l.unsettled) {
	case 0:
		return nil
	case 1:
		return fault.Inputf("%s (%s): %s", path, l.format, l.unsettled[0])
	}
	return fault.Inputf("%s (%s) needs more settings:\n  - %s", path, l.format, strings.Join(slices.Compact(l.unsettled), "\n  - "))
}

func firstRows(table *text.Table, after int) []text.Row {
	return slices.DeleteFunc(slices.Clone(table.Head), func(r text.Row) bool { return r.Line <= after || !r.Data() })
}

// rowFilter picks one animal or body part from a table that has a row for each.
type rowFilter struct {
	column          int
	key, noun, want string
	seen            []string
}

// untracked stands for an empty name.
const untracked = "untracked"

// rowFilters finds such columns, and takes the matching keys off the options.
func (c *cleaner) rowFilters(l *layout, head []text.Row) (filters []*rowFilter) {
	o := &c.options
	individual := l.column("track", "trackid", "individual", "individuals", "animal", "animalid", "subject", "subjectid", "identity", "rat", "ratid", "mouse", "mouseid")
	if id := l.column("id"); individual == absent && id != absent && len(head) > 1 &&
		slices.ContainsFunc(head[1:], func(r text.Row) bool { return r.Cell(id) == head[0].Cell(id) }) {
		individual = id // Unless it only numbers the rows.
	}
	if individual != absent && (len(o.Columns) == 0 || o.Individual != "") {
		filters = append(filters, &rowFilter{column: individual, key: "trajectory.individual", noun: "animals", want: o.Individual})
		o.Individual = ""
	}
	if part := l.column("node", "bodypart", "bodyparts", "keypoint"); part != absent && (len(o.Columns) == 0 || o.Point != "") {
		filters = append(filters, &rowFilter{column: part, key: "trajectory.point", noun: "body parts", want: o.Point})
		o.Point = ""
	}
	return filters
}

// keeps reports whether a row is of the wanted name, or, if none was given,
// whether there has been only one name so far.
func (f *rowFilter) keeps(row text.Row, lost bool) bool {
	name := row.Cell(f.column)
	if name == "" && lost {
		return f.want == "" && len(f.seen) <= 1 // A frame in which nobody was found.
	}
	if name == "" {
		name = untracked
	}
	if len(f.seen) < 1000 && !slices.Contains(f.seen, name) {
		f.seen = append(f.seen, strings.Clone(name))
	}
	return name == f.want || f.want == "" && len(f.seen) == 1
}

func (f *rowFilter) settle(l *layout) {
	switch {
	case f.want == "" && len(f.seen) > 1:
		l.ask("it has several %s: set %s to one of %s", f.noun, f.key, text.List(f.seen))
	case f.want != "" && len(f.seen) < 1000 && !slices.Contains(f.seen, f.want):
		l.askAgain(f.key, f.want, f.seen)
	}
}

func (c *cleaner) readRows(table *text.Table, header text.Header, l *layout, filters []*rowFilter) error {
	clock := text.Clock{Unit: l.timeUnit}
	needed, frame, percent := max(l.time, l.x, l.y)+1, 0, false
	for row, err := range table.Rows(header.Line) {
		if err != nil {
			return err
		}
		// With no column of times, a row of empty cells is a frame that was lost.
		if row.Comment || row.Width() == 0 && l.time != absent || header.Repeats(row) {
			continue
		}
		keep := len(l.unsettled) == 0
		for _, filter := range filters {
			keep = filter.keeps(row, text.Missing(row.Cell(l.x))) && keep
		}
		if !keep {
			continue
		}
		if row.Width() > len(l.headings) || len(row.Cells) < needed {
			return table.Errorf(row.Line, "the row has %s where the table has %d; mend or delete it", text.Count(len(row.Cells), "cell"), len(l.headings))
		}
		values := blankValues(frame)
		frame++
		for i, column := range l.used() {
			switch cell := row.Cell(column); {
			case column == absent:
			case text.Missing(cell), column == l.z && l.plane == "" && !text.IsNumber(cell): // A "z" of words is no height.
				values[i] = math.NaN()
			case i == 0:
				values[i], err = clock.Seconds(table, cell)
			default:
				values[i], err = table.Number(cell)
			}
			if err != nil {
				return table.Errorf(row.Line, "column %s: %w; mend the cell, or leave it empty where tracking was lost", text.Quote(l.headings[column].Text), err)
			}
		}
		if values[4] > 2 && !percent { // SLEAP's scores can pass 1 a little
			percent = true
			c.notef("%s: the confidence %g is not on a scale from 0 to 1, so trajectory.min_confidence may drop too few rows; rescale the column %s",
				c.place(row.Line), values[4], text.Quote(l.headings[l.confidence].Text))
		}
		if err := c.take(l, row.Line, values); err != nil {
			return err
		}
	}
	c.track.epoch = clock.Epoch
	return nil
}
