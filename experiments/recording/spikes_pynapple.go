package recording

import (
	"cmp"
	"math"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/text"
	"github.com/ammon/ammon/trajectory"
)

// readPynapple reads what pynapple's save method writes. All classes have times t
// in seconds, and their time support in start and end. A TsGroup has each spike's
// unit in index, a Tsd made by TsGroup.to_tsd has it in d, and a Ts is one unit.
func (s *spikeFile) readPynapple(archive *numpy.Archive, class string) error {
	path := s.options.File
	var names []string
	switch {
	case len(s.options.Columns) > 0 && class != "Tsd":
		return fault.Keyf("spikes.columns", "%s is from pynapple, whose columns are known; remove the key", path)
	case class == "TsGroup" && archive.Has("d"):
		names = []string{"index", "t", "d"}
	case class == "TsGroup":
		names = []string{"index", "t"}
	case class == "Tsd":
		names = []string{"d", "t"}
	case class == "Ts":
		names = []string{"t", "t"} // The first is replaced below.
	default:
		return fault.Inputf("%s holds a pynapple %s. Traces and binned counts are not spikes: save the TsGroup of spike times", path, class)
	}
	columns, err := readVectors(path, archive, names...)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(columns[2:], func(c numpy.Column) bool { return c.Len != columns[1].Len }) {
		return fault.Inputf(`%s: "d" and "t" differ in length; save it again from pynapple`, path)
	}
	if err := s.readSupport(archive); err != nil {
		return err
	}
	var keys []string
	switch class {
	case "Ts":
		names[0], columns[0] = "unit", numpy.Zeros(columns[1].Len)
	case "Tsd":
		s.notef(`took the values "d" of the pynapple Tsd as the spikes' units, as TsGroup.to_tsd writes them`)
	case "TsGroup":
		if keys, err = s.readMetadata(archive, columns[0]); err != nil {
			return err
		}
	}
	names[1], s.sorted = "t (s)", class != "Tsd"
	if err := s.addColumns(text.Row{Cells: names}.Headings(), columns, 0, 1); err != nil {
		return err
	}
	fired := map[string]bool{}
	for _, tr := range s.trains {
		fired[tr.cells[s.unit]] = true
	}
	s.noteSilent(slices.DeleteFunc(keys, func(key string) bool { return fired[key] }))
	return nil
}

func (s *spikeFile) readSupport(archive *numpy.Archive) error {
	edges, err := readVectors(s.options.File, archive, "start", "end")
	if err != nil {
		return err
	}
	if edges[0].Len != edges[1].Len || edges[0].Len > maxIntervals {
		return fault.Inputf(`%s: its time support has %d starts and %d ends, and needs as many of each, at most %d; save it again from pynapple`, s.options.File, edges[0].Len, edges[1].Len, maxIntervals)
	}
	reached := math.Inf(-1)
	for i := range edges[0].Len {
		interval := trajectory.Stretch{Start: edges[0].Number(i), End: edges[1].Number(i)}
		if err := damageIn(edges); err != nil {
			return fault.Inputf("%s, time support: %w", s.options.File, err)
		}
		switch {
		case !(reached <= interval.Start && interval.Start <= interval.End):
			return fault.Inputf("%s: interval %d of its time support, from %g to %g s, is out of order; save it again from pynapple", s.options.File, i+1, interval.Start, interval.End)
		case i > 0 && interval.Start == reached:
			s.support[len(s.support)-1].End = interval.End
		default:
			s.support = append(s.support, interval)
		}
		reached = interval.End
	}
	return nil
}

// readMetadata returns the names of a TsGroup's units, and takes as properties
// the arrays with a value for each, which is how pynapple once saved metadata.
// Later versions pickle it.
func (s *spikeFile) readMetadata(archive *numpy.Archive, index numpy.Column) (keys []string, err error) {
	if keys, err = s.groupKeys(archive, index); err != nil {
		return nil, err
	}
	var unread []string
	for _, name := range archive.Names {
		if slices.Contains([]string{"t", "index", "d", "keys", "start", "end", "type", "rate"}, name) {
			continue
		}
		shape, readable, err := archive.Describe(name)
		if err != nil {
			return nil, err
		}
		if !readable || numpy.VectorLength(shape) != len(keys) {
			unread = append(unread, name)
			continue
		}
		values, err := readVectors(s.options.File, archive, name)
		if err != nil {
			return nil, err
		}
		p := property{name, map[string]string{}}
		for i, key := range keys {
			p.values[key] = values[0].Text(i)
		}
		if err := values[0].Err(); err != nil {
			return nil, fault.Inputf("%s, array %s: %w", s.options.File, text.Quote(name), err)
		}
		s.properties = append(s.properties, p)
	}
	if unread != nil {
		s.notef("did not read %s, since Python objects are never unpickled and other metadata need a value for each unit; "+
			"if labels or groups are there, choose the units in pynapple before saving, or by name with spikes.units", text.List(unread))
	}
	return keys, nil
}

// groupKeys returns the names of a TsGroup's units in the order of its metadata:
// those in keys, or in files that lack it, those that fired, in rising order.
func (s *spikeFile) groupKeys(archive *numpy.Archive, index numpy.Column) ([]string, error) {
	if archive.Has("keys") {
		listed, err := readVectors(s.options.File, archive, "keys")
		if err != nil {
			return nil, err
		}
		index = listed[0]
	}
	var keys []string
	var key []byte
	seen := map[string]bool{}
	for i := 0; i < index.Len && len(keys) <= maxUnits; i++ {
		if key = index.AppendText(key[:0], i); !seen[string(key)] {
			seen[string(key)], keys = true, append(keys, string(key))
		}
	}
	if err := index.Err(); err != nil {
		return nil, fault.Inputf("%s, names of the units: %w", s.options.File, err)
	}
	if !archive.Has("keys") {
		slices.SortFunc(keys, func(a, b string) int { return cmp.Or(cmp.Compare(numberOf(a), numberOf(b)), cmp.Compare(a, b)) })
	}
	return keys, nil
}
