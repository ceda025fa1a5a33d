package plasticity

import (
	"math"

	"github.com/ammon/ammon/engine/part"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
)

// STDP is additive spike-timing-dependent plasticity over all pairs of spikes
// (Song, Miller and Abbott 2000). With Δ the time from a spike's arrival to the
// target's spike, the weight changes by
//
//	+Potentiation · exp(-Δ / PotentiationTime)   if Δ ≥ 0
//	-Depression · exp(Δ / DepressionTime)        if Δ < 0
//
// and is kept between Min and Max. Spikes arrive at the start of a step and are
// fired at its end, as in Brian2.
type STDP struct {
	Potentiation     float64 `toml:"potentiation" doc:"The most that a weight gains when the source fires first"`
	Depression       float64 `toml:"depression" doc:"The most that a weight loses when the target fires first"`
	PotentiationTime float64 `toml:"potentiation_time" unit:"s" range:"(0,)" doc:"The time constant of potentiation"`
	DepressionTime   float64 `toml:"depression_time" unit:"s" range:"(0,)" doc:"The time constant of depression"`
	Min              float64 `toml:"min" doc:"The lowest weight"`
	Max              float64 `toml:"max" doc:"The highest weight"`
}

// SetDefaults gives windows of 20 ms in which depression slightly outweighs potentiation.
func (r *STDP) SetDefaults() {
	*r = STDP{Potentiation: 0.01, Depression: 0.0105, PotentiationTime: 0.02, DepressionTime: 0.02, Max: 10}
}

// Traits implements Describer.
func (STDP) Traits() Traits { return Traits{TakesSpikes: true} }

// CheckBounds implements BoundsChecker.
func (r STDP) CheckBounds(low, high float64) error {
	if r.Max < high {
		return fault.Keyf("max", "%g is below the starting weights of up to %g; raise it", r.Max, high)
	}
	if r.Min > low {
		return fault.Keyf("min", "%g is above the starting weights of down to %g; lower it", r.Min, low)
	}
	return nil
}

// Build implements Rule.
func (r STDP) Build(s Setup) (Learner, error) {
	switch {
	case !s.SpikingSources || !s.SpikingTargets:
		return nil, fault.Inputf("STDP needs spiking units on both sides; use Poisson or integrate-and-fire layers, or a rule for rates")
	case s.Regenerated:
		return nil, fault.Inputf("STDP needs stored synapses; do not regenerate them")
	case !(r.PotentiationTime > 0):
		return nil, fault.Keyf("potentiation_time", "must be above 0, not %g", r.PotentiationTime)
	case !(r.DepressionTime > 0):
		return nil, fault.Keyf("depression_time", "must be above 0, not %g", r.DepressionTime)
	case !(math.Abs(r.Potentiation) <= math.MaxFloat32):
		return nil, fault.Keyf("potentiation", "must be finite, not %g", r.Potentiation)
	case !(math.Abs(r.Depression) <= math.MaxFloat32):
		return nil, fault.Keyf("depression", "must be finite, not %g", r.Depression)
	case !(r.Min < r.Max):
		return nil, fault.Keyf("max", "must be above the min of %g, not %g", r.Min, r.Max)
	}
	return &stdp{
		STDP: r, level: s.Kernels, delayed: s.Delay > 0,
		arrivals: make([]float32, s.Sources), spikes: make([]float32, s.Targets), last: make([]float32, s.Targets),
		arrivalDecay: float32(exact.Exp(-s.Dt / r.PotentiationTime)), spikeDecay: float32(exact.Exp(-s.Dt / r.DepressionTime)),
		recent: make([]float32, s.Sources),
		update: kernels.Update{Post: make([]float32, s.Targets), Min: float32(r.Min), Max: float32(r.Max)},
	}, nil
}

type stdp struct {
	STDP
	level                    kernels.Level
	delayed                  bool      // what arrives at a step was fired before it
	arrivals, spikes         []float32 // decayed counts of the events before the start of this step
	arrivalDecay, spikeDecay float32
	last                     []float32 // the targets' spikes of the last step; they fall at the same moment as this step's arrivals
	recent                   []float32
	update                   kernels.Update
}

func (l *stdp) Learn(s *Step) {
	if !s.Resumed || !l.delayed {
		l.depress(s)
	}
	if !s.Resumed {
		l.potentiate(s)
	}
	l.Observe(s)
}

// Finish implements Finisher.
func (l *stdp) Finish(s *Step) {
	l.depress(s)
	l.potentiate(s)
}

// Observe implements Observer.
func (l *stdp) Observe(s *Step) {
	l.level.Decay(l.arrivals, s.Pre, l.arrivalDecay)
	l.level.Decay(l.spikes, l.last, l.spikeDecay)
	copy(l.last, s.Post)
}

// depress pairs the arriving spikes with the targets' earlier ones.
func (l *stdp) depress(s *Step) {
	if l.level.Sum(s.Pre) > 0 {
		l.update.Pre = s.Pre
		l.level.Affine(l.update.Post, l.spikes, -float32(l.Depression), 0)
		s.Weights.Update(&l.update)
	}
}

// potentiate pairs the targets' latest spikes with all arrivals up to them.
func (l *stdp) potentiate(s *Step) {
	if l.level.Sum(l.last) > 0 {
		copy(l.recent, l.arrivals)
		l.level.AddScaled(l.recent, s.Pre, 1)
		l.update.Pre = l.recent
		l.level.Affine(l.update.Post, l.last, float32(l.Potentiation), 0)
		s.Weights.Update(&l.update)
	}
}

// Variables implements part.Stateful.
func (l *stdp) Variables() []part.Variable {
	return []part.Variable{{Name: "source_trace", Values: l.arrivals}, {Name: "target_trace", Values: l.spikes}, {Name: "target_spikes", Values: l.last}}
}

// State is Variables without the names.
func (l *stdp) State() [][]float32 { return part.Values(l) }
