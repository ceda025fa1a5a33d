package oreilly1994

import "math"

// count is the number of units in a share of n.
func count(share float64, n int) int { return int(math.Round(share * float64(n))) }

// A point is what a system makes of one cue.
type point struct {
	input  float64 // the cue's overlap with the stored pattern, on the EC
	output float64 // the overlap on the system's last layer
	// signal and noise are the shares of that layer that fire for the cue, and
	// did or did not for the stored pattern.
	signal, noise float64
	threshold     float64 // the least input that fires one of its units for the cue
}

func newPoint(input float64, r response) point {
	return point{input, r.overlap(), r.signal, r.noise, r.threshold}
}

// add adds a weighted point to a mean.
func (pt *point) add(weight float64, other point) {
	pt.output += weight * other.output
	pt.signal += weight * other.signal
	pt.noise += weight * other.noise
	pt.threshold += weight * other.threshold
}

// score is the improvement on the input as a share of the greatest possible
// (Fig. 14): towards 0 for a noisy cue, and towards 1 for a partial one. It is 0
// where the input leaves no room for any.
func (pt point) score(cue string) float64 {
	if cue == noisy {
		return share(pt.input-pt.output, pt.input)
	}
	return share(pt.output-pt.input, 1-pt.input)
}

// predict is the hypergeometric model's answer to a cue with this overlap. It is
// rounded to the precision that the cut tails leave, so that 0 and 1 are exact.
func (c circuit) predict(overlap float64) point {
	round := func(x, steps float64) float64 { return math.Round(x*steps) / steps }
	pt := c.predictLast(overlap)
	pt.output, pt.signal, pt.noise = round(pt.output, 1e10), round(pt.signal, 1e12), round(pt.noise, 1e12)
	return pt
}

func (c circuit) predictLast(overlap float64) point {
	if !c.hasDG() {
		return newPoint(overlap, c.pyramidal(overlap, pathway{}).respond())
	}
	granule := c.dentate(overlap).respond()
	if !c.hasCA3() {
		return newPoint(overlap, granule)
	}
	return c.predictCA3(overlap, granule)
}

// predictCA3 is the second stage, given the DG's response.
func (c circuit) predictCA3(overlap float64, granule response) point {
	if c.focus == 0 {
		return newPoint(overlap, c.pyramidal(overlap, c.mossyFibres(granule, c.dg.Units)).respond())
	}
	// The micro-DG (Fig. 19): each of the few active units that a CA3 unit can
	// reach stays on independently.
	mean := point{input: overlap}
	fibres := c.mossyFibres(granule, c.focus)
	for kept, p := range binomial(fibres.active, granule.overlap()).all {
		if p < 1e-14 {
			continue
		}
		mean.add(p, newPoint(overlap, c.pyramidal(overlap, fibres.keeping(kept)).respond()))
	}
	return mean
}

// keeping returns the pathway with a cue of the same size that has the given number of
// A's sources, or the nearest number possible.
func (p pathway) keeping(kept int) pathway {
	total := p.kept + p.added
	p.kept = min(max(kept, total-(p.sources-p.active)), total, p.active)
	p.added = total - p.kept
	return p
}

// perforant is the pathway from the EC to a layer.
func (c circuit) perforant(to layer, overlap float64) pathway {
	p := pathway{
		sources: c.ec.Units, fanIn: to.FanIn, active: c.ec.active(),
		weight: 1, increase: c.increase, decrease: c.decrease,
	}
	p.kept, p.added = c.cueSize(overlap)
	return p
}

// mossyFibres is the pathway to CA3 from a part of the DG that responds as granule.
// As in the paper, a pattern never has more than the nominal activity there,
// even if an integer threshold lets more units fire.
func (c circuit) mossyFibres(granule response, units int) pathway {
	firing := func(activity float64) int {
		if activity > c.dg.Activity*(1-1e-9) {
			activity = c.dg.Activity
		}
		return count(activity, units)
	}
	p := pathway{sources: units, fanIn: c.mossyFanIn, active: firing(granule.stored), weight: c.mossy}
	if c.mossyLearns {
		p.increase, p.decrease = c.increase, c.decrease
	}
	if c.mossyRecalls {
		p.added = firing(granule.signal + granule.noise)
	}
	return p.keeping(count(granule.overlap(), p.active))
}

func (c circuit) dentate(overlap float64) competition {
	return competition{first: c.perforant(c.dg, overlap), activity: c.dg.Activity, floor: c.dg.Floor, ties: c.ties}
}

func (c circuit) pyramidal(overlap float64, mossy pathway) competition {
	stage := competition{first: mossy, activity: c.ca3.Activity, floor: c.ca3.Floor, ties: c.ties}
	if c.direct {
		stage.first, stage.second = c.perforant(c.ca3, overlap), mossy
	}
	return stage
}
