package engine

import (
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
	pose   trajectory.Pose
	ran    bool
	// failure is the error that cut a step short, after which the network cannot run.
	failure error
	// cancelled closes to cut short a step that regenerates synapses, which can take minutes.
	cancelled <-chan struct{}

	uses    map[string]int  // how often a phase of each name has been run
	legs    map[string]*leg // the rat's path in the latest phase of each name
	lastLeg *leg
}

// stateful is a population or a learner that remembers something between steps.
type stateful interface{ State() [][]float32 }

// layer is a Layer at work.
type layer struct {
	layers.Traits
	name       string
	spec       layers.Layer
	incoming   []*projection
	depth      int // the longest delay with which it is read
	key        uint64
	population layers.Population
	state      [][]float32
	history    history
	tick       layers.Tick
}

// projection is a Projection at work.
type projection struct {
	Projection
	sources  []*layer
	target   *layer
	port     int
	shape    layers.Shape
	fanIn    float64
	key      uint64
	matrix   *kernels.Matrix
	learner  plasticity.Learner
	observer plasticity.Observer // the learner, if it is one and has state
	finisher plasticity.Finisher // likewise
	learning bool                // the rule learned at the last step, and has not been finished
	state    [][]float32
	step     plasticity.Step
	updates  int // steps that it has learned for, or is planned to
	layouts  []string

	joined  [][]float32 // buffers for the activity of several sources as one
	outputs [][]float32 // one product, or a batch of them
	inputs  [][]float32
}

func (p *projection) synapses() float64 { return float64(p.fanIn * float64(p.shape.Targets)) }
func (p *projection) raw() bool         { return p.target.Ports[p.port].Raw }

func (p *projection) spikingSources() bool {
	return !slices.ContainsFunc(p.sources, func(l *layer) bool { return !l.Spiking })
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
		l.history = newHistory(l.Units, max(l.depth, 1))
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
		l.key = random.Named(n.key, "layer "+l.name)
		l.population, err = l.spec.Build(layers.Setup{Key: random.Named(l.key, "build"), Dt: n.dt, Arena: c.Arena, Kernels: options.Kernels})
		if err != nil {
			return nil, fault.Under("layers."+l.name, err)
		}
		if s, ok := l.population.(stateful); ok {
			l.state = s.State()
		}
	}
	for _, p := range n.projections {
		p.key = random.Named(n.key, "projection "+p.Name)
		if p.Rule == nil {
			continue
		}
		p.learner, err = p.Rule.Build(plasticity.Setup{
			Sources: p.shape.Sources, Targets: p.shape.Targets, FanIn: p.fanIn, Dt: n.dt, Delay: p.Delay, Kernels: options.Kernels,
			SpikingSources: p.spikingSources(), SpikingTargets: p.target.Spiking, Regenerated: p.Regenerate,
		})
		if err != nil {
			return nil, fault.Under("projections."+p.Name+".rule", err)
		}
		if s, ok := p.learner.(stateful); ok {
			p.state = s.State()
		}
		if len(p.state) > 0 {
			p.observer, _ = p.learner.(plasticity.Observer)
			p.finisher, _ = p.learner.(plasticity.Finisher)
		}
	}
	return n, nil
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
		if n.options.Regenerated != nil && n.ran && (target%every == every-1 || target == p.shape.Targets-1) {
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

// Activity returns a layer's activity at the last step, or nil if there is no
// such layer. It is valid until the network runs again.
func (n *Network) Activity(layer string) []float32 {
	l, err := n.layer(layer)
	if err != nil {
		return nil
	}
	return l.history.at(n.time-1, n.rested)
}

// Weights returns a projection's weights, or nil if there is no such projection.
func (n *Network) Weights(projection string) *kernels.Matrix {
	p, err := n.projection(projection)
	if err != nil {
		return nil
	}
	return p.matrix
}
