package recording

import (
	"math"
	"sort"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

// chooseTime settles the time that is used, and splits it into training and test.
// The support is the time during which spikes were recorded, or empty if that is not known.
func (s *session) chooseTime(track *trajectory.Track, support []trajectory.Stretch) error {
	from, to := track.Span()
	s.start, s.end = from, to
	if s.options.Start != nil {
		s.start = max(from, *s.options.Start)
	}
	if s.options.End != nil {
		s.end = min(to, *s.options.End)
	}
	if s.start >= s.end {
		return fault.Keyf("decode.start", "with decode.end it leaves none of the path, which runs from %.10g to %.10g s", from, to)
	}
	s.stretches = track.Stretches()
	if tracked := s.usedSeconds(); len(support) > 0 && tracked > 0 {
		s.stretches = intersect(s.stretches, support)
		first, last := support[0].Start, support[len(support)-1].End
		recorded := s.usedSeconds()
		if recorded == 0 {
			return fault.Inputf("the clocks do not overlap: none of the tracked time from %.10g to %.10g s is within the spikes' time support, from %.10g to %.10g s; put both on one clock, or change decode.start and decode.end",
				s.start, s.end, first, last)
		}
		if recorded < 0.999*tracked {
			s.notef("left out %.4g of %.4g tracked seconds, which are outside the spikes' time support", tracked-recorded, tracked)
		}
		s.start, s.end = max(s.start, first), min(s.end, last)
	}
	s.split = s.timeAfter(float64(s.options.Train * s.usedSeconds()))
	return nil
}

// intersect returns the time that two ordered lists of stretches share.
func intersect(a, b []trajectory.Stretch) (shared []trajectory.Stretch) {
	for len(a) > 0 && len(b) > 0 {
		if start, end := max(a[0].Start, b[0].Start), min(a[0].End, b[0].End); start < end {
			shared = append(shared, trajectory.Stretch{Start: start, End: end})
		}
		if a[0].End < b[0].End {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return shared
}

// used returns where a stretch's part between the session's start and end begins, and its length.
func (s *session) used(stretch trajectory.Stretch) (start, seconds float64) {
	start = max(stretch.Start, s.start)
	return start, max(0, min(stretch.End, s.end)-start)
}

// usedSeconds returns the length of the stretches between the session's start and end.
func (s *session) usedSeconds() (total float64) {
	for _, stretch := range s.stretches {
		_, seconds := s.used(stretch)
		total += seconds
	}
	return total
}

// timeAfter returns the moment at which the given seconds of used time have passed.
func (s *session) timeAfter(left float64) float64 {
	for _, stretch := range s.stretches {
		start, seconds := s.used(stretch)
		if left < seconds {
			return start + left
		}
		left -= seconds
	}
	return s.end
}

// checkClocks checks that spikes fall in the time that is used.
func (s *session) checkClocks(track *trajectory.Track) error {
	from, to := track.Span()
	first, last, inside, total := math.Inf(1), math.Inf(-1), 0, 0
	for _, u := range s.units {
		first, last, total = min(first, u.times[0]), max(last, u.times[len(u.times)-1]), total+len(u.times)
		inside += sort.SearchFloat64s(u.times, s.end) - sort.SearchFloat64s(u.times, s.start)
	}
	const remedy = "put both on one clock, or set spikes.time_units, spikes.sample_rate or trajectory.time_units if one is not in seconds"
	switch overlap := (min(last, s.end) - max(first, s.start)) / (s.end - s.start); {
	case inside == 0:
		return fault.Inputf("the clocks do not overlap: the spikes run from %.10g to %.10g s and the path from %.10g to %.10g s; %s", first, last, s.start, s.end, remedy)
	case last-first > 500*(to-from) && inside < total/100:
		return fault.Inputf("the clocks hardly overlap: only %d of %d spikes, which run from %.10g to %.10g s, fall within the path, from %.10g to %.10g s; %s, or cut the spikes to this session",
			inside, total, first, last, s.start, s.end, remedy)
	case overlap < 0.9:
		s.notef("the spikes run from %.10g to %.10g s, only %.0f%% of the path (%.10g to %.10g s), and the rest counts as silence; if no spikes were recorded there, set decode.start and decode.end",
			first, last, 100*overlap, s.start, s.end)
	}
	if inside < total {
		s.notef("left out %d of %d spikes, which fall before or after the path", total-inside, total)
	}
	return nil
}
