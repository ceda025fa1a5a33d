package online

import (
	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/trajectory"
)

// TemplateSettings says how to read position from several layers with [decode.Templates].
type TemplateSettings struct {
	Units  []int // of each layer
	Bins   decode.Bins
	Dt     float64 // seconds a step
	Stride int     // steps between decodings
	// Each decoded bin is scored against the position at every lag from FirstLag to
	// LastLag steps later. Samples with a lost pose are left out.
	FirstLag, LastLag int
	Excerpt           int // how many of the first decodings to keep, for a picture
	Kernels           kernels.Level
	Threads           int
}

// Templates takes a template for each bin, and then scores the steps of a test.
type Templates struct {
	settings  TemplateSettings
	templates []*decode.Templates // by layer; nil until needed, and after the test
	scores    [][]*decode.Score   // by layer and lag
	// The last few poses and, for each layer, the bins decoded from them, by step modulo their number.
	poses   []trajectory.Pose
	decoded [][]int32
	excerpt []float32 // x, y and each layer's bin
	queue   queue
	bins    [][]int // for each layer, what the queue's samples decode to

	watchers []watcher
}

type watcher struct {
	wants func(step int) bool
	found func(step, layer int, at trajectory.Point)
}

// Watch has found called with what each layer decodes to at the steps that wants picks, which
// is asked as each is added. Steps are decoded in batches, so found comes later, or on Flush. No score changes.
func (t *Templates) Watch(wants func(step int) bool, found func(step, layer int, at trajectory.Point)) {
	t.watchers = append(t.watchers, watcher{wants, found})
}

// NewTemplates returns a decoder with no templates. It allocates little.
func NewTemplates(s TemplateSettings) (*Templates, error) {
	t := &Templates{settings: s, bins: make([][]int, len(s.Units)), poses: make([]trajectory.Pose, max(s.LastLag, 0)-min(s.FirstLag, 0)+1)}
	for range s.Units {
		t.decoded = append(t.decoded, make([]int32, len(t.poses)))
	}
	return t, s.Kernels.Check()
}

// Memory estimates the bytes that the decoder needs during its test.
func (t *Templates) Memory() float64 {
	const perValue = 4 + 8 + 4 // the template, and its matrix's rows and layout
	units := 0
	for _, n := range t.settings.Units {
		units += n
	}
	return float64(units) * (float64(perValue*float64(t.settings.Bins.Count())) + 4*queuedSamples)
}

// layerTemplates returns each layer's templates, which are silent at first.
func (t *Templates) layerTemplates() []*decode.Templates {
	for _, units := range t.settings.Units[len(t.templates):] {
		templates, _ := decode.NewTemplates(t.settings.Kernels, t.settings.Bins.Count(), units) // NewTemplates has checked the level
		templates.Threads = t.settings.Threads
		t.templates = append(t.templates, templates)
	}
	return t.templates
}

// Set makes each layer's activity its template of a bin.
func (t *Templates) Set(bin int, activity [][]float32) {
	for i, templates := range t.layerTemplates() {
		templates.Set(bin, activity[i])
	}
}

// Add takes each layer's activity at the next step of the test.
func (t *Templates) Add(step int, pose trajectory.Pose, activity [][]float32) {
	sampled := t.isDecoded(step, pose)
	for _, w := range t.watchers {
		sampled = sampled || !pose.Lost && w.wants(step)
	}
	// At step 0 that only prepares the templates, so that later steps allocate nothing.
	if t.queue.add(step, pose, activity, sampled) || step == 0 {
		t.Flush()
	}
}

// Finish ends the test, and lets go of what only decoding needs. Field needs the templates to be kept.
func (t *Templates) Finish(keepTemplates bool) {
	t.Flush()
	if t.queue = (queue{}); !keepTemplates {
		t.templates = nil
	}
	for _, templates := range t.templates {
		templates.Shrink()
	}
}

