package kernels

import "slices"

// scatter is the Scatter layout. The targets are cut into one tile a thread, and
// each tile lists its synapses by source.
type scatter struct {
	m        *Matrix
	starts   []int32 // source i's synapses in tile t begin at starts[t*sources+i]
	synapses []synapse
	slots    []int32 // where each synapse of the rows is; made by the first update
	// Only the sources from first up to end have synapses, and firing counts from first.
	first, end int
	firing     []int32
	moved      []int32
	dst, x     []float32
	work       func(thread, task int)
}

type synapse struct {
	target int32
	weight float32
}

func newScatter(m *Matrix) *scatter {
	s := &scatter{m: m, starts: make([]int32, m.team.size()*m.sources+1), synapses: make([]synapse, len(m.from)),
		firing: make([]int32, 0, m.sources), moved: make([]int32, 0, m.targets)}
	s.work = s.runTile
	if len(m.from) > 0 {
		s.first, s.end = int(slices.Min(m.from)), int(slices.Max(m.from))+1
	}
	s.eachSynapse(func(_, _, list int) { s.starts[list+1]++ })
	for list := 1; list < len(s.starts); list++ {
		s.starts[list] += s.starts[list-1]
	}
	if !m.cancelledAt(0) {
		s.eachSlot(func(k, target int, slot int32) { s.synapses[slot] = synapse{int32(target), m.weights[k]} })
	}
	return s
}

// eachSynapse visits the synapses in the order of the rows, with the list that each belongs to.
func (s *scatter) eachSynapse(visit func(k, target, list int)) {
	m := s.m
	for tile := range m.team.size() {
		first, last := share(m.targets, tile, m.team.size())
		for j := first; j < last; j++ {
			if m.cancelledAt(j) {
				return
			}
			for k := m.starts[j]; k < m.starts[j+1]; k++ {
				visit(k, j, tile*m.sources+int(m.from[k]))
			}
		}
	}
}

func (s *scatter) eachSlot(visit func(k, target int, slot int32)) {
	next := append([]int32(nil), s.starts...)
	s.eachSynapse(func(k, target, list int) {
		visit(k, target, next[list])
		next[list]++
	})
}

func (s *scatter) list(tile int, source int32) []synapse {
	list := tile*s.m.sources + s.first + int(source)
	return s.synapses[s.starts[list]:s.starts[list+1]]
}

func (s *scatter) product(dst, x []float32) {
	s.dst, s.x = dst, x[s.first:s.end]
	s.firing = s.m.level.Firing(s.firing[:0], s.x)
	s.m.team.run(s.m.team.size(), s.work)
}

func (s *scatter) runTile(_, tile int) {
	first, last := share(s.m.targets, tile, s.m.team.size())
	clear(s.dst[first:last])
	for k, i := range s.firing {
		// Lists start at unforeseeable places, so each prefetches a later one.
		const distance = 6
		s.m.level.spread(s.dst, s.list(tile, i), s.x[i], s.list(tile, s.firing[min(k+distance, len(s.firing)-1)]))
	}
}

// spread adds x times each synapse's weight to its target.
func (l Level) spread(dst []float32, synapses []synapse, x float32, later []synapse) {
	if whole := len(synapses) &^ 3; l.spreadFours(synapses[:whole], dst, later, x) {
		synapses = synapses[whole:]
	}
	for _, s := range synapses {
		dst[s.target] += float32(s.weight * x)
	}
}

func (s *scatter) findSlots() {
	if s.slots == nil {
		s.slots = make([]int32, len(s.synapses))
		s.eachSlot(func(k, _ int, slot int32) { s.slots[k] = slot })
	}
}

func (s *scatter) exchange(toRows bool) {
	s.findSlots()
	for k, slot := range s.slots {
		transfer(&s.m.weights[k], &s.synapses[slot].weight, toRows)
	}
}

// update visits the synapses of the sources that take part or of the targets
// that do, whichever are fewer.
func (s *scatter) update(u *Update) bool {
	if u.Keep != nil || u.Normalise {
		return false
	}
	m := s.m
	s.findSlots()
	s.firing, s.moved = m.level.Firing(s.firing[:0], u.Pre[s.first:s.end]), m.level.Firing(s.moved[:0], u.Post)
	if len(s.moved)*(s.end-s.first) < len(s.firing)*m.targets {
		for _, j := range s.moved {
			for k := m.starts[j]; k < m.starts[j+1]; k++ {
				w := &s.synapses[s.slots[k]].weight
				*w = clamp(*w+float32(u.Post[j]*u.Pre[m.from[k]]), u.Min, u.Max)
			}
		}
		return true
	}
	for tile := range m.team.size() {
		for _, i := range s.firing {
			list := s.list(tile, i)
			for k, old := range list {
				list[k].weight = clamp(old.weight+float32(u.Post[old.target]*u.Pre[s.first+int(i)]), u.Min, u.Max)
			}
		}
	}
	return true
}
