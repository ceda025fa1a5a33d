package engine

import (
	"cmp"
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/trajectory"
)

// Decoding says how to read position from layers by templates, as Treves (2004) does.
type Decoding struct {
	Layers []string
	Bins   decode.Bins
	// Settle is how many steps the rat stands at a bin's centre, from rest, to make its template.
	Settle int
	// Stride is how many steps pass between decodings.
	Stride int
	// Each decoded bin is scored against the position at every lag from FirstLag to
	// LastLag steps later. Samples with a lost pose are left out.
	FirstLag, LastLag int
	// Excerpt is how many decodings from the start of the test to keep, for a picture.
	Excerpt int
	Kernels kernels.Level
	// Threads is the most that decoding may use; small layers use one.
	Threads int
}

// TemplateDecoder scores one test phase. It is the recorder for that phase.
type TemplateDecoder struct {
	spec      Decoding
	dt        float64
	templates []*decode.Templates // nil until needed, and after the test
	scores    [][]*decode.Score   // by layer and lag
	units     []int
	// The last few poses and, for each layer, the bins decoded from them, by step modulo their number.
	poses   []trajectory.Pose
	decoded [][]int32
	excerpt []float32 // x, y and each layer's bin
	steps   int
	queue   queue
	bins    [][]int // for each layer, what the queue's samples decode to
	// KeepFields keeps the templates after the test, for Field. They take four
	// bytes for each bin and unit.
	KeepFields bool
}

// NewTemplateDecoder returns a decoder for a circuit's layers. It allocates little.
func NewTemplateDecoder(c Circuit, d Decoding) (*TemplateDecoder, error) {
	const maxLag = 1000
	switch {
	case d.Settle < 1:
		return nil, fault.Keyf("settle", "must be at least 1 step, not %d", d.Settle)
	case d.Stride < 1:
		return nil, fault.Keyf("stride", "must be at least 1 step, not %d", d.Stride)
	case d.FirstLag > d.LastLag || d.FirstLag < -maxLag || d.LastLag > maxLag:
		return nil, fault.Keyf("lags", "must run upwards within %d steps of 0, not from %d to %d", maxLag, d.FirstLag, d.LastLag)
	}
	t := &TemplateDecoder{spec: d, dt: cmp.Or(c.Dt, 1), bins: make([][]int, len(d.Layers)), poses: make([]trajectory.Pose, max(d.LastLag, 0)-min(d.FirstLag, 0)+1)}
	for _, name := range d.Layers {
		i, err := find("layer", name, c.Layers, func(l Layer) string { return l.Name })
		if err != nil {
			return nil, fault.Under("layers", err)
		}
		t.units = append(t.units, c.Layers[i].Units.Traits().Units)
		t.decoded = append(t.decoded, make([]int32, len(t.poses)))
	}
	return t, d.Kernels.Check()
}

// Memory estimates the bytes that the decoder needs while its test runs.
func (t *TemplateDecoder) Memory() float64 {
	const perValue = 4 + 8 + 4 // the template, and its matrix's rows and layout
	units := 0
	for _, n := range t.units {
		units += n
	}
	return float64(units) * (float64(perValue*float64(t.spec.Bins.Count())) + 4*queuedSamples)
}

// Phases returns a phase that makes the templates, and then the test with the
// decoder added to its recorders. Templates are made with the test's gains and
// environment and the first pattern of each of its clamps, with no cue and no learning.
func (t *TemplateDecoder) Phases(test Phase) []Phase {
	t.steps = test.Steps
	survey := Phase{
		Name: test.Name + " templates", Steps: t.spec.Bins.Count() * t.spec.Settle, Trial: t.spec.Settle,
		Motion: surveyor{t}, Environment: test.Environment, Gains: test.Gains, Recorders: []Recorder{surveyor{t}},
	}
	for _, c := range test.Clamps {
		if c.Patterns != nil { // the test reports one that has none
			c.Patterns = firstPattern{c.Patterns}
			survey.Clamps = append(survey.Clamps, c)
		}
	}
	test.Recorders = append(slices.Clone(test.Recorders), t)
	return []Phase{survey, test}
}

// firstPattern shows one pattern throughout, so that templates differ by place alone.
type firstPattern struct{ layers.Patterns }

func (p firstPattern) Pattern(dst []float32, _ int, _ uint64) { p.Patterns.Pattern(dst, 0, 0) }

// surveyor stands the rat at each bin in turn, and takes the templates.
type surveyor struct{ *TemplateDecoder }

func (s surveyor) Next(_ trajectory.Pose, step int, _ float64, _ uint64) trajectory.Pose {
	return trajectory.Pose{Point: s.spec.Bins.Centre(step / s.spec.Settle)}
}

func (s surveyor) Record(f *Frame) error {
	if err := s.allocate(); err != nil {
		return err
	}
	if (f.Step+1)%s.spec.Settle == 0 && s.spec.Bins.Arena().Contains(f.Pose.Point) {
		for i, templates := range s.templates {
			templates.Set(f.Step/s.spec.Settle, f.Activity[i])
		}
	}
	return nil
}

// The surveyor saves the templates, and the decoder the rest.
func (s surveyor) MarshalBinary() ([]byte, error)    { return state.Marshal(s.code) }
func (s surveyor) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, s.code) }

