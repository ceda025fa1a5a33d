package kernels

import "slices"

// An Editor changes the weights of one unit's synapses. others are the units at
// their far ends. It must not keep the slices.
type Editor func(unit int, others []int32, weights []float32)

// EditTarget lets edit change the weights of the synapses onto a target. It
// serves rules that an Update cannot express, and panics on a regenerated matrix.
func (m *Matrix) EditTarget(target int, edit Editor) {
	s := m.editable()
	if s == nil {
		m.unpack()
		from, weights := m.stored(target)
		edit(target, from, weights)
		return
	}
	s.findSlots()
	first, end := m.starts[target], m.starts[target+1]
	// The synapses lie far apart, and only a loop this short keeps many of their loads in flight.
	slots, synapses, row := s.slots[first:end], s.synapses, m.scratchRow(end-first)
	for k, slot := range slots {
		row[k] = synapses[slot].weight
	}
	edit(target, m.from[first:end], row)
	for k, slot := range slots {
		synapses[slot].weight = row[k]
	}
	m.stale = true
}

// EditSource is EditTarget for the synapses from a source. It puts the matrix
// in the Scatter layout, in which both visit only the synapses that they edit.
func (m *Matrix) EditSource(source int, edit Editor) {
	s := m.editable()
	if s == nil {
		m.pack(Scatter, m.team.size())
		s = m.packed.(*scatter)
	}
	for tile := range m.team.size() {
		list := s.list(tile, int32(source-s.first))
		targets, row := s.moved[:len(list)], m.scratchRow(len(list))
		for k, synapse := range list {
			targets[k], row[k] = synapse.target, synapse.weight
		}
		edit(source, targets, row)
		for k := range list {
			list[k].weight = row[k]
		}
	}
	m.stale = true
}

// scratchRow returns room for n weights.
func (m *Matrix) scratchRow(n int) []float32 {
	m.row = slices.Grow(m.row[:0], n)
	return m.row[:n]
}

// editable readies the matrix for weights of any value, and returns its Scatter layout if it is in that.
func (m *Matrix) editable() *scatter {
	if m.remade != nil {
		panic("kernels: a regenerated matrix cannot be edited")
	}
	if m.normalised {
		m.unpack()
		for j := range m.divisors {
			_, row := m.stored(j)
			m.divisors[j] = applyDivisor(row, m.divisors[j])
		}
	}
	m.normalised, m.low, m.high = false, -infinity(), infinity()
	s, _ := m.packed.(*scatter)
	return s
}
