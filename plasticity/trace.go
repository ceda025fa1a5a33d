package plasticity

import (
	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/kernels"
)

// Trace is each unit's recent activity, as Treves (2004) weighs it for both the
// trace rule and adaptation. With a rate b a step, and r for the activity given to Add,
//
//	fast = exp(-b)·(fast + r),  slow = exp(-b/2)·(slow + r),  trace = b·(slow - fast)
//
// The weights sum to about 1 and peak 2·ln 2 / b steps in the past.
type Trace struct {
	level                      kernels.Level
	rate, fastDecay, slowDecay float32
	fast, slow                 []float32
}

// NewTrace returns a trace of zeros.
func NewTrace(level kernels.Level, units int, rate float64) *Trace {
	return &Trace{level, float32(rate), float32(exact.Exp(-rate)), float32(exact.Exp(-rate / 2)),
		make([]float32, units), make([]float32, units)}
}

// Add advances the trace by one step.
func (t *Trace) Add(activity []float32) {
	t.level.Decay(t.fast, activity, t.fastDecay)
	t.level.Decay(t.slow, activity, t.slowDecay)
}

// AddTo adds scale times the trace to dst.
func (t *Trace) AddTo(dst []float32, scale float32) {
	t.level.AddScaled(dst, t.slow, scale*t.rate)
	t.level.AddScaled(dst, t.fast, -scale*t.rate)
}

// State returns the slices that hold the trace. A nil trace has none.
func (t *Trace) State() [][]float32 {
	if t == nil {
		return nil
	}
	return [][]float32{t.fast, t.slow}
}

// Named returns the trace's variables, NAME_fast and NAME_slow. A nil trace has none.
func (t *Trace) Named(name string) []part.Variable {
	if t == nil {
		return nil
	}
	return []part.Variable{{Name: name + "_fast", Values: t.fast}, {Name: name + "_slow", Values: t.slow}}
}
