package film

import (
	"fmt"
	"math"
)

// Plan says what to film of a phase.
type Plan struct {
	Name string
	Dt   float64
	// Steps is the length of the phase or, if it has Trials, the most that one of them takes.
	Steps, Trials int
	// ShownTrials is how many of the trials to film, evenly spaced.
	ShownTrials int
	// Frame is the seconds between frames where there is room for that, rounded to whole steps.
	Frame float64
	// Start is the step of the phase, or of its last trial, at which the excerpt starts. If it is
	// negative, the excerpt is the end of the phase or the start of the last trial.
	Start int
	// ExcerptOnly leaves out the clip of the whole phase.
	ExcerptOnly bool
}

// every returns the steps between frames where nothing is thinned.
func (p Plan) every() int { return int(min(max(1, math.Round(p.Frame/p.Dt)), float64(p.Steps))) }

// Frames returns how many frames would show the phase well. Phases share a budget in proportion.
func (p Plan) Frames() int {
	const forPhase, forTrial = 1500, 240
	if p.Trials > 0 {
		return p.ShownTrials * min(p.Steps/p.every()+1, max(forTrial, forPhase/p.Trials))
	}
	return min(p.Steps/p.every(), forPhase)
}

// takes lays out the clips in a number of frames. It returns the takes, and the frames that trials share.
func (p Plan) takes(frames int) (takes []*take, forTrials int) {
	every := p.every()
	excerpt := func(name string, trial, frames int) *take {
		from := min(p.Start, p.Steps-every)
		if from < 0 && trial < 0 {
			from = p.Steps - frames*every
		}
		from = max(from, 0)
		return &take{Clip: &Clip{Name: name, Trial: trial >= 0, Excerpt: true, Every: every, Exposure: every}, trial: trial, from: from, to: from + frames*every}
	}
	whole := func(every, exposure int) *take {
		return &take{Clip: &Clip{Name: "whole", Every: every, Exposure: exposure}, trial: -1, to: p.Steps}
	}
	switch {
	case p.Trials > 0:
		shown := Spread(p.ShownTrials, p.Trials)
		for _, trial := range shown {
			clip := &Clip{Name: fmt.Sprint("trial ", trial), Trial: true, Every: every, Exposure: every}
			takes = append(takes, &take{Clip: clip, trial: trial, to: p.Steps})
		}
		const thetaFrame = 0.025 // longer frames hold no detail that is worth an excerpt
		if len(shown)*(p.Steps/every+1) > frames && float64(every)*p.Dt <= thetaFrame && p.Steps/every > frames/len(shown) {
			return append(takes, excerpt(fmt.Sprintf("trial %d, excerpt", p.Trials-1), p.Trials-1, frames/3)), frames - frames/3
		}
		return takes, frames
	case p.Steps/every <= frames:
		return []*take{whole(every, every)}, 0
	case p.ExcerptOnly:
		return []*take{excerpt("excerpt", -1, frames)}, 0
	}
	thinned := max(1, frames/3)
	sparse := (p.Steps-1)/thinned + 1
	// Counting spikes takes time at every step, so a thinned clip does it for a small share of them.
	const shareCounted, longestExposure = 8, 50
	return []*take{whole(sparse, min(max(sparse/shareCounted, every), longestExposure*every)), excerpt("excerpt", -1, frames-thinned)}, 0
}
