package tracking

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

const (
	// maxSeconds is the largest time. It admits Unix milliseconds that were taken
	// for seconds, so that a note on the gaps can point out the mistake.
	maxSeconds = 1e13
	// maxMetres is the largest coordinate, the same as an arena may have.
	maxMetres = 1e7
	// ShortestJump is the distance in metres beyond which a step from one sample to
	// the next may be a tracking error.
	ShortestJump = 0.25
)

// Point is a pair of values for the floor's two axes.
type Point struct{ X, Y float64 }

// Samples is the result of the last stage: at least one finite position, at
// strictly rising times.
type Samples struct {
	Times     []float64 // seconds
	Positions []Point   // metres
	// Gaps lists the indices of the samples that are followed by a gap longer than
	// Options.MaxGap.
	Gaps    []int
	Dropped Dropped
	// Notes are sentences for the user: what was dropped, assumed or looks wrong.
	Notes []string

	Format        string    // the name shown to the user, such as "DeepLabCut"
	Epoch         time.Time // the moment that is time 0 if the file gave dates, and else zero
	Linear        bool      // the file has one coordinate, and every Y is 0
	UnitsPerMetre Point     // how many of the file's units of length make a metre
	MetresAssumed bool      // neither the file nor the user stated a unit of length
	// Period is the width and height, in metres, of the torus on which the file says
	// that the path was recorded. It is zero if the file says no such thing.
	Period Point
}

// Dropped counts the rows that gave no sample.
type Dropped struct {
	Missing       int // with no position or no time, or with a value of Options.Lost
	LowConfidence int // below Options.MinConfidence
	Repeated      int // with the time of the sample before
}

// sampleCollector builds Samples a row at a time.
type sampleCollector struct {
	Samples
	table   *table
	options Options

	latestTime       float64 // of the last row that had one, whether it was kept or not
	inDropout        bool    // the animal has been lost since the last sample
	bridgedDropouts  int     // the dropouts that were no longer than Options.MaxGap
	lostValueRows    int     // the part of Dropped.Missing that is due to Options.Lost
	firstRepeatedRow int
}

// collectSamples converts the rows to seconds and metres on the floor, drops those in
// which the animal was lost, and finds the gaps that this leaves.
func collectSamples(t *table, c *columns, f floor, o Options) (*Samples, error) {
	first, second := planeAxes(f.plane)
	s := &sampleCollector{table: t, options: o, latestTime: math.Inf(-1), Samples: Samples{
		Format: t.format, Period: t.period, Linear: c.y == absent, MetresAssumed: c.metresAssumed,
		UnitsPerMetre: Point{c.unitsPerMetre[first], c.unitsPerMetre[second]},
	}}
	if c.found && t.arrays != nil { // Arrays know their length in advance.
		rows := min(t.arrays[c.x].Len, maxSamples)
		s.Times, s.Positions = make([]float64, 0, rows), make([]Point, 0, rows)
	}
	for row, err := range f.rows {
		if err != nil {
			return nil, err
		}
		inFileUnits := Point{row.values[xValue+first], row.values[xValue+second]}
		position := Point{inFileUnits.X / s.UnitsPerMetre.X, inFileUnits.Y / s.UnitsPerMetre.Y}
		if len(o.Lost) > 0 && s.marksLostAnimal(inFileUnits, position) {
			position.X = math.NaN()
			s.lostValueRows++
		}
		if err := s.add(row.number, row.values[timeValue]/c.ticksPerSecond, position, row.values[confidenceValue]); err != nil {
			return nil, err
		}
	}
	if len(s.Times) == 0 {
		return nil, s.noSamplesError()
	}
	s.Notes = s.droppedRowNotes()
	samples := s.Samples // A copy, so that the result does not keep the table's arrays alive.
	return &samples, nil
}

// marksLostAnimal reports whether a position, given in both the file's units and
// metres, is what the tracker writes where it loses the animal. A true position may
// have such a value in one of its two coordinates, as along a wall if the value is 0.
// That case is told apart by being near the sample before.
func (s *sampleCollector) marksLostAnimal(inFileUnits, position Point) bool {
	lostX := isLostValue(inFileUnits.X, s.options.Lost)
	if s.Linear {
		return lostX
	}
	lostY := isLostValue(inFileUnits.Y, s.options.Lost)
	if lostX == lostY || len(s.Positions) == 0 {
		return lostX && lostY
	}
	previous := s.Positions[len(s.Positions)-1]
	return exact.Hypot(position.X-previous.X, position.Y-previous.Y) > ShortestJump
}

