package layers

import (
	"math"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
)

// Overlap is cues with a set overlap: exactly Keep of a pattern's active units
// keep their rates, the rest fall silent, and exactly Add of its silent units
// become 1. With Add at 0 the cue is partial; with Keep+Add active units in the
// pattern it is noisy. A pattern with too few units of a kind gives all it has.
type Overlap struct {
	Of   Patterns `circuit:"patterns"`
	Keep int      `toml:"keep" range:"[0,)" doc:"The active units that stay so"`
	Add  int      `toml:"add" range:"[0,)" doc:"The silent units that become 1"`
}

// Check implements Patterns.
func (o Overlap) Check(units int) error {
	switch {
	case o.Keep < 0 || o.Keep > units:
		return fault.Keyf("keep", "must be from 0 to the layer's %d units, not %d", units, o.Keep)
	case o.Add < 0 || o.Add > units-o.Keep:
		return fault.Keyf("add", "must be from 0 to the %d units that are not kept, not %d", units-o.Keep, o.Add)
	}
	return checkSource(o.Of, units)
}

// Pattern implements Patterns.
func (o Overlap) Pattern(dst []float32, index int, key uint64) {
	o.Of.Pattern(dst, index, key)
	active := 0
	for _, r := range dst {
		if r != 0 {
			active++
		}
	}
	// Units are added first, under a mark, so that a dropped one is not taken for silent.
	const mark = -math.MaxFloat32
	kept, draws := selection{o.Keep, active}, cueDraws(key, "overlap")
	for left := min(o.Add, len(dst)-active); left > 0; {
		if i := draws.IntN(len(dst)); dst[i] == 0 {
			dst[i] = mark
			left--
		}
	}
	for i, r := range dst {
		switch {
		case r == 0:
		case r == mark:
			dst[i] = 1
		case !kept.takes(&draws):
			dst[i] = 0
		}
	}
}

// Flipped is noisy cues of binary patterns: exactly Count units, drawn from all,
// change from active to 0 or from 0 to 1.
type Flipped struct {
	Of    Patterns `circuit:"patterns"`
	Count int      `toml:"flip" range:"[0,)" doc:"The units that change"`
}

// Check implements Patterns.
func (f Flipped) Check(units int) error {
	if f.Count < 0 || f.Count > units {
		return fault.Keyf("flip", "must be from 0 to the layer's %d units, not %d", units, f.Count)
	}
	return checkSource(f.Of, units)
}

// Pattern implements Patterns.
func (f Flipped) Pattern(dst []float32, index int, key uint64) {
	f.Of.Pattern(dst, index, key)
	flipped, draws := selection{f.Count, len(dst)}, cueDraws(key, "flipped")
	for i, r := range dst {
		if flipped.takes(&draws) {
			if dst[i] = 0; r == 0 {
				dst[i] = 1
			}
		}
	}
}

// Partial is partial cues: each unit keeps its rate with probability Size, and
// is otherwise silent.
type Partial struct {
	Of   Patterns `circuit:"patterns"`
	Size float64  `toml:"size" range:"[0,1]" doc:"The chance that a unit keeps its rate"`
}

// Check implements Patterns.
func (p Partial) Check(units int) error {
	if !(p.Size >= 0 && p.Size <= 1) {
		return fault.Keyf("size", "must be from 0 to 1, not %g", p.Size)
	}
	return checkSource(p.Of, units)
}

// Pattern implements Patterns.
func (p Partial) Pattern(dst []float32, index int, key uint64) {
	p.Of.Pattern(dst, index, key)
	silence(dst, p.Size, key)
}

// silence lets each unit keep its rate with probability size.
func silence(pattern []float32, size float64, key uint64) {
	draws := cueDraws(key, "partial")
	for i, r := range pattern {
		if r != 0 && draws.Float64() >= size {
			pattern[i] = 0
		}
	}
}

// cueDraws returns draws that are independent of those that made the pattern.
func cueDraws(key uint64, kind string) random.Stream { return random.New(random.Named(key, kind)) }

// selection takes a uniform sample of the items that pass it, without storing
// them: Knuth's algorithm S.
type selection struct{ wanted, left int }

func (s *selection) takes(draws *random.Stream) bool {
	s.left--
	if s.wanted == 0 || draws.IntN(s.left+1) >= s.wanted {
		return false
	}
	s.wanted--
	return true
}
