package engine

import (
	"cmp"
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/internal/fault"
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
	templates *online.Templates
	steps     int // of the test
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
	settings := online.TemplateSettings{Bins: d.Bins, Dt: cmp.Or(c.Dt, 1), Stride: d.Stride, FirstLag: d.FirstLag, LastLag: d.LastLag,
		Excerpt: d.Excerpt, Kernels: d.Kernels, Threads: d.Threads}
	for _, name := range d.Layers {
		i, err := find("layer", name, c.Layers, func(l Layer) string { return l.Name })
		if err != nil {
			return nil, fault.Under("layers", err)
		}
		settings.Units = append(settings.Units, c.Layers[i].Units.Traits().Units)
	}
	templates, err := online.NewTemplates(settings)
	return &TemplateDecoder{spec: d, templates: templates}, err
}

// Memory estimates the bytes that the decoder needs while its test runs.
func (t *TemplateDecoder) Memory() float64 { return t.templates.Memory() }

// Phases returns a phase that makes the templates, and then the test with the
// decoder added to its recorders. Templates are made with the test's gains, constants and
// environment and the first pattern of each of its clamps, with no cue and no learning.
func (t *TemplateDecoder) Phases(test Phase) []Phase {
	t.steps = test.Steps
	survey := Phase{
		Name: test.Name + " templates", Steps: t.spec.Bins.Count() * t.spec.Settle, Trial: t.spec.Settle, Dt: test.Dt, Constants: test.Constants,
		Motion: templateMaker{t}, Environment: test.Environment, Gains: test.Gains, Recorders: []Recorder{templateMaker{t}},
	}
	for _, c := range test.Clamps {
		if c.Patterns != nil { // the test reports one that has none
			c.Patterns = firstPattern{c.Patterns}
		}
		if c.Patterns != nil || c.StandIn != nil {
			survey.Clamps = append(survey.Clamps, c)
		}
	}
	test.Recorders = append(slices.Clone(test.Recorders), t)
	return []Phase{survey, test}
}

// firstPattern shows one pattern throughout, so that templates differ by place alone.
type firstPattern struct{ layers.Patterns }

func (p firstPattern) Pattern(dst []float32, _ int, _ uint64) { p.Patterns.Pattern(dst, 0, 0) }

// templateMaker stands the rat at each bin in turn, and takes the templates.
type templateMaker struct{ *TemplateDecoder }

func (s templateMaker) Next(_ trajectory.Pose, step int, _ float64, _ uint64) trajectory.Pose {
	return trajectory.Pose{Point: s.spec.Bins.Centre(step / s.spec.Settle)}
}

func (s templateMaker) Record(f *Frame) error {
	if (f.Step+1)%s.spec.Settle == 0 && s.spec.Bins.Arena().Contains(f.Pose.Point) {
		s.templates.Set(f.Step/s.spec.Settle, f.Activity)
	}
	return nil
}

func (s templateMaker) MarshalBinary() ([]byte, error) { return s.templates.MarshalTemplates() }
func (s templateMaker) UnmarshalBinary(data []byte) error {
	return s.templates.UnmarshalTemplates(data)
}

// Layers implements Recorder.
func (t *TemplateDecoder) Layers() []string { return t.spec.Layers }

// Record implements Recorder.
func (t *TemplateDecoder) Record(f *Frame) error {
	if t.templates.Add(f.Step, f.Pose, f.Activity); f.Step == t.steps-1 {
		t.templates.Finish(t.KeepFields)
	}
	return nil
}

// Watch has found called with the position that each layer decodes to, at the steps that wants
// picks as they are recorded. Steps are decoded in batches, so found comes later, or on Flush.
// It may be called for other steps too. No score changes.
func (t *TemplateDecoder) Watch(wants func(step int) bool, found func(step, layer int, at trajectory.Point)) {
	t.templates.Watch(wants, found)
}

// Flush decodes the steps that wait for a full batch.
func (t *TemplateDecoder) Flush() { t.templates.Flush() }

// Score returns the score at a lag of the layer at this position in Decoding.Layers.
func (t *TemplateDecoder) Score(layer, lag int) *decode.Score { return t.templates.Score(layer, lag) }

// Field returns a unit's activity at each bin's centre. It needs KeepFields.
func (t *TemplateDecoder) Field(layer, unit int) []float64 { return t.templates.Field(layer, unit) }

// Excerpt returns the true and the decoded positions at the first decodings.
func (t *TemplateDecoder) Excerpt(layer int) (truth, decoded []trajectory.Point) {
	return t.templates.Excerpt(layer)
}

// MarshalBinary saves the counts so far.
func (t *TemplateDecoder) MarshalBinary() ([]byte, error) { return t.templates.MarshalBinary() }

// UnmarshalBinary restores the counts.
func (t *TemplateDecoder) UnmarshalBinary(data []byte) error {
	return t.templates.UnmarshalBinary(data)
}
