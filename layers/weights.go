package layers

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/kernels"
)

// Weights says what a projection's weights start as. Each is
//
//	Base + Uniform·u + Exponential·e
//
// for its own uniform draw u from 0 to 1 and exponential draw e of mean 1, plus Expression.
type Weights struct {
	Base        float64 `toml:"base" doc:"What every weight has"`
	Uniform     float64 `toml:"uniform" doc:"The width of a uniform draw from 0 that is added"`
	Exponential float64 `toml:"exponential" doc:"The mean of an exponential draw that is added"`
	// Expression is as in [Equations], with i for the source and j for the target. Only a [Connection] applies it.
	Expression string `toml:"expression" expression:"true" doc:"An expression that is added. It reads i (the source), j (the target), N_pre, N_post, and the layers' constants as NAME_pre and NAME_post"`
	// Sum, if not 0, is what each target's weights are then scaled to add up to.
	Sum float64 `toml:"sum" doc:"What each target's weights are then scaled to add up to; 0 leaves them"`
}

// Check returns an error if the weights cannot be drawn.
func (w Weights) Check() error {
	if !finite(w.Base) || !finite(w.Uniform) || !finite(w.Exponential) || !finite(w.Sum) {
		return fault.Inputf("must be finite")
	}
	if w.Sum != 0 && w.Expression == "" && (min(w.Base, w.Uniform, w.Exponential) < 0 || max(w.Base, w.Uniform, w.Exponential) == 0) {
		return fault.Keyf("sum", "needs weights above 0 to scale; set base, uniform or exponential, and none below 0")
	}
	return nil
}

// Fill returns the rows of a wiring with weights drawn for those that have none.
func (w Weights) Fill(wiring kernels.RowFunc, level kernels.Level, key uint64) kernels.RowFunc {
	var bases, weights, draws []float32
	return func(target int) ([]int32, []float32) {
		sources, given := wiring(target)
		if given != nil {
			return sources, given
		}
		n := len(sources)
		for len(bases) < n {
			bases, weights, draws = append(bases, float32(w.Base)), append(weights, 0), append(draws, 0)
		}
		if w == (Weights{Base: w.Base}) {
			return sources, bases[:n]
		}
		row, key := weights[:n], random.At(key, target)
		copy(row, bases)
		if w.Uniform != 0 {
			level.Uniform(draws[:n], random.At(key, 0))
			level.AddScaled(row, draws, float32(w.Uniform))
		}
		if w.Exponential != 0 {
			level.Exponential(draws[:n], random.At(key, 1))
			level.AddScaled(row, draws, float32(w.Exponential))
		}
		if w.Sum != 0 {
			level.Affine(row, row, float32(w.Sum)/level.Sum(row), 0)
		}
		return sources, row
	}
}
