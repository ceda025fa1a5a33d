package decode

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/trajectory"
)

// Errors are counted in classes: 512 to each of 16 doublings, the last of which
// ends at twice the diagonal of the bins. Class 0 takes everything smaller.
const (
	classBits     = 9
	errorOctaves  = 16
	errorClasses  = errorOctaves << classBits
	classShift    = 52 - classBits
	classOfLowest = (1023 - errorOctaves) << classBits
)

// Score compares decoded bins with true positions. Its memory grows with the
// number of different (true, decoded) pairs of bins, never with the run's length.
//
// With no samples, every measure is NaN. No method is safe for concurrent use.
type Score struct {
	bins         Bins
	largestError float64 // the end of the last class
	samples      int
	pairs        confusion
	repeats      confusion // those of the pairs that were not the first of their visit
	visits       []visit   // the latest to each bin; nil until AddAt is called
	crossings    crossings
	tabulated    table // of the pairs, if its total is the number of samples
	errors       [errorClasses]uint32
}

// NewScore returns an empty score.
func NewScore(bins Bins) *Score {
	diagonal := exact.Hypot(float64(bins.columns)*bins.size.X, float64(bins.rows)*bins.size.Y)
	return &Score{bins: bins, largestError: 2 * diagonal, pairs: confusion{size: bins.Count()}, repeats: confusion{size: bins.Count()}}
}

// Add counts one decoded sample that is independent of the others. For samples
// along a path, use AddAt.
func (s *Score) Add(truth trajectory.Point, decoded int) {
	s.add(truth, s.bins.Index(truth), decoded)
	s.crossings.Count++
}

// Samples from one visit to a bin are alike even if the cells know nothing of
// place, because both the path and the activity change slowly. So only a visit's
// first sample counts as evidence. Both times are in seconds, and are ours.
const (
	// shortestAbsence is how long the animal must be out of a bin for its return to be a new visit.
	shortestAbsence = 10
	// longestVisit ends a visit all the same, as on quick laps.
	longestVisit = 30
)

// visit is the times of the first and the latest sample of a stay in a bin.
type visit struct{ First, Latest float64 }

// crossings counts the times that the animal has got a quarter of the arena's
// length from the bin where the last such crossing ended. On the scale of the
// arena, it is about the number of independent samples.
type crossings struct{ From, Count uint32 }

// AddAt counts one sample that was decoded at a time, in seconds. Times must not fall.
func (s *Score) AddAt(seconds float64, truth trajectory.Point, decoded int) {
	if s.visits == nil {
		s.visits = slices.Repeat([]visit{{math.Inf(-1), math.Inf(-1)}}, s.bins.Count())
	}
	bin := s.bins.Index(truth)
	s.add(truth, bin, decoded)
	v := &s.visits[bin]
	if seconds-v.Latest > shortestAbsence || seconds-v.First > longestVisit {
		v.First = seconds
	} else {
		s.repeats.add(bin, decoded)
	}
	v.Latest = seconds
	if from := int(s.crossings.From); s.bins.apart(from, bin) > max(1, float64(max(s.bins.columns, s.bins.rows))/4) {
		s.crossings = crossings{From: uint32(bin), Count: s.crossings.Count + 1}
	}
}

func (s *Score) add(truth trajectory.Point, bin, decoded int) {
	s.samples++
	s.pairs.add(bin, decoded)
	share := s.bins.arena.Distance(truth, s.bins.Centre(decoded)) / s.largestError
	class := int(math.Float64bits(share)>>classShift) - classOfLowest
	s.errors[min(max(class, 0), errorClasses-1)]++
}

// Samples returns the number of samples added.
func (s *Score) Samples() int { return s.samples }

// Correct returns the fraction of samples decoded to their own bin.
func (s *Score) Correct() float64 {
	hits := 0
	for _, c := range s.pairs.cells() {
		if c.Row == c.Column {
			hits += int(c.Count)
		}
	}
	return float64(hits) / float64(s.samples)
}

// MedianError returns the median distance in metres from the true position to
// the centre of the decoded bin, to one part in a thousand.
func (s *Score) MedianError() float64 {
	if s.samples == 0 {
		return math.NaN()
	}
	ranked := func(rank int) float64 {
		class := 0
		for ; rank >= int(s.errors[class]); class++ {
			rank -= int(s.errors[class])
		}
		if class == 0 {
			return 0
		}
		return math.Float64frombits(uint64(class+classOfLowest)<<classShift | 1<<(classShift-1))
	}
	return (ranked((s.samples-1)/2) + ranked(s.samples/2)) / 2 * s.largestError
}
