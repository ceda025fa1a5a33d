package tracking

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/text"
)

// pynappleTable reads a pynapple Tsd or TsdFrame. Its arrays are the times "t" in
// seconds, the data "d" and, in a TsdFrame, the names of d's "columns".
func pynappleTable(path string, archive *numpy.Archive, class string, userColumns []string) (*table, error) {
	if class != "Tsd" && class != "TsdFrame" {
		return nil, fault.Inputf("%s holds a pynapple %s, not positions; save a TsdFrame with the columns x and y", path, class)
	}
	times, err := archive.ReadStored("t", maxSamples)
	if err != nil {
		return nil, err
	}
	data, err := archive.ReadStored("d", 3*maxSamples)
	if err != nil {
		return nil, err
	}
	time, coordinates := numericColumns(times), numericColumns(data)
	n := len(coordinates)
	if len(time) != 1 || n == 0 {
		return nil, fault.Inputf(`%s: "t" has the shape %v and "d" %v; save a time and a row of numbers for each sample`, path, times.Shape, data.Shape)
	}
	headings, pickled, err := pynappleHeadings(archive, n)
	if err != nil {
		return nil, err
	}
	t := &table{format: "pynapple", arrays: append(time, coordinates...)}
	numbered := text.Numbered(n + 1)[1:] // The time is column 1.
	switch {
	case headings != nil:
	case pickled && n > 2 && len(userColumns) == 0:
		return nil, fault.Inputf(`%s: the names of its %d columns are pickled, and Python objects are never unpickled; number the time (1), x and y in trajectory.columns, as in ["1","2","3"]`, path, n)
	case pickled && n > 2, n > len(axisNames):
		headings = numbered
	default:
		headings = axisHeadings(text.ParseHeading("d"), n)
	}
	if pickled && n == 2 && len(userColumns) == 0 {
		t.notes = append(t.notes, `the names of the two columns are pickled and were not read, so they are taken as x and y; trajectory.columns=["1","3","2"] swaps them`)
	}
	t.headings = append([]text.Heading{text.ParseHeading("t (s)")}, headings...)
	t.keypoints = findPlanarOrLinearKeypoints(t.headings)
	return t, nil
}

// pynappleHeadings reads the names of the data's n columns. It returns none if they
// were not saved, are only pynapple's default numbers, or are pickled, as even plain
// names are under pandas 3.
func pynappleHeadings(archive *numpy.Archive, n int) (headings []text.Heading, pickled bool, err error) {
	if !archive.Has("columns") {
		return nil, false, nil
	}
	_, readable, err := archive.Describe("columns")
	if err != nil {
		return nil, false, err
	}
	if !readable {
		return nil, true, nil
	}
	stored, err := archive.ReadStored("columns", n)
	if err != nil {
		return nil, false, err
	}
	if names, ok := stored.Vector(); ok && names.Len == n && names.Text(0) != "0" {
		for i := range n {
			headings = append(headings, text.ParseHeading(names.Text(i)))
		}
	}
	return headings, false, nil
}
