package recording

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// checkUnitColumn refuses a column of units that is really the time or a trace,
// unless the user or the format says what it is.
func (s *spikeFile) checkUnitColumn() error {
	if len(s.options.Columns) > 0 || s.sorted {
		return nil
	}
	const manyValues, fewRowsEach = 20, 3
	var numbers, fractions, zeroRows int
	lowest := math.Inf(1)
	for _, tr := range s.trains {
		name := tr.cells[s.unit]
		if v := numberOf(strings.Replace(name, ",", ".", 1)); !math.IsNaN(v) {
			if numbers, lowest = numbers+1, min(lowest, v); v != math.Trunc(v) {
				fractions++
			}
		}
		if name == "0" {
			zeroRows += len(tr.times)
		}
	}
	if 2*numbers <= len(s.trains) {
		return nil
	}
	fractional := 2*fractions > len(s.trains)
	frames := len(s.trains) > 1 && s.count < 0 && s.isOneRowPerFrame()
	// A model too may fire once a frame, but it numbers its units from 0 or 1.
	levels := len(s.trains) >= manyValues && (lowest > 1 || lowest < -1)
	switch {
	case fractional && len(s.trains) > 2 && s.rows < fewRowsEach*len(s.trains),
		frames && (fractional || levels || 2*zeroRows > s.rows):
		return fault.Inputf("%s: the column %s has %s in %s, and looks like a trace of fluorescence or counts, not the names of units. Traces are not spikes: %s. If it does name units, say so in spikes.columns",
			s.options.File, s.quoted(s.unit), text.Count(len(s.trains), "value"), text.Count(s.rows, "row"), spikeForm)
	case s.assumedOrder && s.hasFewerTimesThan(len(s.trains)):
		return fault.Inputf(`%s has no header, and its column order is in doubt: read as unit and time, it has %s but fewer different times. Set spikes.columns=[2,1] if the time comes first, or [1,2] if the unit does`,
			s.options.File, text.Count(len(s.trains), "unit"))
	case frames && s.time < s.unit: // As a trace is laid out.
		s.notef("the rows are evenly spaced in time, as frames are; each was read as a spike of the unit in %s, which is wrong if that column is a trace", s.quoted(s.unit))
	}
	return nil
}

// hasFewerTimesThan reports whether all trains together have fewer than n different times.
func (s *spikeFile) hasFewerTimesThan(n int) bool {
	seen := map[float64]bool{}
	for _, tr := range s.trains {
		for _, t := range tr.times {
			if seen[t] = true; len(seen) >= n {
				return false
			}
		}
	}
	return true
}

// isOneRowPerFrame reports whether the earliest rows of all trains together are
// evenly spaced in time.
func (s *spikeFile) isOneRowPerFrame() bool {
	const sample = 200
	var earliest []float64
	for _, tr := range s.trains {
		if earliest = append(earliest, tr.times[:min(len(tr.times), sample)]...); len(earliest) > 10*sample {
			slices.Sort(earliest)
			earliest = earliest[:sample]
		}
	}
	slices.Sort(earliest)
	return evenlySpaced(earliest[:min(len(earliest), sample)])
}

// evenlySpaced reports whether sorted times follow one another as frames do,
// allowing for jitter and some that were dropped: the middle half of the intervals
// are within 15% of the median, and frames that long would fill 70% of the span.
func evenlySpaced(times []float64) bool {
	const fewest, sample = 10, 1000
	if len(times) < fewest {
		return false
	}
	intervals := make([]float64, min(len(times)-1, sample))
	for i := range intervals {
		intervals[i] = times[i+1] - times[i]
	}
	slices.Sort(intervals)
	n := len(intervals)
	usual, span := intervals[n/2], times[len(times)-1]-times[0]
	return intervals[n/4] > 0.85*usual && intervals[n-1-n/4] < 1.15*usual && usual*float64(len(times)) > 0.7*span
}

// hasRowPerFrame reports whether most rows are of units that have a row at every
// frame: at evenly spaced times, or at the very times of the unit before.
func (s *spikeFile) hasRowPerFrame() bool {
	rows := 0
	for i, tr := range s.trains {
		neighbour := s.trains[(i+1)%len(s.trains)]
		if evenlySpaced(tr.times) || neighbour != tr && len(tr.times) > 2 && slices.Equal(tr.times, neighbour.times) {
			rows += len(tr.times)
		}
	}
	return 4*rows > 3*s.rows
}

// checkUnusedColumns names the columns that were not used though they differ
// within a unit, since they may split it or weigh its rows. Beside a row for
// every frame, such a column is the signal itself, and the file is refused.
func (s *spikeFile) checkUnusedColumns() error {
	var names []string
	for _, column := range slices.Sorted(slices.Values(s.varying)) {
		names = append(names, cmp.Or(s.headings[column].Text, strconv.Itoa(column+1)))
	}
	switch {
	case names == nil:
	case s.count < 0 && s.hasRowPerFrame():
		return fault.Inputf("%s has a row for each unit at every frame, with values in %s. Traces are not spikes: %s. "+
			"If a column counts the spikes in each frame, name it in spikes.count_column; if each row is one spike, list the columns in spikes.ignore_columns",
			s.options.File, text.List(names), spikeForm)
	default:
		s.notef("did not use %s, whose values differ between rows of one unit; name a column in spikes.group_columns if it tells cells apart, "+
			"in spikes.count_column if it counts spikes, in spikes.label_column if it labels them, and otherwise in spikes.ignore_columns", text.List(names))
	}
	return nil
}

// noteRoundedNames warns if any unit's name was rounded before it was saved.
func (s *spikeFile) noteRoundedNames(rounded func(name string) bool) {
	if i := slices.IndexFunc(s.trains, func(tr *train) bool { return rounded(tr.cells[s.unit]) }); i >= 0 {
		s.notef("the unit %s was saved as a float that cannot hold all its digits, so several units may have become one; save the names as integers or text", text.Quote(s.trains[i].cells[s.unit]))
	}
}
