package oreilly1994

import (
	"math"
	"slices"
)

// A competition is a kWTA layer of infinitely many units, fed by one or two
// pathways.
type competition struct {
	first, second pathway // the zero pathway gives no input
	activity      float64
	floor         float64 // the least input with which a unit fires
	ties          string
}

// A response is how a layer answers the stored pattern and then the cue.
type response struct {
	stored        float64 // share of the layer that fires for A
	signal, noise float64 // share that fires for B, and did or did not for A
	// The least inputs that fire a unit, in naive perforant weights.
	storedThreshold, threshold float64
}

// overlap is the share of A's units that fire for B (eq. 8).
func (r response) overlap() float64 { return min(1, share(r.signal, r.stored)) }

// purity is the share of B's units that fired for A.
func (r response) purity() float64 { return share(r.signal, r.signal+r.noise) }

func share(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return part / whole
}

// A term is a set of units whose input is the sum of two independent parts.
type term struct {
	inputs []int64   // of the first part, ascending
	tails  []float64 // the chance of each of them or more
	others []int64   // of the second part
	chance []float64 // the chance of each of those
}

// A group is a set of units, as a sum of terms.
type group []term

// reach is the share of the layer that is in the group and gets at least this input.
func (g group) reach(input int64) float64 {
	sum := 0.0
	for _, t := range g {
		for i, p := range t.chance {
			if p > 0 {
				rung, _ := slices.BinarySearch(t.inputs, input-t.others[i])
				sum += p * t.tails[rung]
			}
		}
	}
	return sum
}

// cutoff returns the highest input that the wanted share of the layer reaches
// (eq. 2), or the floor if that is higher.
func (c competition) cutoff(reach func(int64) float64) int64 {
	low, high := grains(c.floor), int64(math.MaxInt64)
	for high-low > 1 {
		// The slack keeps a tail that equals the activity from missing it by rounding.
		if mid := low + (high-low)/2; reach(mid) >= c.activity*(1-1e-10) {
			low = mid
		} else {
			high = mid
		}
	}
	return low
}

// A storage is the competition for pattern A.
type storage struct {
	threshold int64
	admitted  float64 // share of the units exactly at threshold that fire
	activity  float64
}

func (c competition) store() storage {
	inputs := func(p pathway) ([]int64, []float64) {
		var values []int64
		hits := p.hits()
		for h := range hits.all {
			values = append(values, int64(h)*grains(p.weight))
		}
		return values, hits.chance
	}
	first, chance := inputs(c.first)
	all := group{{inputs: first, tails: tails(chance)}}
	all[0].others, all[0].chance = inputs(c.second)

	s := storage{threshold: c.cutoff(all.reach), admitted: 1}
	above := all.reach(s.threshold + 1)
	tied := all.reach(s.threshold) - above
	if c.ties != integerTies {
		s.admitted = min(1, share(c.activity-above, tied))
	}
	s.activity = above + s.admitted*tied
	return s
}

// A population is a layer after it has stored A: its units grouped by how they
// fared, each group with its inputs from B.
type population struct {
	storage
	// Those above threshold and those below it. The units at threshold stand
	// in both tied groups, once as if they had learned and once as if not.
	winners, tiedWinners, tiedLosers, losers group
}

func (c competition) population() population {
	pop := population{storage: c.store()}
	cut := c.activity * 1e-12
	first, second := c.first.joint(cut), c.second.joint(cut)
	for hits, p := range c.second.hits().all {
		if p < cut {
			continue
		}
		// With this number of hits on the second pathway, the first must give the rest.
		rest, weight := pop.threshold-int64(hits)*grains(c.second.weight), grains(c.first.weight)
		needed := -1
		if rest >= 0 {
			needed = int(rest / weight)
		}
		fewer, exactly, more := first.split(needed)
		_, others, _ := second.split(hits)
		add := func(g *group, a, b ladder, chance []float64) {
			*g = append(*g, term{a.inputs, tails(a.gather(chance)), b.inputs, b.gather(others)})
		}
		add(&pop.winners, first.learned, second.learned, more)
		add(&pop.losers, first.naive, second.naive, fewer)
		if rest%weight == 0 {
			add(&pop.tiedWinners, first.learned, second.learned, exactly)
			add(&pop.tiedLosers, first.naive, second.naive, exactly)
		} else {
			add(&pop.losers, first.naive, second.naive, exactly)
		}
	}
	return pop
}

// firing returns the shares of the layer that get at least this input from B,
// and did or did not fire for A. It counts only the leading part of the order
// that settles ties, from 0 to 1. That is the order that settled A's ties if
// fixed is set, and an independent one otherwise.
func (pop population) firing(input int64, leading float64, fixed bool) (signal, noise float64) {
	won := leading * pop.admitted
	if fixed {
		won = min(leading, pop.admitted)
	}
	signal = leading*pop.winners.reach(input) + won*pop.tiedWinners.reach(input)
	noise = leading*pop.losers.reach(input) + (leading-won)*pop.tiedLosers.reach(input)
	return signal, noise
}

// respond stores A and then lets winners and losers compete for B together.
func (c competition) respond() response {
	pop := c.population()
	threshold := c.cutoff(func(input int64) float64 {
		signal, noise := pop.firing(input, 1, false)
		return signal + noise
	})
	r := response{
		stored:          pop.activity,
		storedThreshold: float64(pop.threshold) / grain,
		threshold:       float64(threshold) / grain,
	}
	r.signal, r.noise = pop.firing(threshold+1, 1, false)

	// Tied units are admitted in order until the layer is full. Their number
	// grows linearly on either side of the place where A's admissions stopped.
	var signalBefore, noiseBefore float64
	for _, leading := range []float64{pop.admitted, 1} {
		signalAt, noiseAt := pop.firing(threshold, leading, c.ties == fixedTies)
		signalAbove, noiseAbove := pop.firing(threshold+1, leading, c.ties == fixedTies)
		signal, noise := max(0, signalAt-signalAbove-signalBefore), max(0, noiseAt-noiseAbove-noiseBefore)
		admitted := 1.0
		if c.ties != integerTies {
			admitted = min(1, share(max(0, c.activity-r.signal-r.noise), signal+noise))
		}
		r.signal += admitted * signal
		r.noise += admitted * noise
		signalBefore, noiseBefore = signal, noise
	}
	return r
}

// winnersHits is the distribution of hits from B among the units that fired for
// A, the paper's P(H_b|a), in a layer with one naive pathway of weight 1.
func (c competition) winnersHits() distribution {
	pop := c.population()
	hits := hypergeometric(c.first.sources, c.first.kept+c.first.added, c.first.fanIn)
	d := distribution{first: hits.first}
	for h := range hits.all {
		at, _ := pop.firing(int64(h)*grain, 1, false)
		above, _ := pop.firing(int64(h+1)*grain, 1, false)
		d.chance = append(d.chance, share(at-above, pop.activity))
	}
	return d
}
