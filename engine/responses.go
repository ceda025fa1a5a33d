package engine

import (
	"slices"

	"github.com/ammon/ammon/internal/state"
)

// Responses is a recorder that keeps a layer's activity at the end of every trial.
type Responses struct {
	Layer string
	// Trial is the phase's. With 0 every step is kept.
	Trial int
	// Rows gains a row for each trial.
	Rows [][]float32
}

// Layers implements Recorder.
func (r *Responses) Layers() []string { return []string{r.Layer} }

// Record implements Recorder.
func (r *Responses) Record(f *Frame) error {
	if (f.Step+1)%max(r.Trial, 1) == 0 {
		r.Rows = append(r.Rows, slices.Clone(f.Activity[0]))
	}
	return nil
}

// MarshalBinary saves the rows.
func (r *Responses) MarshalBinary() ([]byte, error) { return state.Marshal(r.saveOrLoad) }

// UnmarshalBinary restores the rows.
func (r *Responses) UnmarshalBinary(data []byte) error {
	r.Rows = nil
	return state.Unmarshal(data, r.saveOrLoad)
}

func (r *Responses) saveOrLoad(c *state.Coder) {
	count, units := len(r.Rows), 0
	if count > 0 {
		units = len(r.Rows[0])
	}
	c.Int(&count)
	c.Int(&units)
	for i := 0; i < count && c.Err() == nil; i++ {
		if c.Reading() {
			r.Rows = append(r.Rows, make([]float32, min(max(units, 0), MaxUnits)))
		}
		c.Floats(r.Rows[i])
	}
}
