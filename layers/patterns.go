package layers

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
)

// Sparse is random binary patterns with exactly Active units at 1. The first
// Shared units are among them in every pattern, which sets the least overlap of
// any two.
type Sparse struct {
	Active int `toml:"active" range:"[1,)" doc:"The units at 1"`
	Shared int `toml:"shared" range:"[0,)" doc:"How many of them are the same in every pattern"`
}

// SetDefaults gives one active unit.
func (s *Sparse) SetDefaults() { *s = Sparse{Active: 1} }

// Check implements Patterns.
func (s Sparse) Check(units int) error {
	switch {
	case s.Active < 1 || s.Active > units:
		return fault.Keyf("active", "must be from 1 to the layer's %d units, not %d", units, s.Active)
	case s.Shared < 0 || s.Shared > s.Active:
		return fault.Keyf("shared", "must be from 0 to the %d active units, not %d", s.Active, s.Shared)
	}
	return nil
}

// Pattern implements Patterns.
func (s Sparse) Pattern(dst []float32, _ int, key uint64) {
	clear(dst)
	for i := range s.Shared {
		dst[i] = 1
	}
	// Floyd's algorithm: one draw for each unit that is switched on.
	free, draws := dst[s.Shared:], random.New(key)
	for top := len(dst) - s.Active; top < len(free); top++ {
		i := draws.IntN(top + 1)
		if free[i] != 0 {
			i = top
		}
		free[i] = 1
	}
}

// Repeated is Count patterns of a random source, over and over, and the same in
// every phase. It lets one phase store what another recalls. Key chooses them.
type Repeated struct {
	Of    Patterns
	Count int
	Key   uint64
}

// Check implements Patterns.
func (r Repeated) Check(units int) error {
	if r.Count < 1 {
		return fault.Keyf("count", "must be 1 or more, not %d", r.Count)
	}
	return checkSource(r.Of, units)
}

// Pattern implements Patterns.
func (r Repeated) Pattern(dst []float32, index int, _ uint64) {
	index %= r.Count
	r.Of.Pattern(dst, index, random.At(r.Key, index))
}

// Cycle takes one pattern from each source in turn. After the last it starts again.
type Cycle []Patterns

// Check implements Patterns.
func (c Cycle) Check(units int) error {
	if len(c) == 0 {
		return checkSource(nil, units)
	}
	for _, source := range c {
		if err := checkSource(source, units); err != nil {
			return err
		}
	}
	return nil
}

// Pattern implements Patterns.
func (c Cycle) Pattern(dst []float32, index int, key uint64) {
	c[index%len(c)].Pattern(dst, index/len(c), key)
}

// checkSource checks the patterns that others are made from.
func checkSource(of Patterns, units int) error {
	if of == nil {
		return fault.Inputf("has no patterns to start from; give some")
	}
	return of.Check(units)
}
