package inhibition

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/kernels"
)

// PreIntegration is the lateral inhibition of Spratling and Johnson (2001), in
// which each unit blocks its preferred inputs from reaching the others. From
// y_j = Σ_i w_ij x_i, all units update together, Rounds times:
//
//	y_j = max(0, Σ_i w_ij x_i · max(0, 1 - α · max_{k≠j} claim_ik))
//	claim_ik = max(0, w_ik / max_l w_lk) · y_k / max_l y_l
//
// α is Alpha in the first round and grows by Rise in each later one. A round
// takes time linear in the synapses of the sources that fire.
//
// It needs the synapses, not their sum, and so is no [Inhibition]: use it
// through the layer of the same name in package layers.
type PreIntegration struct {
	Alpha  float64 `toml:"alpha" range:"[0,)" doc:"The strength of the lateral inhibition in the first round"`
	Rise   float64 `toml:"rise" range:"[0,)" doc:"What each later round adds to it"`
	Rounds int     `toml:"rounds" range:"[1,)" doc:"Rounds of competition in a step"`
	// Noise breaks ties while the layer learns: before each round, four units on
	// average gain a uniform draw from 0 to Noise.
	Noise float64 `toml:"noise" range:"[0,)" doc:"The noise that breaks ties while the layer learns"`
}

// MaxRounds is the most rounds of pre-integration inhibition in a step.
const MaxRounds = 10_000

// Ramp returns the schedule that lets one unit silence another: α rises from
// 0.25 to 4 in steps of 0.25, with a noise of 0.001.
func Ramp() PreIntegration { return PreIntegration{Alpha: 0.25, Rise: 0.25, Rounds: 16, Noise: 0.001} }

// Build checks the parameters and returns the competition for one layer.
func (p PreIntegration) Build(s Setup) (*Dendrites, error) {
	for i, x := range []float64{p.Alpha, p.Rise, p.Noise} {
		if !(x >= 0 && x <= math.MaxFloat32/MaxRounds) {
			return nil, fault.Keyf([]string{"alpha", "rise", "noise"}[i], "must be 0 or more, and finite, not %g", x)
		}
	}
	if p.Rounds < 1 || p.Rounds > MaxRounds {
		return nil, fault.Keyf("rounds", "must be from 1 to %d, not %d", MaxRounds, p.Rounds)
	}
	return &Dendrites{schedule: p, peaks: make([]float32, s.Units)}, nil
}

// Dendrites is pre-integration inhibition at work in one layer. At each step,
// Add each projection and then call Compete.
type Dendrites struct {
	schedule PreIntegration
	peaks    []float32 // each unit's largest weight
	synapses []synapse // those whose source fires
	claims   []claims  // one for each source of each projection
	total    int       // synapses added, firing or not
}

type synapse struct {
	source, target int32
	weight, drive  float32
}

// claims holds the two strongest claims on an input. The first blocks it from
// every unit but its holder, and the second from the holder.
type claims struct {
	first, second float32
	holder        int32
}

// Add takes a projection into the layer, with the activity of its sources and its gain.
func (d *Dendrites) Add(weights *kernels.Matrix, activity []float32, gain float32) {
	first := len(d.claims)
	d.claims = slices.Grow(d.claims, len(activity))[:first+len(activity)]
	for j := range d.peaks {
		sources, row := weights.Row(j)
		// Room for all synapses means that no later step allocates, however many fire.
		d.total += len(row)
		d.synapses = slices.Grow(d.synapses, d.total-len(d.synapses))
		n, room, peak := len(d.synapses), d.synapses[:d.total], d.peaks[j]
		for k, i := range sources {
			if row[k] > peak {
				peak = row[k]
			}
			room[n] = synapse{int32(first) + i, int32(j), row[k], gain * activity[i] * row[k]}
			n += count(activity[i] != 0)
		}
		d.synapses, d.peaks[j] = room[:n], peak
	}
}

// Compete sets the units' activity, and forgets the projections. key seeds the noise.
func (d *Dendrites) Compete(activity []float32, learning bool, key uint64) {
	clear(d.claims)
	d.integrate(activity, 0)
	draws := random.New(key)
	for round := range d.schedule.Rounds {
		if learning && d.schedule.Noise > 0 {
			const noisyUnits = 4
			for j := range activity {
				if draws.IntN(len(activity)) < noisyUnits {
					activity[j] += float32(d.schedule.Noise * draws.Float64())
				}
			}
		}
		d.claim(activity)
		d.integrate(activity, float32(d.schedule.Alpha+float64(d.schedule.Rise*float64(round))))
	}
	clear(d.peaks)
	d.synapses, d.claims, d.total = d.synapses[:0], d.claims[:0], 0
}

// claim finds the strongest claims on each input. It overwrites activity.
func (d *Dendrites) claim(activity []float32) {
	clear(d.claims)
	most := slices.Max(activity)
	for j, y := range activity {
		if activity[j] = 0; y > 0 && d.peaks[j] > 0 {
			activity[j] = y / most / d.peaks[j]
		}
	}
	for _, s := range d.synapses {
		c, strength := &d.claims[s.source], s.weight*activity[s.target]
		if strength > c.first {
			*c = claims{strength, c.first, s.target}
		} else if strength > c.second {
			c.second = strength
		}
	}
}

// integrate sums what the claims let through to each unit.
func (d *Dendrites) integrate(activity []float32, alpha float32) {
	clear(activity)
	for i, c := range d.claims {
		d.claims[i].first, d.claims[i].second = max(0, 1-float32(alpha*c.first)), max(0, 1-float32(alpha*c.second))
	}
	for _, s := range d.synapses {
		c := &d.claims[s.source]
		open := c.first
		if c.holder == s.target {
			open = c.second
		}
		activity[s.target] += float32(s.drive * open)
	}
	for j, y := range activity {
		activity[j] = max(0, y)
	}
}
