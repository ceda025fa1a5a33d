package online

import (
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// BayesSettings says how to read position with [decode.Bayes].
type BayesSettings struct {
	Bins      decode.Bins
	Window    float64 // seconds of activity behind each decoding
	Smoothing float64 // the maps' blur, in bins
	Excerpt   int     // how many of the first decodings to keep, for a picture
}

// Bayes learns rate maps from some steps, and then decodes later ones.
type Bayes struct {
	// Score is against the true path. Shuffled is against Shuffles, which may be set before the first Decode.
	Score, Shuffled *decode.Score
	Shuffles        []decode.Shuffle
	// OnDecode, if not nil, is given each decoded position, with the last step of its window.
	OnDecode func(step int, at trajectory.Point)

	settings      BayesSettings
	frame, window window
	maps          *decode.RateMaps
	decoder       *decode.Bayes // nil until the first decoding
	excerpt       []float32     // x, y and the decoded bin
	late          *lateShuffles
}

// NewBayes returns a decoder that has learnt nothing.
func NewBayes(s Signal, settings BayesSettings) *Bayes {
	return &Bayes{
		Score: decode.NewScore(settings.Bins), Shuffled: decode.NewScore(settings.Bins), settings: settings,
		frame: newWindow(s, FrameSeconds), window: newWindow(s, settings.Window),
		maps: decode.NewRateMaps(settings.Bins, s.Units), excerpt: make([]float32, 0, 3*max(settings.Excerpt, 0)),
	}
}

// ShuffleLate replaces Shuffles for a path of at most these steps that is not
// known ahead. Call it before the first Decode and before loading, and Finish after the last Decode.
func (b *Bayes) ShuffleLate(steps int, key uint64) {
	b.late = newLateShuffles(b.settings.Bins, &b.window, steps, 1, 1, key)
}

// Finish brings the score of a late shuffle up to date.
func (b *Bayes) Finish() {
	if b.late != nil {
		b.late.release(func(_ int, seconds float64, at trajectory.Point, bin []float32) {
			b.Shuffled.AddAt(seconds, at, int(bin[0]))
		})
	}
}

// Break drops the activity that has not filled a window, as when the rat is carried elsewhere.
func (b *Bayes) Break() { b.frame.filled, b.window.filled = 0, 0 }

// Learn adds a step to the rate maps.
func (b *Bayes) Learn(pose trajectory.Pose, activity []float32) {
	if b.frame.add(pose, activity) {
		b.maps.Add(b.frame.middle.Point, b.frame.seconds(), b.frame.values)
	}
}

// Decode takes a step of the test, and scores the window if that completes one.
func (b *Bayes) Decode(step int, pose trajectory.Pose, activity []float32) {
	if !b.window.add(pose, activity) {
		return
	}
	if b.decoder == nil {
		b.decoder = decode.NewBayes(b.maps.Smoothed(b.settings.Smoothing))
	}
	// Rates are the counts of one second, and the likeliest bin is the same on any time scale.
	bin, truth, now := b.decoder.Decode(b.window.values, 1), b.window.middle.Point, float64(step)*b.window.Dt
	b.Score.AddAt(now, truth, bin)
	for _, shuffle := range b.Shuffles {
		b.Shuffled.AddAt(now, shuffle.At(now), bin)
	}
	if b.late != nil && b.late.add(truth, float32(bin)) {
		b.Finish()
	}
	if b.OnDecode != nil {
		b.OnDecode(step, b.settings.Bins.Centre(bin))
	}
	if len(b.excerpt) < cap(b.excerpt) {
		b.excerpt = append(b.excerpt, float32(truth.X), float32(truth.Y), float32(bin))
	}
}

// Excerpt returns the true and the decoded positions at the first decodings.
func (b *Bayes) Excerpt() (truth, decoded []trajectory.Point) {
	return excerptPaths(b.excerpt, b.settings.Bins, 1, 0)
}

// excerptPaths reads rows of a true x and y and then the bin decoded from each of several layers.
func excerptPaths(rows []float32, bins decode.Bins, layers, layer int) (truth, decoded []trajectory.Point) {
	for row := range slices.Chunk(rows, 2+layers) {
		truth = append(truth, trajectory.Point{X: float64(row[0]), Y: float64(row[1])})
		decoded = append(decoded, bins.Centre(int(row[2+layer])))
	}
	return truth, decoded
}

// MarshalBinary saves the maps and counts so far.
func (b *Bayes) MarshalBinary() ([]byte, error) { return state.Marshal(b.saveOrLoad) }

// UnmarshalBinary restores the maps and counts.
func (b *Bayes) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, b.saveOrLoad) }

func (b *Bayes) saveOrLoad(c *state.Coder) {
	b.frame.saveOrLoad(c)
	b.window.saveOrLoad(c)
	for _, value := range []state.Binary{b.maps, b.Score, b.Shuffled} {
		c.Binary(value)
	}
	c.Growing(&b.excerpt)
	b.late.saveOrLoad(c)
}
