package recording

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// tableRow is a row of a text table.
type tableRow struct {
	text.Row
	table *text.Table
}

func (r *tableRow) appendCell(dst []byte, column int) []byte {
	return append(dst, text.WholeName(r.Cell(column))...)
}

func (r *tableRow) number(column int) float64 {
	if v, err := r.table.Number(r.Cell(column)); err == nil {
		return v
	}
	return math.NaN()
}

func (s *spikeFile) readTable(f *text.File, epoch time.Time) error {
	table, err := text.NewTable(f)
	if err != nil {
		return err
	}
	header, u, t, err := s.findHeader(table)
	if err != nil {
		return err
	}
	if err := s.setColumns(header.Headings, u, t); err != nil {
		return err
	}
	if s.roles[0] == unusedRole && numbersRows(table, header) {
		s.roles[0] = ignoredRole
	}
	if err := checkLines(f, s.checkRoom); err != nil {
		return err
	}
	clock := text.Clock{Epoch: epoch}
	if clock.Unit, err = s.timeUnit(header.Headings[t]); err != nil {
		return err
	}
	marked, current := false, &tableRow{table: table}
	for row, err := range table.Rows(header.Line) {
		if err != nil {
			return err
		}
		if row.Marker != "" && u == 0 && row.Width() <= len(header.Headings) && text.IsValue(row.Cell(t)) {
			if row.Cells[0] = row.Marker + row.Cells[0]; !marked {
				s.notef("%s:%d was read as a spike of the unit %s; put a space after the %s if it is a comment", f.Path, row.Line, text.Quote(row.Cells[0]), row.Marker)
			}
			marked = true
		} else if !row.Data() || header.Repeats(row) {
			continue
		}
		if row.Width() > len(header.Headings) {
			return table.Errorf(row.Line, "the row has %d cells where the table has %d; mend it, and quote any name that holds the delimiter", row.Width(), len(header.Headings))
		}
		at, err := clock.Seconds(table, row.Cell(t))
		if current.Row = row; err == nil {
			err = s.add(current, at)
		}
		if err != nil {
			return table.Errorf(row.Line, "%w", err)
		}
	}
	if note := table.EncodingNote(); note != "" {
		s.notes = append(s.notes, note)
	}
	// Spreadsheets and numpy.savetxt round long numbers, and write an exponent.
	s.noteRoundedNames(func(name string) bool { return strings.Contains(name, "+") && math.Abs(numberOf(name)) >= 1e15 })
	return nil
}

// numbersRows reports whether the first column is the row number that pandas and
// R write: it has no name, and no value repeats in the leading rows.
func numbersRows(table *text.Table, header text.Header) bool {
	seen := map[string]bool{}
	for _, row := range table.Head {
		if row.Line > header.Line && row.Data() {
			if seen[row.Cell(0)] || !text.IsNumber(row.Cell(0)) {
				return false
			}
			seen[row.Cell(0)] = true
		}
	}
	return header.Headings[0].Text == ""
}

// findHeader returns the header, with the columns of the unit and the time. The
// columns of a table that has none are numbered.
func (s *spikeFile) findHeader(table *text.Table) (header text.Header, unit, t int, err error) {
	o := s.options
	// A title could pass for the header where spikes.columns only gives numbers.
	byNumber := len(o.Columns) > 0 && !slices.ContainsFunc(o.Columns, func(name string) bool { return !text.IsNumber(name) })
	header, named := table.FindHeader(func(headings []text.Heading) bool {
		unit, t = o.findColumns(headings)
		if byNumber {
			unit, t = spikeColumns(headings)
		}
		return unit >= 0 && t >= 0
	})
	if named {
		if unit, t = o.findColumns(header.Headings); unit < 0 || t < 0 {
			err = o.errNoColumns(o.File, header.Headings)
		}
		return header, unit, t, err
	}
	rows := slices.DeleteFunc(slices.Clone(table.Head), func(r text.Row) bool { return !r.Data() })
	first := slices.IndexFunc(rows, func(r text.Row) bool { return r.Width() > 1 && slices.ContainsFunc(r.Cells, text.IsValue) })
	if first < 0 {
		return header, 0, 0, fault.Inputf("%s holds no table of spikes; %s", o.File, spikeForm)
	}
	header = text.Header{Headings: text.Numbered(rows[first].Width()), Line: rows[first].Line - 1}
	if named = first > 0 && rows[first-1].Width() >= rows[first].Width(); named {
		header = text.Header{Headings: rows[first-1].Headings(), Line: rows[first-1].Line}
	}
	switch unit, t = o.findColumns(header.Headings); {
	case unit >= 0 && t >= 0 && len(o.Columns) > 0:
	case named || len(o.Columns) > 0:
		err = o.errNoColumns(fmt.Sprintf("%s:%d", o.File, max(header.Line, 1)), header.Headings)
	default:
		unit, t, err = s.impliedOrder(table, rows[first:])
	}
	return header, unit, t, err
}

// impliedOrder finds the columns of a table that has no header. They are unit
// and t, unless only the first can be the time.
func (s *spikeFile) impliedOrder(table *text.Table, rows []text.Row) (unit, t int, err error) {
	if rows[0].Width() != 2 {
		return 0, 0, table.Errorf(rows[0].Line, "the table has %d columns and no header; %s, or number the unit's and the time's columns in spikes.columns", rows[0].Width(), spikeForm)
	}
	const words, wholeNumbers, times = 0, 1, 2
	kindOf := func(column int) int {
		if !text.IsValue(rows[0].Cell(column)) {
			return words
		}
		for _, row := range rows {
			if v, err := table.Number(row.Cell(column)); err == nil && v != math.Trunc(v) || text.IsClockTime(row.Cell(column)) {
				return times
			}
		}
		return wholeNumbers
	}
	left, right := kindOf(0), kindOf(1)
	switch {
	case left == times && right == times:
		return 0, 0, table.Errorf(rows[0].Line, "either column may be the time, and traces are not spikes; %s, or give the column order in spikes.columns", spikeForm)
	case left > right:
		return 1, 0, nil
	}
	s.assumedOrder = left == right
	return 0, 1, nil
}
