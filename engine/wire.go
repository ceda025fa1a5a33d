package engine

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
)

// connect checks what decides a projection's synapses, and draws none but a sample.
func (n *Network) connect(p *projection) (err error) {
	p.shape.Kernels = n.options.Kernels
	connection := layers.Connection{Wiring: p.Wiring, Where: p.Where, Weights: p.Weights}
	if p.newRows, err = connection.Build(p.shape, n.dt, n.linksOf(p), p.key); err != nil || p.Where == "" {
		return err
	}
	const sample = 64 // targets
	rows, count, synapses := p.newRows(), min(sample, p.shape.Targets), 0
	for i := range count {
		// The irrational stride keeps the sample from falling in step with a pattern.
		sources, _ := rows(i*p.shape.Targets/count + int(float64(i)*math.Phi*1000)%(p.shape.Targets/count))
		synapses += len(sources)
	}
	p.fanIn = float64(synapses) / float64(count)
	return p.checkSynapses()
}

// wire draws a projection's synapses.
func (n *Network) wire(p *projection) (err error) {
	level := n.options.Kernels
	if p.Regenerate {
		p.matrix, err = kernels.Regenerate(level, p.shape.Sources, p.shape.Targets, func() kernels.RowFunc { return n.watch(p, p.newRows()) })
	} else {
		const slack = 1.01 // for wirings whose fan-in varies
		p.matrix, err = kernels.NewMatrix(level, p.shape.Sources, p.shape.Targets, int(slack*p.synapses()), n.watch(p, p.newRows()))
	}
	if err != nil {
		return err
	}
	p.matrix.ShareThreads(n.projections[0].matrix)
	p.step.Weights = p.matrix
	return p.checkStartingWeights()
}

// checkStartingWeights refuses an expression that has given a stored synapse no finite weight.
func (p *projection) checkStartingWeights() error {
	for target := 0; p.Weights.Expression != "" && !p.Regenerate && target < p.shape.Targets; target++ {
		sources, weights := p.matrix.Row(target)
		if k := slices.IndexFunc(weights, func(w float32) bool { return w*0 != 0 }); k >= 0 {
			return fault.Keyf("weights.expression", "is not finite for i = %d and j = %d; mend it, or leave such synapses out with where", sources[k], target)
		}
	}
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
