package treves2004

import (
	"fmt"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

// What the paper fixes.
const (
	dt                = 0.0125 // seconds
	spacing           = 0.05   // metres between units on the torus
	speed             = 0.8    // metres a second
	wobble            = 0.08   // the noise added to a step, as a share of its length
	adaptationRate    = 0.2
	firstLag, lastLag = -4, 5
	decodeStride      = 10
)

// What is ours.
const (
	settleSteps   = 10  // 3 or 30 give the same templates
	trainingShare = 0.8 // of a recorded path
	excerptLength = 120 // decodings shown in the report
)

func decodedLayers() []string { return []string{"EC", "CA3", "CA1"} }

// model is the parameters turned into a circuit and the rat's paths.
type model struct {
	parameters
	circuit   engine.Circuit
	bins      decode.Bins
	training  trajectory.Motion
	testing   trajectory.Motion
	testSteps int
	notes     []string
}

func newModel(p parameters) (*model, error) {
	m := &model{parameters: p, testSteps: p.Steps}
	arena, err := m.setPaths()
	if err != nil {
		return nil, err
	}
	if m.bins, err = decode.NewBins(arena, p.Decode.Bins); err != nil {
		return nil, fault.Under("decode.bins", err)
	}
	m.wire(arena)
	return m, m.check()
}

// check says in the experiment's own keys what the engine would say in the circuit's.
func (m *model) check() error {
	units := m.Grid * m.Grid
	collaterals := units - 1
	if m.Circuit == uniform {
		collaterals += units
	}
	switch {
	case m.Perforant.FanIn > units:
		return fault.Keyf("perforant.fan_in", "%d is more than the %d units of EC; lower it or raise grid", m.Perforant.FanIn, units)
	case m.Collaterals.FanIn > collaterals:
		return fault.Keyf("collaterals.fan_in", "%d is more than the %d other units that can send collaterals; lower it or raise grid",
			m.Collaterals.FanIn, collaterals)
	case m.Sparseness.CA*float64(units) < 1:
		return fault.Keyf("sparseness.ca", "%g is less than one of a field's %d units; raise it or grid", m.Sparseness.CA, units)
	case m.testSteps < decodeStride+lastLag && m.Trajectory.File == "":
		return fault.Keyf("steps", "a test needs at least %d steps to score one decoding, not %d", decodeStride+lastLag, m.Steps)
	case m.testSteps < decodeStride+lastLag:
		return fault.Keyf("trajectory.file", "the held-out part lasts %.3g s, too short to score one decoding; give a path of at least 1 s, and check the unit of its times",
			float64(m.testSteps)*dt)
	}
	return nil
}

func (m *model) setPaths() (*trajectory.Arena, error) {
	if m.Trajectory.File == "" {
		if len(m.Arena.Size)+len(m.Arena.Origin) > 0 {
			return nil, fault.Keyf("arena.size", "the arena can be set only for a recorded path; give --trajectory FILE, or set grid to size the torus")
		}
		side := spacing * float64(m.Grid)
		arena, err := trajectory.Torus(side, side)
		if err != nil {
			return nil, fault.Keyf("grid", "%v", err)
		}
		m.training, err = trajectory.NewSmooth(arena, speed, wobble)
		m.testing = m.training
		return arena, err
	}
	track, err := trajectory.ReadTrack(m.Trajectory)
	if err != nil {
		return nil, err
	}
	arena, err := track.Arena(m.Arena)
	if err != nil {
		return nil, err
	}
	training, err := track.Replay(arena, 0, trainingShare)
	if err != nil {
		return nil, err
	}
	testing, err := track.Replay(arena, trainingShare, 1)
	if err != nil {
		return nil, err
	}
	m.training, m.testing, m.testSteps, m.notes = training, testing, testing.Steps(dt), track.Summary().Notes
	if trained := m.Sessions * m.Steps; trained > 0 && trained < training.Steps(dt) {
		m.notes = append(m.notes, fmt.Sprintf("Training covers only the first %.4g s of the %.4g s set aside for it; raise steps or sessions to use all.",
			float64(trained)*dt, float64(training.Steps(dt))*dt))
	}
	return arena, nil
}

func (m *model) wire(arena *trajectory.Arena) {
	inhibit := inhibition.ThresholdLinear{Sparseness: m.Sparseness.CA}
	if m.MeanRate != nil {
		inhibit.Mean = *m.MeanRate
	}
	field := func(adaptation float64) layers.Rate {
		return layers.Rate{
			Units:      m.Grid * m.Grid,
			Inhibition: inhibit,
			Adaptation: layers.Adaptation{Strength: adaptation, Rate: adaptationRate},
		}
	}
	adaptationCA1 := m.Adaptation
	if m.AdaptationCA1 != nil {
		adaptationCA1 = *m.AdaptationCA1
	}
	m.circuit = engine.Circuit{Dt: dt, Arena: arena, Layers: []engine.Layer{
		{Name: "EC", Units: layers.Lattice{Side: m.Grid, Sparseness: m.Sparseness.EC}},
		{Name: "DG", Units: layers.Lattice{Side: m.Grid, Sparseness: m.Sparseness.DG}},
		{Name: "CA3", Units: field(m.Adaptation)},
		{Name: "CA1", Units: field(adaptationCA1)},
	}}
	senders := []string{"CA3"}
	if m.Circuit == uniform {
		senders = append(senders, "CA1")
	}
	initial := layers.Weights{Base: 1, Exponential: 1, Sum: 1}
	for _, to := range [...]struct{ layer, suffix string }{{"CA3", "_ca3"}, {"CA1", "_ca1"}} {
		m.circuit.Projections = append(m.circuit.Projections, engine.Projection{
			Name: "perforant" + to.suffix, From: []string{"EC"}, To: to.layer,
			Wiring: layers.Diffuse{Count: m.Perforant.FanIn}, Weights: initial,
			Rule: m.rule(0),
		}, engine.Projection{
			Name: "collaterals" + to.suffix, From: senders, To: to.layer, Delay: 1,
			Wiring: layers.Diffuse{Count: m.Collaterals.FanIn}, Weights: initial,
			Rule: m.rule(m.Learning.Trace),
		})
		if to.layer == "CA3" || m.Circuit == uniform {
			m.circuit.Projections = append(m.circuit.Projections, engine.Projection{
				Name: "mossy" + to.suffix, From: []string{"DG"}, To: to.layer, Wiring: layers.OneToOne{}, Weights: layers.Weights{Base: 1},
			})
		}
	}
}

// rule returns the learning rule, with a presynaptic trace of the given rate unless that is 0.
func (m *model) rule(trace float64) plasticity.Rule {
	rule := plasticity.Covariance{Rate: m.Learning.Rate, Trace: trace}
	if !m.Learning.Rescale {
		return unscaled(rule)
	}
	return rule
}

// cues returns how a test degrades the inputs.
func (m *model) cues() []engine.Cue {
	cue := func(layer string, sparseness float64) engine.Cue {
		return engine.Cue{Layer: layer, Cue: layers.Cue{Size: m.Cue.Size, Noise: m.Cue.Noise, Sparseness: sparseness}}
	}
	cues := []engine.Cue{cue("EC", m.Sparseness.EC)}
	if m.Cue.DG {
		cues = append(cues, cue("DG", m.Sparseness.DG))
	}
	return cues
}

func (m *model) gains(collaterals, mossy float64) (gains []engine.Gain) {
	for _, p := range m.circuit.Projections {
		switch p.From[0] {
		case "CA3":
			gains = append(gains, engine.Gain{Projection: p.Name, Value: collaterals})
		case "DG":
			gains = append(gains, engine.Gain{Projection: p.Name, Value: mossy})
		}
	}
	return gains
}

// test is the decoding after one session.
type test struct {
	session int
	*engine.TemplateDecoder
}

// protocol returns the phases of one run, and the decoders that they feed.
func (m *model) protocol(job experiments.Job) (phases []engine.Phase, tests []test, err error) {
	for session := 0; session <= m.Sessions; session++ {
		if session > 0 {
			phases = append(phases, m.trainingPhase(session))
		}
		if m.Decode.Sessions == "last" && session < m.Sessions {
			continue
		}
		decoder, err := engine.NewTemplateDecoder(m.circuit, engine.Decoding{
			Layers: decodedLayers(), Bins: m.bins, Settle: settleSteps, Stride: decodeStride,
			FirstLag: firstLag, LastLag: lastLag, Excerpt: excerptLength, Kernels: job.Kernels, Threads: job.Threads,
		})
		if err != nil {
			return nil, nil, err
		}
		decoder.KeepFields = job.Details && (session == 0 || session == m.Sessions)
		tests = append(tests, test{session, decoder})
		phases = append(phases, decoder.Phases(engine.Phase{
			Name: fmt.Sprint("test", session), Steps: m.testSteps, Motion: m.testing,
			Gains: m.gains(m.Collaterals.Test, m.Mossy.Test),
			Cues:  m.cues(),
		})...)
	}
	return phases, tests, nil
}

func (m *model) trainingPhase(session int) engine.Phase {
	phase := engine.Phase{Name: fmt.Sprint("train", session), Steps: m.Steps, Motion: m.training, Gains: m.gains(m.Collaterals.Train, m.Mossy.Train)}
	if m.Trajectory.File != "" {
		phase.Motion = trajectory.Later{Motion: m.training, Steps: (session - 1) * m.Steps} // where the last session left the path
	}
	phase.Learn = m.plastic()
	return phase
}
