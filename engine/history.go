package engine

import "github.com/ammon/ammon/internal/state"

// history is a signal's values over the last few steps.
type history struct {
	ring [][]float32 // the values at time t are ring[t mod len(ring)]
	// resting is the values just before the first step from rest, and silence those at earlier times.
	resting, silence []float32
	depth            int  // how many past steps can be read
	restedLong       bool // the earlier times have the resting values too
}

// reserve makes room for the past steps and for a number of new ones, starting at time now.
func (h *history) reserve(units, steps, now int) {
	if h.silence == nil {
		h.silence = make([]float32, units)
		h.resting = h.silence
	}
	size := h.depth + steps
	if size <= len(h.ring) {
		return
	}
	old := h.ring
	h.ring = make([][]float32, size)
	for t := max(now-len(old), 0); t < now; t++ {
		h.ring[t%size] = old[t%len(old)]
	}
	for i, frame := range h.ring {
		if frame == nil {
			h.ring[i] = make([]float32, len(h.silence))
		}
	}
}

func (h *history) slot(time int) []float32 { return h.ring[time%len(h.ring)] }

// at returns the values at a time, for a network that last came to rest at another.
func (h *history) at(time, rested int) []float32 {
	switch {
	case time >= rested:
		return h.slot(time)
	case time == rested-1 || h.restedLong:
		return h.resting
	}
	return h.silence
}

// ownResting returns the resting values, to be overwritten.
func (h *history) ownResting() []float32 {
	if &h.resting[0] == &h.silence[0] {
		h.resting = make([]float32, len(h.silence))
	}
	return h.resting
}

// silenceResting makes the resting values zero.
func (h *history) silenceResting() {
	if &h.resting[0] != &h.silence[0] {
		clear(h.resting)
	}
}

func (h *history) saveOrLoad(c *state.Coder, now int) {
	c.Floats(h.ownResting())
	for t := max(now-h.depth, 0); t < now; t++ {
		c.Floats(h.slot(t))
	}
}
