package janarthanam2020

import (
	"context"
	"math"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/patterns"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/layers"
)

// memory is a network with what it has stored so far.
type memory struct {
	params
	net *engine.Network
	key uint64
	// For each pattern: the input, its code in CA3 and, if there is one, in the DG.
	inputs, codes, dgCodes layers.Rows
}

func (m *memory) store(ctx context.Context, pattern []float32) error {
	if err := m.net.Run(ctx, m.storing(len(m.inputs), pattern)); err != nil {
		return err
	}
	m.inputs, m.codes = append(m.inputs, pattern), append(m.codes, slices.Clone(m.net.Activity(ca3)))
	if m.hasDG() {
		m.dgCodes = append(m.dgCodes, slices.Clone(m.net.Activity(dg)))
	}
	return nil
}

// A recall is a test of every stored pattern.
type recall struct{ codes, cues, recalled layers.Rows }

// recall tests the memory with cues in which a share of the units are wrong. A
// pattern keeps its cue from load to load, so that only the load differs.
func (m *memory) recall(ctx context.Context, flip float64) (recall, error) {
	wrong := int(math.Round(flip * float64(m.Units)))
	key := random.At(random.Named(m.key, "cues"), wrong)
	cues := layers.Rows(patterns.Draw(layers.Flipped{Of: m.inputs, Count: wrong}, len(m.inputs), m.Units, key))
	recalled := &engine.Responses{Layer: ca3, Trial: m.Cycles}
	err := m.net.Run(ctx, m.recalling(cues, recalled))
	return recall{m.codes, cues, recalled.Rows}, err
}

// holds reports whether a recall meets the criterion.
func (m *memory) holds(ctx context.Context, flip float64) (bool, error) {
	r, err := m.recall(ctx, flip)
	return err == nil && r.meets(m.Criterion), err
}

// tolerance raises the share of wrong units in steps of 0.02, and returns the
// last at which the memory held, or 0.
func (m *memory) tolerance(ctx context.Context) (float64, error) {
	const steps = 50
	for step := 1; step <= steps; step++ {
		if held, err := m.holds(ctx, float64(step)/steps); !held {
			return float64(step-1) / steps, err
		}
	}
	return 1, nil
}

// judge returns how many units of a recalled pattern differ from its code, and
// whether it is nearer that code than any other. Without the second test, a
// network that gave all patterns one code would seem perfect.
func (r recall) judge(pattern int) (wrong int, distinct bool) {
	state := r.recalled[pattern]
	wrong = distance(state, r.codes[pattern], len(state))
	for other, code := range r.codes {
		if other != pattern && distance(state, code, wrong) <= wrong {
			return wrong, false
		}
	}
	return wrong, true
}

func (r recall) meets(criterion string) bool {
	exact, errors, allDistinct := 0, 0, true
	for pattern := range r.codes {
		wrong, distinct := r.judge(pattern)
		errors, allDistinct = errors+wrong, allDistinct && distinct
		if wrong == 0 && distinct {
			exact++
		}
	}
	switch count := len(r.codes); criterion {
	case halfExact:
		return 2*exact >= count
	case allExact:
		return exact == count
	default:
		return allDistinct && 100*errors <= count*len(r.codes[0])
	}
}

// nearest returns the first pattern whose code is nearest to what was recalled for one.
func (r recall) nearest(pattern int) (best int) {
	least := len(r.codes[0])
	for other, code := range r.codes {
		if d := distance(r.recalled[pattern], code, least); d < least {
			best, least = other, d
		}
	}
	return best
}

// distance counts the units that differ, but stops once they are more than limit.
func distance(a, b []float32, limit int) (count int) {
	for i := 0; i < len(a) && count <= limit; i++ {
		if a[i] != b[i] {
			count++
		}
	}
	return count
}
