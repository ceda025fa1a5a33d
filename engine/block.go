package engine

import (
	"github.com/ammon/ammon/kernels"
)

// runBlock takes some steps of a phase, from the one numbered first.
func (n *Network) runBlock(p *plan, first, steps int) error {
	var buffer [kernels.BatchSize]moment
	block := buffer[:steps]
	for i := range block {
		m := &block[i]
		n.foresee(m, p, first+i)
		m.index, n.pose, n.now, n.aimed = i, m.pose, m.now, false
		n.time, n.rested, n.restedEarly = n.time+1, m.rested, false
		if p.Trials != nil && m.endsTrial {
			n.spared += p.Trials.timeoutSteps(p.dt) - (m.now.Steps + 1)
			n.at.trial, n.at.trialStart = n.at.trial+1, m.step+1
		}
	}
	// Layers that run ahead come first, since the others may read them.
	for _, ahead := range [...]bool{true, false} {
		for i := range p.layers {
			if l := &p.layers[i]; l.ahead == ahead {
				if err := n.runAhead(p, l, block); err != nil {
					return err
				}
			}
		}
	}
	for i := range block {
		if err := n.step(p, &block[i]); err != nil {
			return err
		}
	}
	return nil
}

// runAhead does as much of a block for one layer as can be done at once.
func (n *Network) runAhead(p *plan, l *layerPlan, block []moment) error {
	for _, r := range l.routes {
		if r.batched {
			for i := range block {
				r.inputs[i] = r.read(&block[i], r.delay, i)
			}
			r.matrix.Products(r.outputs, r.inputs[:len(block)])
		}
	}
	for i := 0; l.ahead && i < len(block); i++ {
		if block[i].rests {
			l.rest(p, &block[i])
		}
		if err := n.update(p, l, &block[i]); err != nil {
			return err
		}
	}
	return nil
}
