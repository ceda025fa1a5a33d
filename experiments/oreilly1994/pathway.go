package oreilly1994

import (
	"math"
	"slices"
)

// grain is the number of steps in a weight of 1. The theory counts inputs in
// whole steps, so that 1.2 + 0.8 ties with 1 + 1. Decimals of up to four places
// and fractions with denominators up to 16 are exact.
const grain = 720_720_000

func grains(weight float64) int64 { return int64(math.Round(weight * grain)) }

// A pathway is one projection as one of its targets sees it, for a stored
// pattern A and a cue B.
type pathway struct {
	sources, fanIn int
	active         int // sources on in A
	kept, added    int // sources on in B that are on, and off, in A

	// weight is that of a naive synapse. In a target that fired for A, learning
	// multiplies it by 1+increase if the source was on, and by 1-decrease if not.
	weight, increase, decrease float64
}

// hits is the distribution of a target's synapses from sources on in A.
func (p pathway) hits() distribution { return hypergeometric(p.sources, p.active, p.fanIn) }

// An outcome is a target's hits from B's kept and added sources: the paper's
// H_ab and H_āb.
type outcome struct {
	kept, added int32
	chance      float64
	dropped     *cumulative // hits from the sources on in A alone
}

// A joint is the distribution of a target's hits from A and B together (eq. 3).
//
// It is factored as P(kept) P(added | kept) P(dropped | kept + added), where
// the last factor depends on one sum only, so that the tables have two
// dimensions rather than three.
type joint struct {
	outcomes       []outcome
	naive, learned ladder
	scratch        []float64
}

type cumulative struct {
	distribution
	tails []float64
}

// joint tabulates the outcomes whose chance is above cut.
func (p pathway) joint(cut float64) *joint {
	j := &joint{}
	dropped := map[int]*cumulative{} // by hits from B
	for kept, pKept := range hypergeometric(p.sources, p.kept, p.fanIn).all {
		if pKept < cut {
			continue
		}
		for added, pAdded := range hypergeometric(p.sources-p.kept, p.added, p.fanIn-kept).all {
			if pKept*pAdded < cut {
				continue
			}
			if dropped[kept+added] == nil {
				d := hypergeometric(p.sources-p.kept-p.added, p.active-p.kept, p.fanIn-kept-added)
				dropped[kept+added] = &cumulative{d, tails(d.chance)}
			}
			j.outcomes = append(j.outcomes, outcome{int32(kept), int32(added), pKept * pAdded, dropped[kept+added]})
		}
	}
	j.naive = newLadder(j.outcomes, grains(p.weight), grains(p.weight))
	j.learned = j.naive
	if p.increase != 0 || p.decrease != 0 {
		j.learned = newLadder(j.outcomes, grains(p.weight*(1+p.increase)), grains(p.weight*(1-p.decrease)))
	}
	return j
}

// split divides each outcome's chance by whether the target has fewer than,
// exactly or more than this number of hits from A. The next call reuses the slices.
func (j *joint) split(hits int) (fewer, exactly, more []float64) {
	n := len(j.outcomes)
	j.scratch = slices.Grow(j.scratch, 3*n)
	fewer, exactly, more = j.scratch[:n], j.scratch[n:2*n], j.scratch[2*n:3*n]
	for i, o := range j.outcomes {
		d, dropped := o.dropped, hits-int(o.kept)
		exactly[i] = o.chance * d.at(dropped)
		more[i] = o.chance * d.tails[min(max(dropped+1-d.first, 0), len(d.chance))]
		fewer[i] = o.chance - exactly[i] - more[i]
	}
	return fewer, exactly, more
}

// A ladder orders outcomes by the input that they give.
type ladder struct {
	inputs []int64 // distinct and ascending, in grains
	rung   []int32 // each outcome's place in inputs
}

func newLadder(outcomes []outcome, keptWeight, addedWeight int64) ladder {
	input := func(o outcome) int64 { return int64(o.kept)*keptWeight + int64(o.added)*addedWeight }
	l := ladder{inputs: make([]int64, len(outcomes)), rung: make([]int32, len(outcomes))}
	for i, o := range outcomes {
		l.inputs[i] = input(o)
	}
	slices.Sort(l.inputs)
	l.inputs = slices.Clone(slices.Compact(l.inputs))
	for i, o := range outcomes {
		rung, _ := slices.BinarySearch(l.inputs, input(o))
		l.rung[i] = int32(rung)
	}
	return l
}

// gather adds up the outcomes' chances on each rung.
func (l ladder) gather(chance []float64) []float64 {
	sums := make([]float64, len(l.inputs))
	for i, p := range chance {
		sums[l.rung[i]] += p
	}
	return sums
}
