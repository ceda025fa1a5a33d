package inhibition

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
)

// Patches is winner-take-all within patches (Kilborn, Lynch and Granger 1996).
// Each run of Size neighbouring units holds a competition of its own.
type Patches struct {
	Size int `toml:"size" range:"[1,)" doc:"Units in a patch"`
	// Within is the competition in a patch. A K of 0 stands for 1.
	Within KWTA `toml:",inline"`
}

// SetDefaults gives one winner in every ten units.
func (p *Patches) SetDefaults() { *p = Patches{Size: 10, Within: KWTA{K: 1, Ties: Fixed}} }

func (p Patches) within() KWTA {
	if p.Within.K == 0 {
		p.Within.K = 1
	}
	return p.Within
}

// Activity implements Inhibition.
func (p Patches) Activity(int) float64 { return p.within().Activity(max(p.Size, 1)) }

// Build implements Inhibition.
func (p Patches) Build(s Setup) (Func, error) {
	if p.Size < 1 || s.Units%p.Size != 0 {
		return nil, fault.Keyf("size", "must divide the layer's %d units into whole patches, which %d does not", s.Units, p.Size)
	}
	if k := p.within().K; k < 1 || k > p.Size {
		return nil, fault.Keyf("k", "must be from 1 to a patch's %d units, not %d", p.Size, k)
	}
	compete, err := p.within().Build(Setup{Units: p.Size, Kernels: s.Kernels})
	if err != nil {
		return nil, err
	}
	return func(activity, input []float32, key uint64) {
		for first := 0; first < len(input); first += p.Size {
			compete(activity[first:first+p.Size], input[first:first+p.Size], random.At(key, first))
		}
	}, nil
}