// Flush decodes and scores the steps that wait for a full batch.
func (t *Templates) Flush() {
	q, d, sample := &t.queue, &t.settings, 0
	if q.steps == 0 {
		return
	}
	for i, templates := range t.layerTemplates() {
		t.bins[i] = templates.Decode(q.samples[i][:q.taken]...)
	}
	for k, pose := range q.poses[:q.steps] {
		step := q.first + k
		t.poses[step%len(t.poses)] = pose
		if t.isDecoded(step, pose) {
			excerpt := len(t.excerpt) < d.Excerpt*(2+len(d.Units))
			if excerpt {
				t.excerpt = append(t.excerpt, float32(pose.X), float32(pose.Y))
			}
			for i, bins := range t.bins {
				t.decoded[i][step%len(t.poses)] = int32(bins[sample])
				if excerpt {
					t.excerpt = append(t.excerpt, float32(bins[sample]))
				}
			}
		}
		if q.sampled[k] {
			t.tellWatchers(step, sample)
			sample++
		}
		// A decoding is scored once the last position that it is held against is known.
		t.score(step - max(d.LastLag, 0))
	}
	q.steps, q.taken = 0, 0
}

func (t *Templates) tellWatchers(step, sample int) {
	for _, w := range t.watchers {
		for layer, bins := range t.bins {
			w.found(step, layer, t.settings.Bins.Centre(bins[sample]))
		}
	}
}

// score holds the decoding of an earlier step, if there was one, against the position at every lag.
func (t *Templates) score(then int) {
	d, ring := &t.settings, len(t.poses)
	if then+min(d.FirstLag, 0) >= 0 && t.isDecoded(then, t.poses[then%ring]) {
		for i, scores := range t.allScores() {
			for k, score := range scores {
				if truth := t.poses[(then+d.FirstLag+k)%ring]; !truth.Lost {
					score.AddAt(float64(then)*d.Dt, truth.Point, int(t.decoded[i][then%ring]))
				}
			}
		}
	}
}

func (t *Templates) isDecoded(step int, pose trajectory.Pose) bool {
	return (step+1)%t.settings.Stride == 0 && !pose.Lost
}

func (t *Templates) allScores() [][]*decode.Score {
	for len(t.scores) < len(t.settings.Units) {
		scores := make([]*decode.Score, t.settings.LastLag-t.settings.FirstLag+1)
		for k := range scores {
			scores[k] = decode.NewScore(t.settings.Bins)
		}
		t.scores = append(t.scores, scores)
	}
	return t.scores
}

// Score returns the score at a lag of a layer, numbered as in the settings.
func (t *Templates) Score(layer, lag int) *decode.Score {
	t.Flush()
	return t.allScores()[layer][lag-t.settings.FirstLag]
}

// Field returns a unit's activity in each bin's template.
func (t *Templates) Field(layer, unit int) []float64 { return t.templates[layer].Field(unit) }

// Excerpt returns the true and the decoded positions at the first decodings.
func (t *Templates) Excerpt(layer int) (truth, decoded []trajectory.Point) {
	t.Flush()
	return excerptPaths(t.excerpt, t.settings.Bins, len(t.settings.Units), layer)
}

// MarshalTemplates saves the templates, if there are any.
func (t *Templates) MarshalTemplates() ([]byte, error) { return state.Marshal(t.saveOrLoadTemplates) }

// UnmarshalTemplates restores the templates.
func (t *Templates) UnmarshalTemplates(data []byte) error {
	return state.Unmarshal(data, t.saveOrLoadTemplates)
}

func (t *Templates) saveOrLoadTemplates(c *state.Coder) {
	made := t.templates != nil
	if c.Bool(&made); made {
		for _, templates := range t.layerTemplates() {
			c.Binary(templates)
		}
	}
}

// MarshalBinary saves the test's counts so far, without the templates.
func (t *Templates) MarshalBinary() ([]byte, error) { return state.Marshal(t.saveOrLoad) }

// UnmarshalBinary restores the counts.
func (t *Templates) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, t.saveOrLoad) }

func (t *Templates) saveOrLoad(c *state.Coder) {
	t.Flush()
	state.Fixed(c, t.poses)
	for i, scores := range t.allScores() {
		state.Fixed(c, t.decoded[i])
		for _, score := range scores {
			c.Binary(score)
		}
	}
	length := len(t.excerpt)
	if c.Int(&length); c.Reading() {
		t.excerpt = make([]float32, min(max(length, 0), t.settings.Excerpt*(2+len(t.settings.Units))))
	}
	c.Floats(t.excerpt)
}
