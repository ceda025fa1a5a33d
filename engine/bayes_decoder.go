package engine

import (
	"context"
	"math"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

// BayesDecoding says how to read position from a layer with [decode.Bayes].
type BayesDecoding struct {
	Probe
	Bins decode.Bins
	// Train is the leading share of the phase's tracked steps, or of its Trials, that makes the rate maps. The rest is decoded.
	Train float64
	// Window is the seconds of activity behind each decoding.
	Window float64
	// Smoothing is the maps' blur, in bins.
	Smoothing float64
	// Excerpt is how many of the first decodings to keep, for a picture.
	Excerpt int
}

// Check returns an error unless a phase with this number of steps, each of dt seconds, has
// something to train on and something to decode.
func (d BayesDecoding) Check(steps int, dt float64) error {
	heldOut := float64(steps-d.trainingSteps(steps)) * dt
	switch {
	case !(d.Train > 0 && d.Train < 1) || float64(d.trainingSteps(steps)) < max(1, math.Round(online.FrameSeconds/dt)):
		return fault.Keyf("train", "must be below 1, and leave at least %g s of the phase to train on, not %g", max(dt, online.FrameSeconds), d.Train)
	case !(d.Window > 0 && max(1, math.Round(d.Window/dt))*dt <= heldOut):
		return fault.Keyf("window", "must be above 0 and at most the %.4g s that are held out, not %g; or lengthen the phase", heldOut, d.Window)
	}
	return nil
}

// CheckTrials returns an error unless some of the trials train the decoder and some are left to decode.
func (d BayesDecoding) CheckTrials(t Trials) error {
	switch training := d.trainingTrials(t); {
	case training < 1 || training >= t.Count:
		return fault.Keyf("train", "is a share of the %d trials, and %g leaves none to train on or none to decode; change it, or add trials", t.Count, d.Train)
	case d.Window > t.Timeout:
		return fault.Keyf("window", "must be at most a trial's timeout of %g s, not %g", t.Timeout, d.Window)
	}
	return nil
}

func (d BayesDecoding) trainingTrials(t Trials) int {
	return int(math.Round(d.Train * float64(t.Count)))
}

func (d BayesDecoding) trainingSteps(steps int) int { return int(d.Train * float64(steps)) }

// BayesDecoder is a recorder that learns rate maps in the first part of a phase
// and decodes the rest. A rate layer's activity is read as a rate in Hz.
type BayesDecoder struct {
	probe
	pathReader
	// OnDecode, if not nil, is given each decoded position, with the last step of its window.
	OnDecode func(step int, at trajectory.Point)

	bayes     *online.Bayes
	inTrials  bool
	firstTest int // the first step that is decoded, or the first trial
}

// NewBayesDecoder returns a recorder for a phase, to be added to its Recorders.
func (n *Network) NewBayesDecoder(p Phase, d BayesDecoding) (*BayesDecoder, error) {
	units, err := n.newProbe(d.Probe, p)
	if p = n.circuit.bounded(p); err == nil && p.Trials != nil {
		err = d.CheckTrials(*p.Trials)
	}
	if err == nil {
		err = d.Check(p.Steps, units.signal.Dt)
	}
	if err != nil {
		return nil, err
	}
	b := &BayesDecoder{probe: units, bayes: online.NewBayes(units.signal, online.BayesSettings{Bins: d.Bins, Window: d.Window, Smoothing: d.Smoothing, Excerpt: d.Excerpt})}
	if path := n.legOf(p); path.unforeseen() {
		if b.hasRead, b.inTrials, b.firstTest = true, path.inTrials, d.trainingSteps(p.Steps); b.inTrials {
			b.firstTest = d.trainingTrials(*p.Trials)
		}
		b.bayes.ShuffleLate(p.Steps, path.shuffleKey())
	}
	b.readPath = func(ctx context.Context) {
		path := n.legOf(p)
		b.firstTest, b.bayes.Shuffles = path.stepAtShare(ctx, d.Train), path.shuffles(ctx, d.Bins, 1)
	}
	return b, nil
}

// Record implements Recorder.
func (b *BayesDecoder) Record(f *Frame) error {
	b.beginPhase(context.Background())
	b.bayes.OnDecode = b.OnDecode
	if b.inTrials && f.Trial < b.firstTest || !b.inTrials && f.Step < b.firstTest {
		b.bayes.Learn(f.Pose, b.read(f))
	} else {
		b.bayes.Decode(f.Step, f.Pose, b.read(f))
	}
	if b.inTrials && f.EndsTrial {
		b.bayes.Break()
	}
	return nil
}

func (b *BayesDecoder) endPhase() error {
	b.bayes.Finish()
	return nil
}

// Scores returns the score against the true path, and against a shuffle of it.
func (b *BayesDecoder) Scores() (score, shuffled *decode.Score) {
	return b.bayes.Score, b.bayes.Shuffled
}

// Excerpt returns the true and the decoded positions at the first decodings.
func (b *BayesDecoder) Excerpt() (truth, decoded []trajectory.Point) { return b.bayes.Excerpt() }

// MarshalBinary saves the maps and counts so far.
func (b *BayesDecoder) MarshalBinary() ([]byte, error) { return b.bayes.MarshalBinary() }

// UnmarshalBinary restores the maps and counts.
func (b *BayesDecoder) UnmarshalBinary(data []byte) error { return b.bayes.UnmarshalBinary(data) }
