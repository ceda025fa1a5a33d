package layers

import (
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
)

// Asynchronous is a layer of threshold-linear units that update one at a time,
// as in Rolls et al. (1997). A step is an epoch: every unit updates once, in a
// fresh random order, and sees the others' rates and their mean as they then are.
//
// That holds for a projection from this layer alone, with a delay of 1, into the
// port "recurrent", which is its default. Other input stays fixed through a step.
// A persistent cue is such an input: a clamped layer, wired [OneToOne].
type Asynchronous struct {
	Units int `circuit:"units"`
	// Threshold is taken from the input.
	Threshold float64 `toml:"threshold" doc:"What is taken from the input"`
	// Inhibition holds the units' gain too. Its zero value is no feedback, at gain 1.
	Inhibition inhibition.Cubic `circuit:"inhibition"`
}

// Traits implements Layer.
func (a Asynchronous) Traits() Traits {
	return Traits{Units: a.Units, Ports: []Port{{Name: "input"}, {Name: "recurrent", Raw: true, Recurrent: true}}}
}

// Build implements Layer.
func (a Asynchronous) Build(Setup) (Population, error) {
	if !finite(a.Threshold) {
		return nil, fault.Keyf("threshold", "must be finite, not %g", a.Threshold)
	}
	order, threshold := make(epoch, a.Units), float32(a.Threshold)
	return updateFunc(func(t *Tick, activity []float32) {
		order.run(t, activity, func(input float32, mean float64) float32 { return a.Inhibition.Rate(input-threshold, mean) })
	}), fault.Under("inhibition", a.Inhibition.Check())
}

// epoch is room for the order in which a layer's units update.
type epoch []int32

// run updates each unit in turn, from the summed input of the first port and
// the afferents of the port that follows it.
func (order epoch) run(t *Tick, activity []float32, respond func(input float32, mean float64) float32) {
	copy(activity, t.Previous)
	total := 0.0
	for i, r := range activity {
		order[i] = int32(i)
		total += float64(r)
	}
	draws := random.New(t.Key)
	random.Choose(&draws, order, len(order))
	for k, unit := range order {
		input, next := t.Input[unit], order[min(k+1, len(order)-1)]
		for _, a := range t.Afferents {
			if a.Port != recurrentPort || a.Gain == 0 {
				continue
			}
			if a.Own {
				a.Source = activity
			}
			input += float32(a.Gain * a.Weights.Dot(int(unit), int(next), a.Source))
		}
		r := respond(input, total/float64(len(order)))
		total += float64(r) - float64(activity[unit])
		activity[unit] = r
	}
}

const recurrentPort = 1
