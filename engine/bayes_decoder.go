package engine

import (
	"math"
	"slices"
	"sync"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// BayesDecoding says how to read position from a layer with [decode.Bayes].
type BayesDecoding struct {
	Probe
	Bins decode.Bins
	// Train is the leading share of the phase's tracked steps that makes the rate maps. The rest is decoded.
	Train float64
	// Window is the seconds of activity behind each decoding.
	Window float64
	// Smoothing is the maps' blur, in bins.
	Smoothing float64
	// Excerpt is how many of the first decodings to keep, for a picture.
	Excerpt int
}

// Check returns an error unless a phase of so many steps of dt seconds has
// something to train on and something to decode.
func (d BayesDecoding) Check(steps int, dt float64) error {
	heldOut := float64(steps-d.trainingSteps(steps)) * dt
	switch {
	case !(d.Train > 0 && d.Train < 1) || float64(d.trainingSteps(steps)) < max(1, math.Round(frameSeconds/dt)):
		return fault.Keyf("train", "must be below 1, and leave at least %g s of the phase to train on, not %g", max(dt, frameSeconds), d.Train)
	case !(d.Window > 0 && max(1, math.Round(d.Window/dt))*dt <= heldOut):
		return fault.Keyf("window", "must be above 0 and at most the %.4g s that are held out, not %g; or lengthen the phase", heldOut, d.Window)
	}
	return nil
}

func (d BayesDecoding) trainingSteps(steps int) int { return int(d.Train * float64(steps)) }

// BayesDecoder is a recorder that learns rate maps in the first part of a phase
// and decodes the rest. A rate layer's activity is read as a rate in Hz.
type BayesDecoder struct {
	tap
	spec            BayesDecoding
	split           int
	frame, window   window
	maps            *decode.RateMaps
	bayes           *decode.Bayes // nil until the first decoding
	shuffle         []decode.Shuffle
	score, shuffled *decode.Score
	excerpt         []float32 // x, y and the decoded bin
	// prepare finds the split and the shuffle. It waits until the phase is run, since the path may depend on the phases before.
	prepare func()
}

// NewBayesDecoder returns a recorder for a phase, to be added to its Recorders.
func (n *Network) NewBayesDecoder(p Phase, d BayesDecoding) (*BayesDecoder, error) {
	t, err := n.tap(d.Probe)
	if err == nil {
		err = d.Check(p.Steps, n.dt)
	}
	if err != nil {
		return nil, err
	}
	b := &BayesDecoder{
		tap: t, spec: d,
		frame: newWindow(t, n.stepsIn(frameSeconds)), window: newWindow(t, n.stepsIn(d.Window)),
		maps:  decode.NewRateMaps(d.Bins, t.size),
		score: decode.NewScore(d.Bins), shuffled: decode.NewScore(d.Bins), excerpt: make([]float32, 0, 3*max(d.Excerpt, 0)),
	}
	b.prepare = sync.OnceFunc(func() { b.split, b.shuffle = n.stepAtShare(p, d.Train), n.shuffles(p, d.Bins, 1) })
	return b, nil
}

// Record implements Recorder.
func (b *BayesDecoder) Record(f *Frame) error {
	if b.prepare(); f.Step < b.split {
		if b.frame.add(&b.tap, f) {
			b.maps.Add(b.frame.middle.Point, b.frame.seconds(&b.tap), b.frame.values)
		}
		return nil
	}
	if !b.window.add(&b.tap, f) {
		return nil
	}
	if b.bayes == nil {
		b.bayes = decode.NewBayes(b.maps.Smoothed(b.spec.Smoothing))
	}
	// Rates are the counts of one second, and the likeliest bin is the same on any time scale.
	bin, truth := b.bayes.Decode(b.window.values, 1), b.window.middle.Point
	now := float64(f.Step) * b.dt
	b.score.AddAt(now, truth, bin)
	for _, shuffle := range b.shuffle {
		b.shuffled.AddAt(now, shuffle.At(now), bin)
	}
	if len(b.excerpt) < cap(b.excerpt) {
		b.excerpt = append(b.excerpt, float32(truth.X), float32(truth.Y), float32(bin))
	}
	return nil
}

// Scores returns the score against the true path, and against a shuffle of it.
func (b *BayesDecoder) Scores() (score, shuffled *decode.Score) { return b.score, b.shuffled }

// Excerpt returns the true and the decoded positions at the first decodings.
func (b *BayesDecoder) Excerpt() (truth, decoded []trajectory.Point) {
	for row := range slices.Chunk(b.excerpt, 3) {
		truth = append(truth, trajectory.Point{X: float64(row[0]), Y: float64(row[1])})
		decoded = append(decoded, b.spec.Bins.Centre(int(row[2])))
	}
	return truth, decoded
}

// MarshalBinary saves the maps and counts so far.
func (b *BayesDecoder) MarshalBinary() ([]byte, error) { return state.Marshal(b.code) }

// UnmarshalBinary restores the maps and counts.
func (b *BayesDecoder) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, b.code) }

func (b *BayesDecoder) code(c *state.Coder) {
	b.frame.code(c)
	b.window.code(c)
	for _, part := range []state.Binary{b.maps, b.score, b.shuffled} {
		c.Binary(part)
	}
	c.Growing(&b.excerpt)
}
