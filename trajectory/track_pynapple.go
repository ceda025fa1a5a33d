package trajectory

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/text"
)

// pynappleLayout reads a Tsd or TsdFrame: times t in seconds, data d, and for a
// frame the names of d's columns.
func (c *cleaner) pynappleLayout(path string, archive *numpy.Archive, class string) (*layout, []numpy.Column, error) {
	if class != "Tsd" && class != "TsdFrame" {
		return nil, nil, fault.Inputf("%s holds a pynapple %s, not positions; save a TsdFrame with the columns x and y", path, class)
	}
	times, err := archive.ReadStored("t", maxSamples)
	if err != nil {
		return nil, nil, err
	}
	data, err := archive.ReadStored("d", 3*maxSamples)
	if err != nil {
		return nil, nil, err
	}
	time, coordinates := numbersAmong(times.Columns()), numbersAmong(data.Columns())
	if len(time) != 1 || len(coordinates) == 0 {
		return nil, nil, fault.Inputf(`%s: "t" has the shape %v and "d" %v; save a time and a row of numbers for each sample`, path, times.Shape, data.Shape)
	}
	headings, err := c.frameHeadings(archive, len(coordinates))
	if err != nil {
		return nil, nil, err
	}
	l := &layout{format: "pynapple", headings: append([]text.Heading{text.ParseHeading("t (s)")}, headings...)}
	l.markers = pairsOrLinear(l.headings)
	return l, append(time, coordinates...), nil
}

// frameHeadings names the n columns of pynapple's data. Up to three that have
// only pynapple's default numbers are x, y and z.
func (c *cleaner) frameHeadings(archive *numpy.Archive, n int) ([]text.Heading, error) {
	numbered := text.Numbered(n + 1)[1:] // The time is column 1.
	unnamed := numbered
	if n <= len(axisNames) {
		unnamed = axisHeadings(text.ParseHeading("d"), n)
	}
	if !archive.Has("columns") {
		return unnamed, nil
	}
	switch _, readable, err := archive.Describe("columns"); {
	case err != nil:
		return nil, err
	case readable:
	case len(c.options.Columns) > 0 && n > 2:
		return numbered, nil
	case n > 2:
		return nil, fault.Inputf(`%s: the names of its %d columns are pickled, and Python objects are never unpickled; number the time (1), x and y in trajectory.columns, as in ["1","2","3"]`, c.track.file, n)
	default: // With pandas 3, pynapple pickles even plain names.
		if n == 2 && len(c.options.Columns) == 0 {
			c.notef(`the names of the two columns are pickled and were not read, so they are taken as x and y; trajectory.columns=["1","3","2"] swaps them`)
		}
		return unnamed, nil
	}
	stored, err := archive.ReadStored("columns", n)
	if err != nil {
		return nil, err
	}
	names, ok := stored.Vector()
	if !ok || names.Len != n || names.Text(0) == "0" {
		return unnamed, nil
	}
	headings := make([]text.Heading, n)
	for i := range headings {
		headings[i] = text.ParseHeading(names.Text(i))
	}
	return headings, nil
}
