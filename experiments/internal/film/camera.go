package film

import (
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/state"
)

// Camera is the recorder that films one phase. It must come before the phase's decoders
// among the recorders, since they fill in the frames that it has taken.
type Camera struct {
	*Scene
	takes []*take
	// trialFrames is how many frames the trials may have together, and longestTrial how many one may have.
	trialFrames, longestTrial int
	// The trial of the last step, and the step at which it began.
	trial, trialStart int
	rolling           []*take // the takes of that trial, or of the whole phase
	idleUntil         int     // the next step of the trial that any of them needs
	lastFrame         int     // the step of the latest frame
}

// take is a clip in the making.
type take struct {
	*Clip
	trial    int         // or -1 for the whole phase
	from, to int         // the steps that it covers, from the start of the trial or phase
	activity [][]float32 // of the coming frame
}

// AddCamera adds a scene of at most budget bytes, and returns what records it.
func (f *Film) AddCamera(p Plan, layers []*Layer, budget int) *Camera {
	c := &Camera{trial: -1, lastFrame: -1}
	const mostPoints = 30_000
	forPaths, frames := 0, 0
	if f.Arena != nil && !p.ExcerptOnly {
		forPaths = min(budget/6, mostPoints*pointBytes*4/3)
	}
	c.Scene, frames = f.AddScene(p.Name, p.Dt, layers, budget-forPaths, max(p.Frames()/4, 4*p.ShownTrials))
	c.takes, c.trialFrames = p.takes(frames)
	c.longestTrial = c.trialFrames * 5 / 4 / max(1, p.ShownTrials) // more would mostly be taken only to be thinned
	for _, t := range c.takes {
		if points := forPaths * 3 / 4 / pointBytes / max(1, p.ShownTrials); points > 0 && !t.Excerpt && p.Steps/p.every() > frames/max(1, p.ShownTrials) {
			t.PathEvery = max((p.Steps-1)/points+1, p.every())
		}
		c.Clips = append(c.Clips, t.Clip)
		for _, l := range layers {
			t.activity = append(t.activity, make([]float32, len(l.Units)))
		}
	}
	return c
}

// Layers implements engine.Recorder.
func (c *Camera) Layers() (names []string) {
	for _, l := range c.Scene.Layers {
		names = append(names, l.Name)
	}
	return names
}

// Record implements engine.Recorder.
func (c *Camera) Record(f *engine.Frame) error {
	if f.Trial != c.trial && (c.trial < 0 || c.trialFrames > 0) {
		c.beginTrial(f.Trial, f.Step)
	}
	step, ends := f.Step-c.trialStart, c.trialFrames > 0 && f.EndsTrial
	if step < c.idleUntil && !ends {
		return nil
	}
	c.idleUntil = step + 1<<30
	for _, t := range c.rolling {
		if step < t.from {
			c.idleUntil = min(c.idleUntil, t.from)
		} else if step < t.to {
			c.idleUntil = min(c.idleUntil, step+c.expose(t, f, step-t.from, ends))
		}
		if t.PathEvery > 0 {
			if step%t.PathEvery == 0 {
				t.Path = c.appendPosition(t.Path, f.Pose)
			}
			c.idleUntil = min(c.idleUntil, step-step%t.PathEvery+t.PathEvery)
		}
	}
	return nil
}

func (c *Camera) beginTrial(trial, step int) {
	if c.trialFrames == 0 {
		step = 0 // also when the run was resumed from a checkpoint without a film
	}
	c.trial, c.trialStart, c.idleUntil, c.rolling = trial, step, 0, c.rolling[:0]
	for _, t := range c.takes {
		if t.trial == trial || t.trial < 0 {
			t.First, c.rolling = step, append(c.rolling, t)
		}
	}
}

// expose shows a take its step with this number. It returns in how many steps it needs another.
func (c *Camera) expose(t *take, f *engine.Frame, step int, ends bool) (wait int) {
	within := step % t.Every
	due := within == t.Exposure-1 || ends
	if within >= t.Exposure && !due {
		return t.Every - within
	}
	for i, l := range c.Scene.Layers {
		from, to := f.Activity[i], t.activity[i][:len(l.Units)]
		if l.Spiking {
			for k, unit := range l.Units {
				if from[unit] != 0 {
					to[k]++
				}
			}
		} else if due && l.whole {
			copy(to, from)
		} else if due {
			for k, unit := range l.Units {
				to[k] = from[unit]
			}
		}
	}
	if !due {
		return 1
	}
	if t.Frames == nil {
		frames := (t.to-t.from)/t.Every + 1
		if t.Trial && !t.Excerpt {
			frames = min(frames, c.longestTrial+1)
		}
		t.Frames = make([]byte, 0, frames*c.frameBytes())
	}
	c.AddFrame(t.Clip, f.Step, f.Pose, t.activity)
	for _, values := range t.activity {
		clear(values)
	}
	if c.lastFrame = f.Step; t.Trial && !t.Excerpt {
		c.makeRoom(t, ends)
	}
	return 1
}

// makeRoom thins the trial with the most frames, if it or all of them have too many.
func (c *Camera) makeRoom(current *take, ends bool) {
	size, total, longest := c.frameBytes(), 0, current
	for _, t := range c.takes {
		if t.Excerpt {
			continue
		}
		if total += len(t.Frames); len(t.Frames) > len(longest.Frames) {
			longest = t
		}
	}
	if (total > c.trialFrames*size || len(longest.Frames) > c.longestTrial*size) && len(longest.Frames) > 2*size {
		longest.thin(size, longest != current || ends)
	}
}

// MarshalBinary saves the frames so far.
func (c *Camera) MarshalBinary() ([]byte, error) {
	c.flush()
	return state.Marshal(c.saveOrLoad)
}

// UnmarshalBinary restores the frames.
func (c *Camera) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, c.saveOrLoad) }

func (c *Camera) saveOrLoad(coder *state.Coder) {
	coder.Expect(len(c.takes))
	coder.Expect(c.frameBytes())
	coder.Int(&c.trial)
	coder.Int(&c.trialStart)
	for _, t := range c.takes {
		coder.Int(&t.First)
		coder.Int(&t.Every)
		coder.Binary((*blob)(&t.Frames))
		coder.Binary((*blob)(&t.Path))
		for _, values := range t.activity {
			coder.Floats(values)
		}
	}
	if coder.Reading() && c.trial >= 0 {
		c.beginTrial(c.trial, c.trialStart)
	}
}

// blob is bytes that a checkpoint holds as they are.
type blob []byte

func (b *blob) MarshalBinary() ([]byte, error) { return *b, nil }

func (b *blob) UnmarshalBinary(data []byte) error {
	*b = append((*b)[:0], data...)
	return nil
}
