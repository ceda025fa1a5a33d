package online

import (
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// lateShuffles holds back rows of values, each with its position, for a path that
// is not known ahead. They are then shuffled a stretch at a time, so that memory
// stays bounded and the time spent in each bin is still that of the true path.
type lateShuffles struct {
	bins    decode.Bins
	seconds float64 // that a row stands for
	width   int     // values in a row, after its x and y
	count   int     // of shuffles
	key     uint64
	rows    []float32
	done    int // rows in the stretches before this one
}

// HeldRows returns the most rows of this many values that are held back for
// shuffles of a path that is not known ahead.
func HeldRows(values int) int { return min(max(1<<24/(2+values), 1<<12), 1<<15) }

func newLateShuffles(bins decode.Bins, w *window, steps, width, count int, key uint64) *lateShuffles {
	rows := min(HeldRows(width), steps/w.steps+1)
	return &lateShuffles{bins: bins, seconds: w.seconds(), width: width, count: count, key: key, rows: make([]float32, 0, rows*(2+width))}
}

// add holds a row back, and reports whether that fills the stretch.
func (s *lateShuffles) add(at trajectory.Point, values ...float32) (full bool) {
	s.rows = append(append(s.rows, float32(at.X), float32(at.Y)), values...)
	return len(s.rows) == cap(s.rows)
}

// release gives each row that is held to visit, once for each shuffle, with its
// time among all the rows and the position that the shuffle gives it.
func (s *lateShuffles) release(visit func(shuffle int, seconds float64, at trajectory.Point, values []float32)) {
	timeline, rows := decode.NewTimeline(s.bins), slices.Collect(slices.Chunk(s.rows, 2+s.width))
	for _, row := range rows {
		timeline.Add(trajectory.Point{X: float64(row[0]), Y: float64(row[1])}, s.seconds)
	}
	for i := 0; i < s.count && len(rows) > 0; i++ {
		shuffle := timeline.Shuffle(random.At(random.At(s.key, s.done), i))
		for k, row := range rows {
			visit(i, float64(s.done+k)*s.seconds, shuffle.At((float64(k)+0.5)*s.seconds), row[2:])
		}
	}
	s.rows, s.done = s.rows[:0], s.done+len(rows)
}

// saveOrLoad does nothing for nil, which stands for a path that is known ahead.
func (s *lateShuffles) saveOrLoad(c *state.Coder) {
	if s != nil {
		c.Int(&s.done)
		c.Growing(&s.rows)
	}
}
