package kernels

// LIF holds the coefficients of one exactly integrated step of leaky
// integrate-and-fire units with two exponential synapses.
type LIF struct {
	Leak             float32 // share of the potential that remains
	CoupleE, CoupleI float32 // effect of each synaptic variable on the potential over a step
	DecayE, DecayI   float32 // share of each synaptic variable that remains
	Threshold, Reset float32 // Reset must not exceed Threshold
	Hold             float32 // whole steps for which the potential stays at Reset after a spike
}

// LIFState is the state of a layer of such units, one value a unit in each slice.
type LIFState struct {
	Potential, Excitation, Inhibition, Held []float32
}

// Tidy zeroes the values that have all but decayed away, as Decay does. Fire
// leaves that out for speed, so call this every 32 steps or so.
func (s *LIFState) Tidy(l Level) {
	for _, x := range [...][]float32{s.Potential, s.Excitation, s.Inhibition} {
		l.Decay(x, x, 0.5) // 0.5·(x + x) is x, so only the snapping to zero has any effect
	}
}

// Fire advances the units by one step and sets spikes to 1 or 0. With v, ge and
// gi for the potential and the synaptic variables:
//
//	ge += excitatory;  gi += inhibitory
//	v = Leak·v + CoupleE·ge + CoupleI·gi + push, unless the unit is held
//	ge *= DecayE;  gi *= DecayI
//	if v > Threshold: spike, v = Reset, and hold
//
// Potentials are relative to rest. push carries whatever else moves them during
// the step, and may be nil.
func (l Level) Fire(spikes []float32, c *LIF, s *LIFState, excitatory, inhibitory, push []float32) {
	n := len(spikes)
	v, ge, gi, held := s.Potential[:n], s.Excitation[:n], s.Inhibition[:n], s.Held[:n]
	excitatory, inhibitory = excitatory[:n], inhibitory[:n]
	var i int
	if push == nil {
		i = l.fire(spikes, v, ge, gi, held, excitatory, inhibitory, c)
	} else {
		i = l.firePushed(spikes, v, ge, gi, held, excitatory, inhibitory, c, push[:n])
	}
	for ; i < n; i++ {
		e, h := ge[i]+excitatory[i], gi[i]+inhibitory[i]
		ge[i], gi[i] = e*c.DecayE, h*c.DecayI
		next := float32(c.Leak*v[i]) + float32(c.CoupleE*e) + float32(c.CoupleI*h)
		if push != nil {
			next += push[i]
		}
		if held[i] > 0 {
			next = c.Reset
			held[i]--
		}
		v[i], spikes[i] = next, 0
		if next > c.Threshold {
			v[i], held[i], spikes[i] = c.Reset, c.Hold, 1
		}
	}
}
