package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

// Options says which run of a circuit to make, and how. Only Seed and Run affect the results.
type Options struct {
	Seed uint64
	// Run counts the replicates from 0.
	Run     int
	Kernels kernels.Level
	// Threads is an upper limit; a small network uses one.
	Threads int
	// Progress, if not nil, takes the steps done since it was last called.
	Progress func(steps int)
	// Regenerated, if not nil, takes the synapses regenerated since it was last
	// called, from any goroutine. It shows progress within a long step.
	Regenerated func(synapses int)
	// Checkpoints, if not nil, lets Run resume. The network can then run only once.
	Checkpoints Checkpoints
}

// Network is one run of a circuit. It is not safe for concurrent use.
type Network struct {
	*blueprint
	options Options
	dt      float64
	key     uint64

	time   int // steps taken
	rested int // the time at which the network last came to rest
	// restedEarly says that Start has brought it to rest, so that the coming step need not.
	restedEarly bool
	pose        trajectory.Pose

	plans    []*plan  // the phases of the latest call of Run or Start
	at       position // among them
	started  bool     // there has been such a call
	stepwise bool     // it was Start
	// failure is the error that cut a step short, after which the network cannot run.
	failure error
	// cancelled closes to cut short the drawing of synapses, which can take minutes.
	cancelled <-chan struct{}

	uses    map[string]int  // how often a phase of each name has been run
	legs    map[string]*leg // the rat's path in the latest phase of each name
	lastLeg *leg
}

// layer is a Layer at work.
type layer struct {
	layers.Traits
	name       string
	spec       layers.Layer
	incoming   []*projection
	key        uint64
	population layers.Population
	variables  variables
	activity   signal
	exposed    signals // the variables that are read
	tick       layers.Tick
	imposed    []float32 // the activity for the next step, if Impose has given one
}

// projection is a Projection at work.
type projection struct {
	Projection
	sources []*signal
	target  *layer
	port    int
	shape   layers.Shape
	fanIn   float64
	key     uint64
	matrix  *kernels.Matrix
	layouts []string

	learner   plasticity.Learner
	observer  plasticity.Observer // the learner, if it is one and has state
	finisher  plasticity.Finisher // likewise
	variables variables
	exposed   signals // the variables that are read
	step      plasticity.Step
	learning  bool // the rule learned at the last step, and has not been finished
	updates   int  // steps that it has learned for, or is planned to

	joined  [][]float32 // buffers for the activity of several sources as one
	outputs [][]float32 // one product, or a batch of them
	inputs  [][]float32
}

func (p *projection) synapses() float64 { return float64(p.fanIn * float64(p.shape.Targets)) }
func (p *projection) raw() bool         { return p.target.Ports[p.port].Raw }

func (p *projection) spikingSources() bool {
	return !slices.ContainsFunc(p.sources, func(s *signal) bool { return !s.spiking })
}

// New builds a network at rest.
func New(c Circuit, options Options) (*Network, error) {
	return NewContext(context.Background(), c, options)
}

