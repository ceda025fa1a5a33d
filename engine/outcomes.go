package engine

import "github.com/ammon/ammon/internal/state"

// Outcome is how one trial went.
type Outcome struct {
	// Latency is the seconds from the start to a goal, or the timeout. Path is the metres run.
	Latency, Path, Reward float64
	Arrived               bool
}

// Outcomes is a recorder for a phase of trials.
type Outcomes struct {
	// Trials is the phase's.
	Trials Trials
	// Rows gains a row at the end of each trial.
	Rows []Outcome
}

// Layers implements Recorder.
func (*Outcomes) Layers() []string { return nil }

// Record implements Recorder.
func (o *Outcomes) Record(f *Frame) error {
	if f.EndsTrial {
		row := Outcome{Latency: o.Trials.Timeout, Path: f.Now.Distance, Reward: f.Now.Reward, Arrived: f.Arrived}
		if f.Arrived {
			row.Latency = f.Now.Time
		}
		o.Rows = append(o.Rows, row)
	}
	return nil
}

// MarshalBinary saves the rows.
func (o *Outcomes) MarshalBinary() ([]byte, error) { return state.Marshal(o.saveOrLoad) }

// UnmarshalBinary restores the rows.
func (o *Outcomes) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, o.saveOrLoad) }

func (o *Outcomes) saveOrLoad(c *state.Coder) {
	count := len(o.Rows)
	if c.Int(&count); c.Reading() {
		o.Rows = make([]Outcome, min(max(count, 0), o.Trials.Count))
	}
	state.Fixed(c, o.Rows)
}
