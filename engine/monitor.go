package engine

import (
	"github.com/ammon/ammon/internal/state"
)

// Monitor is a recorder that follows a layer's mean activity through one phase,
// in Hz for a spiking layer. It shows whether the layer falls silent or runs
// away. Negative activity counts by its size, and lost poses are left out.
type Monitor struct {
	probe
	steps        int
	sums, counts []float64 // of activity and of steps, in each stretch
}

// NewMonitor returns a recorder for a phase, to be added to its Recorders. It
// cuts the phase into the given number of stretches, or one a step if that is fewer.
func (n *Network) NewMonitor(p Phase, probe Probe, stretches int) (*Monitor, error) {
	units, err := n.newProbe(probe, p)
	stretches = max(1, min(stretches, p.Steps))
	return &Monitor{units, p.Steps, make([]float64, stretches), make([]float64, stretches)}, err
}

// Record implements Recorder.
func (m *Monitor) Record(f *Frame) error {
	if f.Pose.Lost {
		return nil
	}
	activity := m.read(f)
	sum := float64(m.signal.Kernels.Sum(activity))
	if !m.signal.Spiking {
		_, positive, _ := m.signal.Kernels.Excess(activity, 0)
		sum = float64(positive) + (float64(positive) - sum)
	}
	stretch := f.Step * len(m.sums) / m.steps
	m.sums[stretch] += sum
	m.counts[stretch]++
	return nil
}

// Stretches returns how many stretches the phase was cut into.
func (m *Monitor) Stretches() int { return len(m.sums) }

// Mean returns a unit's mean activity from one stretch up to another. It is NaN
// if they hold no step.
func (m *Monitor) Mean(first, end int) float64 {
	sum, steps := 0.0, 0.0
	for i := first; i < end; i++ {
		sum, steps = sum+m.sums[i], steps+m.counts[i]
	}
	if m.signal.Spiking {
		steps *= m.signal.Dt
	}
	return sum / steps / float64(m.signal.Units)
}

// MarshalBinary saves the sums so far.
func (m *Monitor) MarshalBinary() ([]byte, error) { return state.Marshal(m.saveOrLoad) }

// UnmarshalBinary restores the sums.
func (m *Monitor) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, m.saveOrLoad) }

func (m *Monitor) saveOrLoad(c *state.Coder) {
	state.Fixed(c, m.sums)
	state.Fixed(c, m.counts)
}
