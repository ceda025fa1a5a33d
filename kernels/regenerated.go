package kernels

import (
	"fmt"
	"slices"
)

// regenerated is the Regenerated layout.
type regenerated struct {
	m       *Matrix
	newRows func() RowFunc
	threads []regenerator
	history []Update

	// A batch's table has a line for each different set of activities, rather than
	// for each source. With sparse binary patterns that is few enough for the cache.
	lineOf  []int32         // by source; 0 if it is silent in every pattern
	lineFor map[lanes]int32 // by set of activities
}

// regenerator is what one thread needs to make a row.
type regenerator struct {
	row     RowFunc
	weights []float32
	lines   []int32
	scales  []float32
}

// Regenerate returns a matrix that stores no weights. It makes each row again
// whenever it is needed, from a RowFunc that newRows gives for each thread, and
// replays on it the updates so far. It gives the bits of the stored matrix, in
// memory that grows with the number of updates rather than of synapses.
func Regenerate(level Level, sources, targets int, newRows func() RowFunc) (*Matrix, error) {
	m, err := emptyMatrix(level, sources, targets)
	if err != nil {
		return nil, err
	}
	m.layout, m.remade = Regenerated, &regenerated{m: m, newRows: newRows, lineOf: make([]int32, sources), lineFor: map[lanes]int32{}}
	m.remade.prepare(1)
	from, weights := m.remade.threads[0].row(0)
	if err := checkRow(from, weights, sources); err != nil {
		return nil, fmt.Errorf("target 0: %w", err)
	}
	return m, nil
}

func (r *regenerated) prepare(threads int) {
	for len(r.threads) < threads {
		r.threads = append(r.threads, regenerator{row: r.newRows()})
	}
}

// tabulate readies a batch of patterns, and appends its lines to table.
func (r *regenerated) tabulate(table []float32, x [][]float32) []float32 {
	r.prepare(r.m.team.size())
	clear(r.lineFor)
	table = append(table, make([]float32, laneCount)...)
	for i := range r.lineOf {
		var line lanes
		for p := range x {
			line[p] = x[p][i]
		}
		if r.lineOf[i] = 0; silent(line[:]) {
			continue
		}
		if r.lineOf[i] = r.lineFor[line]; r.lineOf[i] == 0 {
			r.lineOf[i] = int32(len(table) / laneCount)
			r.lineFor[line], table = r.lineOf[i], append(table, line[:]...)
		}
	}
	return table
}

// lookUp returns the lines and weights of those of a row's sources that are not silent.
func (r *regenerated) lookUp(thread int, from []int32, weights []float32) ([]int32, []float32) {
	t := &r.threads[thread]
	if len(t.lines) < len(from) {
		t.lines, t.scales = make([]int32, 2*len(from)), make([]float32, 2*len(from))
	}
	lineOf, lines, scales, weights, n := r.lineOf, t.lines, t.scales[:len(t.lines)], weights[:len(from)], 0
	for k, i := range from {
		line := lineOf[i]
		lines[n], scales[n] = line, weights[k]
		n += int(uint32(-line) >> 31) // 1 unless silent, without a branch
	}
	return lines[:n], scales[:n]
}

func (r *regenerated) remember(u *Update) {
	saved := *u
	saved.Pre, saved.Post, saved.Keep = slices.Clone(u.Pre), slices.Clone(u.Post), slices.Clone(u.Keep)
	r.history = append(r.history, saved)
	r.m.normalised = u.Normalise
}

func (r *regenerated) row(thread, target int) (from []int32, weights []float32, divisor float32) {
	t := &r.threads[thread]
	from, weights = t.row(target)
	divisor = 1
	copied := false
	for k := range r.history {
		u := &r.history[k]
		if divisor == 1 && !u.Normalise && !u.moves(target) && r.m.level.within(weights, u.Min, u.Max) {
			continue
		}
		if !copied {
			t.weights, copied = append(t.weights[:0], weights...), true
			weights = t.weights
		}
		divisor = u.apply(target, from, weights, divisor)
	}
	return from, weights, divisor
}
