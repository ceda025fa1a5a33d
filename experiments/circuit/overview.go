package circuit

import (
	"math"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/state"
)

// What an overview keeps.
const (
	overviewRows    = 200 // of its heat map
	overviewTraces  = 3
	overviewColumns = 1000 // an even number
)

// overview summarises evenly timed samples of some values for a figure, in fixed
// memory and without knowing how many will come. A column holds some consecutive
// samples. When the columns run out, each two become one.
type overview struct {
	rows     int
	traced   []int     // the rows that are also drawn as lines
	interval float64   // the seconds between samples
	samples  int       // so far
	width    int       // the samples in a column
	sums     []float32 // by column, and then by row
	lows     []float32 // by column, and then by traced row
	highs    []float32
}

// overviewMemory returns the bytes of an overview of this many values, and of its panels.
func overviewMemory(values float64) float64 {
	return overviewColumns * (20*min(values, overviewRows) + 80*overviewTraces)
}

func newOverview(rows int, interval float64) *overview {
	traced := evenly(overviewTraces, rows)
	room := func(n int) []float32 { return make([]float32, 0, overviewColumns*n) }
	return &overview{rows: rows, traced: traced, interval: interval, width: 1, sums: room(rows), lows: room(len(traced)), highs: room(len(traced))}
}

// add takes a value for each row.
func (o *overview) add(sample []float32) {
	if o.samples == overviewColumns*o.width {
		o.sums = mergeColumns(o.sums, o.rows, func(a, b float32) float32 { return a + b })
		o.lows = mergeColumns(o.lows, len(o.traced), func(a, b float32) float32 { return min(a, b) })
		o.highs = mergeColumns(o.highs, len(o.traced), func(a, b float32) float32 { return max(a, b) })
		o.width *= 2
	}
	column, opens := o.samples/o.width, o.samples%o.width == 0
	if o.samples++; opens {
		o.sums = append(o.sums, sample...)
		for _, row := range o.traced {
			o.lows, o.highs = append(o.lows, sample[row]), append(o.highs, sample[row])
		}
		return
	}
	for row, x := range sample {
		o.sums[column*o.rows+row] += x
	}
	for i, row := range o.traced {
		at := column*len(o.traced) + i
		o.lows[at], o.highs[at] = min(o.lows[at], sample[row]), max(o.highs[at], sample[row])
	}
}

// mergeColumns joins each two columns of a full table, in place.
func mergeColumns(table []float32, rows int, join func(a, b float32) float32) []float32 {
	for i := range len(table) / 2 {
		left := i + i/rows*rows
		table[i] = join(table[left], table[left+rows])
	}
	return table[:len(table)/2]
}

func (o *overview) columns() int { return (o.samples + o.width - 1) / o.width }

// traces draws a few rows against time. A line passes through both extremes of
// each column, so that a spike shows however brief it is.
func (o *overview) traces(title string, y experiments.Axis, name func(row int) string) experiments.Panel {
	panel := experiments.Panel{Title: title, X: experiments.Axis{Label: "Time (s)"}, Y: y}
	for i, row := range o.traced {
		line := experiments.Series{Name: name(row), Style: experiments.Line}
		for column := range o.columns() {
			first, last := column*o.width, min((column+1)*o.width, o.samples)-1
			from, to := float64(o.lows[column*len(o.traced)+i]), float64(o.highs[column*len(o.traced)+i])
			if n := len(line.Y); n > 0 && math.Abs(to-line.Y[n-1]) < math.Abs(from-line.Y[n-1]) {
				from, to = to, from // the line is falling
			}
			line.X, line.Y = append(line.X, float64(first)*o.interval, float64(last)*o.interval), append(line.Y, from, to)
		}
		panel.Series = append(panel.Series, line)
	}
	return panel
}

// heatMap draws every row's mean in each column. It returns no panel if the traces show all rows.
func (o *overview) heatMap(title, rowsAre string, z experiments.Axis) []experiments.Panel {
	columns := o.columns()
	if o.rows == len(o.traced) || columns == 0 {
		return nil
	}
	means := make([]float64, len(o.sums))
	for i, sum := range o.sums {
		column := i / o.rows
		means[i%o.rows*columns+column] = float64(sum) / float64(min(o.width, o.samples-column*o.width))
	}
	return []experiments.Panel{{Title: title, X: experiments.Axis{Label: "Time (s)", Max: float64(columns*o.width) * o.interval},
		Y: experiments.Axis{Label: rowsAre}, Z: z, Map: &experiments.Map{Columns: columns, Values: means}}}
}

func (o *overview) saveOrLoad(c *state.Coder) {
	c.Int(&o.samples)
	c.Int(&o.width)
	c.Growing(&o.sums)
	c.Growing(&o.lows)
	c.Growing(&o.highs)
}
