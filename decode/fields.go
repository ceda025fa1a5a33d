package decode

import (
	"math"
	"slices"

	"github.com/ammon/ammon/trajectory"
)

// Field returns the area and the centre of mass of the main field: the bins
// that are joined to the peak, side by side, and reach this share of its rate.
// Unvisited bins between visited ones take interpolated rates, so they cut no
// field apart. A map that is silent, or that reaches the share everywhere, has
// no field: its area is 0 and its centre NaN.
func (m Map) Field(share float64) (area float64, centre trajectory.Point) {
	least, top, ok := m.fieldEdge(share)
	if !ok {
		return 0, trajectory.Point{X: math.NaN(), Y: math.NaN()}
	}
	arena, origin, rates, mass := m.Bins.arena, m.Bins.Centre(top), m.filled(), 0.0
	for _, bin := range m.Bins.region(rates, top, least, make([]bool, len(rates))) {
		offset, rate := arena.Offset(origin, m.Bins.Centre(bin)), rates[bin]
		centre.X += float64(rate * offset.X)
		centre.Y += float64(rate * offset.Y)
		mass, area = mass+rate, area+m.Bins.area(bin)
	}
	return area, arena.Wrap(trajectory.Point{X: origin.X + centre.X/mass, Y: origin.Y + centre.Y/mass})
}

// Fields counts the separate regions that reach this share of the peak rate, as
// Field finds them.
func (m Map) Fields(share float64) (count int) {
	least, _, ok := m.fieldEdge(share)
	if !ok {
		return 0
	}
	rates, taken := m.filled(), make([]bool, len(m.Rates))
	for bin, measured := range m.Rates {
		if !taken[bin] && measured >= least {
			m.Bins.region(rates, bin, least, taken)
			count++
		}
	}
	return count
}

// fieldEdge returns the rate at which a field ends, the bin of the peak, and whether there is any field.
func (m Map) fieldEdge(share float64) (least float64, top int, ok bool) {
	peak, top := m.Peak()
	least = max(share*peak, math.SmallestNonzeroFloat64)
	return least, top, peak > 0 && slices.ContainsFunc(m.Rates, func(rate float64) bool { return rate < least })
}

// region takes and returns the bins that are joined to one, side by side, and reach a rate.
func (b Bins) region(rates []float64, start int, least float64, taken []bool) []int {
	region := []int{start}
	taken[start] = true
	for i := 0; i < len(region); i++ {
		for _, side := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			if next, ok := b.shifted(region[i], side[0], side[1]); ok && !taken[next] && rates[next] >= least {
				region, taken[next] = append(region, next), true
			}
		}
	}
	return region
}

// widestGap is the most that is interpolated across, as a share of the arena's longer side. It is ours.
const widestGap = 0.25

// filled returns the rates with the gaps in the path's coverage filled in. An
// unvisited bin is interpolated along its row, its column and its two diagonals,
// wherever it lies between two visited bins with no wall between them, and the
// shorter spans weigh more. Any other stays NaN.
func (m Map) filled() []float64 {
	b, rates := m.Bins, slices.Clone(m.Rates)
	reach := int(math.Ceil(widestGap * float64(max(b.columns, b.rows))))
	for bin, rate := range m.Rates {
		if !math.IsNaN(rate) || !b.arena.Contains(b.Centre(bin)) {
			continue
		}
		sum, weights := 0.0, 0.0
		for _, line := range [][2]int{{1, 0}, {0, 1}, {1, 1}, {1, -1}} {
			ahead, stepsAhead := m.nearestVisited(bin, line[0], line[1], reach)
			behind, stepsBehind := m.nearestVisited(bin, -line[0], -line[1], reach+1-stepsAhead)
			if stepsAhead > 0 && stepsBehind > 0 {
				weight := 1 / float64(stepsAhead*stepsBehind*(line[0]*line[0]+line[1]*line[1]))
				sum += float64(weight * (ahead + float64((behind-ahead)*(float64(stepsAhead)/float64(stepsAhead+stepsBehind)))))
				weights += weight
			}
		}
		rates[bin] = sum / weights
	}
	return rates
}

// nearestVisited returns the rate of the first visited bin in a direction, and
// the steps to it. They are 0 if a wall comes first or none is within reach.
func (m Map) nearestVisited(bin, columns, rows, reach int) (rate float64, steps int) {
	for steps := 1; steps <= reach; steps++ {
		next, ok := m.Bins.shifted(bin, steps*columns, steps*rows)
		if !ok {
			break
		}
		if !math.IsNaN(m.Rates[next]) {
			if m.Bins.arena.Blocked(m.Bins.Centre(bin), m.Bins.Centre(next)) {
				break
			}
			return m.Rates[next], steps
		}
	}
	return 0, 0
}