func (s surveyor) code(c *state.Coder) {
	made := s.templates != nil
	if c.Bool(&made); made {
		c.Fail(s.allocate())
		for _, templates := range s.templates {
			c.Binary(templates)
		}
	}
}

func (t *TemplateDecoder) allocate() error {
	for _, units := range t.units[len(t.templates):] {
		templates, err := decode.NewTemplates(t.spec.Kernels, t.spec.Bins.Count(), units)
		if err != nil {
			return err
		}
		templates.Threads = t.spec.Threads
		t.templates = append(t.templates, templates)
	}
	return nil
}

// Layers implements Recorder.
func (t *TemplateDecoder) Layers() []string { return t.spec.Layers }

// Record implements Recorder.
func (t *TemplateDecoder) Record(f *Frame) error {
	if t.queue.add(f, t.due(f.Step, f.Pose)) || f.Step == 0 || f.Step == t.steps-1 {
		t.catchUp() // the first one only prepares the templates
	}
	if f.Step == t.steps-1 {
		t.finish()
	}
	return nil
}

// catchUp decodes and scores the steps in the queue.
func (t *TemplateDecoder) catchUp() {
	q, d, sample := &t.queue, &t.spec, 0
	for i := 0; q.steps > 0 && i < len(t.templates); i++ {
		t.bins[i] = t.templates[i].Decode(q.samples[i][:q.taken]...)
	}
	for k, pose := range q.poses[:q.steps] {
		step := q.first + k
		t.poses[step%len(t.poses)] = pose
		if t.due(step, pose) {
			excerpt := len(t.excerpt) < d.Excerpt*(2+len(d.Layers))
			if excerpt {
				t.excerpt = append(t.excerpt, float32(pose.X), float32(pose.Y))
			}
			for i, bins := range t.bins {
				t.decoded[i][step%len(t.poses)] = int32(bins[sample])
				if excerpt {
					t.excerpt = append(t.excerpt, float32(bins[sample]))
				}
			}
			sample++
		}
		// A decoding is scored once the last position that it is held against is known.
		t.score(step - max(d.LastLag, 0))
	}
	q.steps, q.taken = 0, 0
}

func (t *TemplateDecoder) score(then int) {
	d, ring := &t.spec, len(t.poses)
	if then+min(d.FirstLag, 0) >= 0 && t.due(then, t.poses[then%ring]) {
		for i, scores := range t.allScores() {
			for k, score := range scores {
				if truth := t.poses[(then+d.FirstLag+k)%ring]; !truth.Lost {
					score.AddAt(float64(then)*t.dt, truth.Point, int(t.decoded[i][then%ring]))
				}
			}
		}
	}
}

func (t *TemplateDecoder) due(step int, pose trajectory.Pose) bool {
	return (step+1)%t.spec.Stride == 0 && !pose.Lost
}

// finish lets go of what only decoding needs.
func (t *TemplateDecoder) finish() {
	t.queue = queue{}
	if !t.KeepFields {
		t.templates = nil
	}
	for _, templates := range t.templates {
		templates.Shrink()
	}
}

func (t *TemplateDecoder) allScores() [][]*decode.Score {
	for len(t.scores) < len(t.spec.Layers) {
		scores := make([]*decode.Score, t.spec.LastLag-t.spec.FirstLag+1)
		for k := range scores {
			scores[k] = decode.NewScore(t.spec.Bins)
		}
		t.scores = append(t.scores, scores)
	}
	return t.scores
}

// Score returns the score at a lag of the layer at this position in Decoding.Layers.
func (t *TemplateDecoder) Score(layer, lag int) *decode.Score {
	t.catchUp()
	return t.allScores()[layer][lag-t.spec.FirstLag]
}

// Field returns a unit's activity at each bin's centre. It needs KeepFields.
func (t *TemplateDecoder) Field(layer, unit int) []float64 { return t.templates[layer].Field(unit) }

// Excerpt returns the true and the decoded positions at the first decodings.
func (t *TemplateDecoder) Excerpt(layer int) (truth, decoded []trajectory.Point) {
	t.catchUp()
	for row := range slices.Chunk(t.excerpt, 2+len(t.spec.Layers)) {
		truth = append(truth, trajectory.Point{X: float64(row[0]), Y: float64(row[1])})
		decoded = append(decoded, t.spec.Bins.Centre(int(row[2+layer])))
	}
	return truth, decoded
}

// MarshalBinary saves the counts so far.
func (t *TemplateDecoder) MarshalBinary() ([]byte, error) { return state.Marshal(t.code) }

// UnmarshalBinary restores the counts.
func (t *TemplateDecoder) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, t.code) }

func (t *TemplateDecoder) code(c *state.Coder) {
	t.catchUp()
	state.Fixed(c, t.poses)
	for i, scores := range t.allScores() {
		state.Fixed(c, t.decoded[i])
		for _, score := range scores {
			c.Binary(score)
		}
	}
	length := len(t.excerpt)
	if c.Int(&length); c.Reading() {
		t.excerpt = make([]float32, min(max(length, 0), t.spec.Excerpt*(2+len(t.spec.Layers))))
	}
	c.Floats(t.excerpt)
}