// NewContext is New, but stops with the context's error if that ends while the synapses are drawn.
func NewContext(ctx context.Context, c Circuit, options Options) (*Network, error) {
	n, err := assemble(c, options)
	if err != nil {
		return nil, err
	}
	n.cancelled = ctx.Done()
	defer func() { n.cancelled = nil }()
	for _, l := range n.layers {
		l.activity.reserve(l.Units, 1, 0)
		l.tick.Input = make([]float32, len(l.Ports)*l.Units)
	}
	for _, p := range n.projections {
		if err := n.wire(p); err != nil {
			return nil, fault.Under("projections."+p.Name, err)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// assemble builds everything that can reject its parameters, and nothing large.
func assemble(c Circuit, options Options) (*Network, error) {
	if err := options.Kernels.Check(); err != nil {
		return nil, fault.Under("kernels", err)
	}
	b, err := c.resolve()
	if err == nil {
		err = b.checkLimits()
	}
	if err != nil {
		return nil, err
	}
	options.Kernels = options.Kernels.Resolve()
	n := &Network{blueprint: b, options: options, dt: c.Dt, key: random.At(options.Seed, options.Run), uses: map[string]int{}, legs: map[string]*leg{}}
	if n.dt == 0 {
		n.dt = 1
	}
	for _, l := range n.layers {
		if err := n.buildLayer(l, c.Arena); err != nil {
			return nil, fault.Under("layers."+l.name, err)
		}
	}
	for _, p := range n.projections {
		p.key = random.Named(n.key, "projection "+p.Name)
		if err := cmp.Or(fault.Under("from", p.bindSources()), fault.Under("rule", n.buildRule(p))); err != nil {
			return nil, fault.Under("projections."+p.Name, err)
		}
	}
	return n, nil
}

func (n *Network) buildLayer(l *layer, arena *trajectory.Arena) (err error) {
	l.key = random.Named(n.key, "layer "+l.name)
	setup := layers.Setup{Key: random.Named(l.key, "build"), Dt: n.dt, Arena: arena, Kernels: n.options.Kernels,
		Links: &layers.Links{Connected: make([]bool, len(l.Ports))}}
	for _, p := range l.incoming {
		setup.Links.Connected[p.port] = true
	}
	if l.population, err = l.spec.Build(setup); err != nil {
		return err
	}
	l.variables, err = variablesOf(l.population)
	l.variables.rest()
	return err
}

func (n *Network) buildRule(p *projection) (err error) {
	if p.Rule == nil {
		return nil
	}
	p.learner, err = p.Rule.Build(plasticity.Setup{
		Sources: p.shape.Sources, Targets: p.shape.Targets, FanIn: p.fanIn, Dt: n.dt, Delay: p.Delay, Kernels: n.options.Kernels,
		SpikingSources: p.spikingSources(), SpikingTargets: p.target.Spiking, Regenerated: p.Regenerate,
	})
	if err != nil {
		return err
	}
	if p.variables, err = variablesOf(p.learner); len(p.variables) > 0 {
		p.observer, _ = p.learner.(plasticity.Observer)
		p.finisher, _ = p.learner.(plasticity.Finisher)
	}
	p.variables.rest()
	return err
}

func (n *Network) wire(p *projection) (err error) {
	level := n.options.Kernels
	p.shape.Kernels = level
	rows := func() kernels.RowFunc {
		return p.Weights.Fill(p.Wiring.Build(p.shape, random.Named(p.key, "wiring")), level, random.Named(p.key, "weights"))
	}
	if p.Regenerate {
		p.matrix, err = kernels.Regenerate(level, p.shape.Sources, p.shape.Targets, func() kernels.RowFunc { return n.watch(p, rows()) })
	} else {
		const slack = 1.01 // for wirings whose fan-in varies
		p.matrix, err = kernels.NewMatrix(level, p.shape.Sources, p.shape.Targets, int(slack*p.synapses()), n.watch(p, rows()))
	}
	if err != nil {
		return err
	}
	p.matrix.ShareThreads(n.projections[0].matrix)
	p.step.Weights = p.matrix
	return nil
}

// watch reports the progress of regenerated rows, and empties any rows once the run is cancelled.
func (n *Network) watch(p *projection, rows kernels.RowFunc) kernels.RowFunc {
	const every = 1024
	return func(target int) ([]int32, []float32) {
		if n.isCancelled() {
			return nil, nil
		}
		if n.options.Regenerated != nil && n.started && (target%every == every-1 || target == p.shape.Targets-1) {
			n.options.Regenerated(int(p.fanIn * float64(target%every+1)))
		}
		return rows(target)
	}
}

func (n *Network) isCancelled() bool {
	select {
	case <-n.cancelled:
		return true
	default:
		return false
	}
}