// add keeps a row as a sample, or counts why it was dropped. The row is in seconds and
// metres, with NaN for whatever it lacks.
func (s *sampleCollector) add(row int, seconds float64, p Point, confidence float64) error {
	seconds, p = text.Tidy(seconds), Point{text.Tidy(p.X), text.Tidy(p.Y)}
	last := len(s.Times) - 1
	switch {
	case math.Abs(seconds) > maxSeconds:
		return fault.Inputf("%s: the time %g s is out of range; set trajectory.time_units if it is not in seconds", s.table.location(row), seconds)
	case math.Abs(p.X) > maxMetres || math.Abs(p.Y) > maxMetres:
		return fault.Inputf("%s: the position (%g, %g) m is out of range; check its units, and if the file's value marks lost tracking, list it in trajectory.lost", s.table.location(row), p.X, p.Y)
	case seconds < s.latestTime:
		return fault.Inputf("%s: time runs backwards, from %s to %s s. If the wrong column was taken for the time, name them in trajectory.columns. "+
			"Otherwise sort the rows by time, add dates to clock times that pass midnight, or put each session in a file of its own",
			s.table.location(row), strconv.FormatFloat(s.latestTime, 'f', -1, 64), strconv.FormatFloat(seconds, 'f', -1, 64))
	case math.IsNaN(seconds) || math.IsNaN(p.X) || math.IsNaN(p.Y):
		s.Dropped.Missing++
		s.inDropout = true
	case confidence < s.options.MinConfidence:
		s.Dropped.LowConfidence++
		s.inDropout = true
	case last >= 0 && seconds == s.Times[last]:
		if s.table.repeatedTimeIsAnotherAnimal && p != s.Positions[last] {
			return fault.Inputf("%s: a second animal in one frame, with no track name to tell them apart; track identities in SLEAP and export again", s.table.location(row))
		}
		if s.Dropped.Repeated++; s.Dropped.Repeated == 1 {
			s.firstRepeatedRow = row
		}
	case len(s.Times) == maxSamples:
		return s.table.tooManySamples(row)
	default:
		const rounding = 1e-6 // seconds by which a gap of exactly MaxGap may seem longer
		if last >= 0 && seconds-s.Times[last] > s.options.MaxGap+rounding {
			s.Gaps = append(s.Gaps, last)
		} else if last >= 0 && s.inDropout {
			s.bridgedDropouts++
		}
		s.Times, s.Positions, s.inDropout = append(s.Times, seconds), append(s.Positions, p), false
	}
	if !math.IsNaN(seconds) {
		s.latestTime = seconds
	}
	return nil
}

// noSamplesError gives the likeliest reason why no row became a sample.
func (s *sampleCollector) noSamplesError() error {
	switch path := s.table.path; {
	case s.Dropped.LowConfidence > 0:
		return fault.Inputf("%s: no position reaches trajectory.min_confidence (%g); lower it, or set trajectory.point to another body part", path, s.options.MinConfidence)
	case s.Dropped.Missing > 0:
		return fault.Inputf("%s: every row lacks its time or its position; check that the animal was tracked", path)
	default:
		return fault.Inputf("%s holds no positions; export it again", path)
	}
}

// droppedRowNotes tells the user which rows were dropped, and which dropouts bridged.
func (s *sampleCollector) droppedRowNotes() (notes []string) {
	dropped, o := s.Dropped, s.options
	if dropped.Missing > s.lostValueRows {
		notes = append(notes, fmt.Sprintf("dropped %s with a missing position or time", text.Count(dropped.Missing-s.lostValueRows, "row")))
	}
	if len(o.Lost) > 0 {
		notes = append(notes, fmt.Sprintf("dropped %s whose position is a value of trajectory.lost, %v", text.Count(s.lostValueRows, "row"), o.Lost))
	}
	if dropped.LowConfidence > 0 {
		notes = append(notes, fmt.Sprintf("dropped %s below trajectory.min_confidence (%g)", text.Count(dropped.LowConfidence, "row"), o.MinConfidence))
	}
	if dropped.Repeated > 0 {
		notes = append(notes, fmt.Sprintf("dropped %s with a repeated timestamp, the first at %s", text.Count(dropped.Repeated, "row"), s.table.location(s.firstRepeatedRow)))
	}
	if dropped.Repeated >= len(s.Times)/2 && dropped.Repeated > 2 {
		notes = append(notes, `many times repeat: export them with more digits, or, if the rows are of several animals, name the column that tells them apart "individual"`)
	}
	if s.bridgedDropouts > 0 {
		notes = append(notes, fmt.Sprintf("bridged %s of up to trajectory.max_gap (%g s) with straight lines", text.Count(s.bridgedDropouts, "short dropout"), o.MaxGap))
	}
	return notes
}
