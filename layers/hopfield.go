package layers

import (
	"math"

	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/fault"
)

// Hopfield is a layer of units that are +1 where their input is at least
// Threshold, and otherwise -1 (Hopfield 1982). At rest they are 0.
//
// The input is the sum of three ports: "input"; "recurrent", the default for the
// layer's own collaterals; and "normalised", where each projection's sum is
// divided by the sum of the sizes of the unit's weights in it.
type Hopfield struct {
	Units     int     `circuit:"units"`
	Threshold float64 `toml:"threshold" doc:"The input from which a unit is +1"`
	// Asynchronous updates the units one at a time, as in an [Asynchronous] layer.
	Asynchronous bool `toml:"asynchronous" doc:"Update the units one at a time"`
	// Storage, if not nil, replaces the threshold in phases in which a projection
	// into the layer learns: the units that it lets fire are +1, all at once.
	Storage inhibition.Inhibition `circuit:"inhibition"`
}

const normalisedPort = 2

// Traits implements Layer.
func (h Hopfield) Traits() Traits {
	return Traits{Units: h.Units, Bipolar: true, Ports: []Port{
		{Name: "input"}, {Name: "recurrent", Raw: h.Asynchronous, Recurrent: true}, {Name: "normalised", Raw: true},
	}}
}

// Build implements Layer.
func (h Hopfield) Build(s Setup) (_ Population, err error) {
	if !finite(h.Threshold) {
		return nil, fault.Keyf("threshold", "must be finite, not %g", h.Threshold)
	}
	p := &hopfield{Hopfield: h, setup: s}
	if h.Asynchronous {
		p.order = make(epoch, h.Units)
	}
	if h.Storage != nil {
		p.choose, err = h.Storage.Build(inhibition.Setup{Units: h.Units, Kernels: s.Kernels})
	}
	return p, fault.Under("storage", err)
}

type hopfield struct {
	Hopfield
	setup  Setup
	choose inhibition.Func
	order  epoch
	// sizes holds, for each normalised afferent in turn, each unit's Σ|w|. It is
	// derived from the weights, so no checkpoint needs it.
	sizes []float32
}

func (p *hopfield) Update(t *Tick, activity []float32) {
	input := t.Input[:p.Units]
	p.addNormalised(input, t)
	storing := t.Learning && p.choose != nil
	if p.Asynchronous && !storing {
		p.order.run(t, activity, func(input float32, _ float64) float32 { return sign(input >= float32(p.Threshold)) })
		return
	}
	p.addRecurrent(input, t)
	if storing {
		p.choose(activity, input, t.Key)
		toBipolar(activity)
		return
	}
	for j, h := range input {
		activity[j] = sign(h >= float32(p.Threshold))
	}
}

func (p *hopfield) addRecurrent(input []float32, t *Tick) {
	if !p.Asynchronous {
		p.setup.Kernels.AddScaled(input, t.Input[recurrentPort*p.Units:], 1)
	}
	for _, a := range t.Afferents {
		for j := 0; a.Port == recurrentPort && a.Gain != 0 && j < p.Units; j++ {
			input[j] += float32(a.Gain * a.Weights.Dot(j, j+1, a.Source))
		}
	}
}

func (p *hopfield) addNormalised(input []float32, t *Tick) {
	if t.Step == 0 || t.Learning {
		p.sizes = p.sizes[:0] // the weights may have changed
	}
	first := 0
	for _, a := range t.Afferents {
		if a.Port != normalisedPort || a.Gain == 0 {
			continue
		}
		for j := range input {
			if first+j == len(p.sizes) {
				_, weights := a.Weights.Row(j)
				for k, w := range weights {
					weights[k] = float32(math.Abs(float64(w)))
				}
				p.sizes = append(p.sizes, p.setup.Kernels.Sum(weights))
			}
			// Inputs that cancel leave only rounding, whose sign must not set the unit's.
			const rounding = 0x1p-22
			if sum, size := a.Weights.Dot(j, j+1, a.Source), p.sizes[first+j]; max(sum, -sum) > rounding*size {
				input[j] += a.Gain * sum / size
			}
		}
		first += p.Units
	}
}

func sign(positive bool) float32 {
	if positive {
		return 1
	}
	return -1
}

func toBipolar(activity []float32) {
	for i, r := range activity {
		activity[i] = sign(r > 0)
	}
}

// Bipolar is patterns for [Hopfield] units: +1 where others are above 0, and otherwise -1.
type Bipolar struct{ Of Patterns }

// Check implements Patterns.
func (b Bipolar) Check(units int) error { return checkSource(b.Of, units) }

// Pattern implements Patterns.
func (b Bipolar) Pattern(dst []float32, index int, key uint64) {
	b.Of.Pattern(dst, index, key)
	toBipolar(dst)
}
