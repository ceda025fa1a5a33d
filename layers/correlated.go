package layers

import (
	"math"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
)

// Correlated is the partial cues of Rolls et al. (1997), whose Pearson
// correlation with their pattern is from Level to Level + 0.05. For the middle r
// of that range and a pattern of sparseness a, each unit keeps its rate with probability
//
//	r² / (1 - a + a·r²)
//
// and is otherwise silent. The cue is drawn again until it is in range. If 500
// draws miss, as they may where few units are active, the nearest is taken.
type Correlated struct {
	Of    Patterns `circuit:"patterns"`
	Level float64  `toml:"level" range:"[0,1]" doc:"The correlation, which may be up to 0.05 higher"`
}

// Check implements Patterns.
func (c Correlated) Check(units int) error {
	if !(c.Level >= 0 && c.Level <= 1) {
		return fault.Keyf("level", "must be a correlation from 0 to 1, not %g", c.Level)
	}
	return checkSource(c.Of, units)
}

// Pattern implements Patterns.
func (c Correlated) Pattern(dst []float32, index int, key uint64) {
	const halfWidth, tries = 0.025, 500
	c.Of.Pattern(dst, index, key)
	whole, middle := keptMoments(dst, 1, 0), c.Level+halfWidth
	if middle >= 1 || !(whole.spread() > 0) {
		return
	}
	a, squared := whole.sum*whole.sum/(whole.units*whole.squares), float64(middle*middle)
	size := squared / (1 - a + float64(a*squared))
	best, miss := key, math.Inf(1)
	for try := 0; try < tries && miss >= halfWidth; try++ {
		candidate := random.At(key, try)
		if m := math.Abs(keptMoments(dst, size, candidate).correlation(whole) - middle); m < miss {
			best, miss = candidate, m
		}
	}
	silence(dst, size, best)
}

// moments describes a pattern, or the part of it that a cue keeps.
type moments struct{ units, sum, squares float64 }

// keptMoments returns the moments of what silence would leave.
func keptMoments(pattern []float32, size float64, key uint64) moments {
	m, draws := moments{units: float64(len(pattern))}, cueDraws(key, "partial")
	for _, r := range pattern {
		if x := float64(r); x != 0 && draws.Float64() < size {
			m.sum, m.squares = m.sum+x, m.squares+float64(x*x)
		}
	}
	return m
}

func (m moments) spread() float64 { return m.squares - m.sum*m.sum/m.units }

// correlation returns that of a part with its whole, whose products are the part's squares.
func (m moments) correlation(whole moments) float64 {
	if !(m.spread() > 0) {
		return 0
	}
	return (m.squares - m.sum*whole.sum/m.units) / math.Sqrt(m.spread()*whole.spread())
}
