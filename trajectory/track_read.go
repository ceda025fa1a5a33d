package trajectory

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/text"
)

// The limits of a tracking file.
const (
	maxTrackBytes = 4 << 30
	maxSamples    = 50_000_000
	latestTime    = 1e13 // seconds; holds Unix milliseconds taken for seconds
)

const formatsRead = "Ammon reads tables of time, x and y (CSV, TSV or spaces), NumPy and pynapple .npz and .npy files, " +
	"and the CSV or text exports of DeepLabCut, SLEAP, Bonsai, ezTrack, EthoVision and Motive"

// ReadTrack reads the tracking file that the options name. The format is
// recognised from the content: a plain table, a NumPy .npz or .npy file, or an
// export of DeepLabCut, SLEAP, Bonsai, ezTrack, EthoVision, Motive or pynapple.
func ReadTrack(o Options) (*Track, error) {
	o, err := o.checked()
	if err != nil {
		return nil, err
	}
	f, err := text.Open(o.File, maxTrackBytes)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	c := &cleaner{options: o, track: &Track{file: o.File, maxGap: o.MaxGap}, latest: math.Inf(-1)}
	if numpy.IsArray(f) || numpy.IsArchive(f) {
		err = c.readArrays(f)
	} else if err = checkFormat(f); err == nil {
		err = c.readTable(f)
	}
	if err != nil {
		return nil, err
	}
	return c.finish()
}

// checkFormat tells the owner of a format that is not read how to export it.
func checkFormat(f *text.File) error {
	name := f.Binary()
	start := bytes.TrimLeft(f.Start(), "\ufeff \t\r\n")
	for _, prefix := range []string{"{", "[{", "[[", "[\n", "<?xml"} {
		if name == "" && bytes.HasPrefix(start, []byte(prefix)) {
			name = "JSON or XML"
		}
	}
	advice := "Export a CSV file with the columns t, x and y"
	switch {
	case name == "":
		return nil
	case strings.Contains(name, "HDF5"):
		advice = "In DeepLabCut, run analyze_videos with save_as_csv=True; in SLEAP, choose File > Export Analysis CSV; from NWB, save the times and positions with numpy.savez(file, t=..., pos=...)"
	case strings.Contains(name, "MATLAB"):
		advice = "In MATLAB, run writetable(table(t, x, y), 'path.csv')"
	case strings.Contains(name, "workbook"):
		advice = "Save the sheet as CSV; in EthoVision, export the raw data as text"
	case strings.Contains(name, "gzip"):
		advice = "Unpack it first"
	}
	return fault.Inputf("%s is %s. %s. %s", f.Path, name, formatsRead, advice)
}

// cleaner builds a Track from the rows of any format.
type cleaner struct {
	options Options
	track   *Track
	// place names a line or an index for a message.
	place func(row int) string
	// oneAtATime makes a repeated time at another position an error, in formats
	// where it means a second animal.
	oneAtATime bool

	// held are the rows that wait for the floor's plane to be chosen.
	held []reading

	lostCodes     int     // rows dropped for trajectory.lost
	latest        float64 // the time of the last row, kept or not
	firstRepeated int
	bridged       int
	lostSince     bool // a row was lost since the last sample
}

func (c *cleaner) notef(format string, args ...any) {
	c.track.notes = append(c.track.notes, fmt.Sprintf(format, args...))
}

// add takes a row in seconds and metres, with NaN for whatever it lacks.
func (c *cleaner) add(row int, time float64, p Point, confidence float64) error {
	t := c.track
	time, p = text.Tidy(time), Point{text.Tidy(p.X), text.Tidy(p.Y)}
	last := len(t.times) - 1
	switch {
	case math.Abs(time) > latestTime:
		return fault.Inputf("%s: the time %g s is out of range; set trajectory.time_units if it is not in seconds", c.place(row), time)
	case math.Abs(p.X) > furthestCoordinate || math.Abs(p.Y) > furthestCoordinate:
		return fault.Inputf("%s: the position (%g, %g) m is out of range; check its units, and if the file's value marks lost tracking, list it in trajectory.lost", c.place(row), p.X, p.Y)
	case time < c.latest:
		return fault.Inputf("%s: time runs backwards, from %s to %s s. If the wrong column was taken for the time, name them in trajectory.columns. "+
			"Otherwise sort the rows by time, add dates to clock times that pass midnight, or put each session in a file of its own", c.place(row), decimal(c.latest), decimal(time))
	case math.IsNaN(time) || math.IsNaN(p.X) || math.IsNaN(p.Y):
		t.dropped.Missing++
		c.lostSince = true
	case confidence < c.options.MinConfidence:
		t.dropped.LowConfidence++
		c.lostSince = true
	case last >= 0 && time == t.times[last]:
		if c.oneAtATime && p != t.points[last] {
			return fault.Inputf("%s: a second animal in one frame, with no track name to tell them apart; track identities in SLEAP and export again", c.place(row))
		}
		if t.dropped.Repeated++; t.dropped.Repeated == 1 {
			c.firstRepeated = row
		}
	case last+1 == maxSamples:
		return c.tooManySamples(row)
	default:
		if last >= 0 && time-t.times[last] > t.maxGap+1e-6 {
			t.gaps = append(t.gaps, last)
		} else if last >= 0 && c.lostSince {
			c.bridged++
		}
		t.times, t.points, c.lostSince = append(t.times, time), append(t.points, p), false
	}
	if !math.IsNaN(time) {
		c.latest = time
	}
	return nil
}

func (c *cleaner) tooManySamples(row int) error {
	return fault.Inputf("%s: more than the limit of %d samples; split the recording", c.place(row), maxSamples)
}

func (c *cleaner) finish() (*Track, error) {
	t, d := c.track, c.track.dropped
	switch {
	case t.Len() == 0 && d.LowConfidence > 0:
		return nil, fault.Inputf("%s: no position reaches trajectory.min_confidence (%g); lower it, or set trajectory.point to another body part", t.file, c.options.MinConfidence)
	case t.Len() == 0 && d.Missing > 0:
		return nil, fault.Inputf("%s: every row lacks its time or its position; check that the animal was tracked", t.file)
	case t.Len() == 0:
		return nil, fault.Inputf("%s holds no positions; export it again", t.file)
	}
	if d.Missing > c.lostCodes {
		c.notef("dropped %s with a missing position or time", text.Count(d.Missing-c.lostCodes, "row"))
	}
	if len(c.options.Lost) > 0 {
		c.notef("dropped %s whose position is a value of trajectory.lost, %v", text.Count(c.lostCodes, "row"), c.options.Lost)
	}
	if d.LowConfidence > 0 {
		c.notef("dropped %s below trajectory.min_confidence (%g)", text.Count(d.LowConfidence, "row"), c.options.MinConfidence)
	}
	if d.Repeated > 0 {
		c.notef("dropped %s with a repeated timestamp, the first at %s", text.Count(d.Repeated, "row"), c.place(c.firstRepeated))
	}
	if d.Repeated >= t.Len()/2 && d.Repeated > 2 {
		c.notef("many times repeat: export them with more digits, or, if the rows are of several animals, name the column that tells them apart \"individual\"")
	}
	if c.bridged > 0 {
		c.notef("bridged %s of up to trajectory.max_gap (%g s) with straight lines", text.Count(c.bridged, "short dropout"), t.maxGap)
	}
	return t, nil
}
