package decode

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/trajectory"
)

const (
	finestGridMap = 64  // bins a side; finer maps are averaged down first
	leastOverlap  = 20  // pairs of bins behind a correlation
	lowestPeak    = 0.1 // correlation
)

// Grid measures hexagonal firing, after Hafting et al. (2005) and Sargolini et
// al. (2006). The spacing, in metres, is the median distance to the six peaks
// nearest the centre of the map's autocorrelogram. With r(θ) the correlation
// between the ring from 0.5 to 1.25 spacings and its rotation by θ,
//
//	score = min(r(60°), r(120°)) - max(r(30°), r(90°), r(150°)).
//
// Both are NaN if the autocorrelogram has no peak but the central one.
func (m Map) Grid() (score, spacing float64) {
	c := autocorrelate(m.picture())
	peaks := c.peakDistances()
	if len(peaks) == 0 {
		return math.NaN(), math.NaN()
	}
	peaks = peaks[:min(len(peaks), 6)]
	spacing = (peaks[(len(peaks)-1)/2] + peaks[len(peaks)/2]) / 2
	r := func(degrees float64) float64 { return c.rotated(degrees*math.Pi/180, spacing/2, 1.25*spacing) }
	return min(r(60), r(120)) - max(r(30), r(90), r(150)), spacing
}

// picture is a raster, x fastest, that is NaN where unknown and beyond its edges.
type picture struct {
	columns, rows int
	pixel         trajectory.Point
	values        []float64
}

func (p picture) at(x, y int) float64 {
	if x < 0 || x >= p.columns || y < 0 || y >= p.rows {
		return math.NaN()
	}
	return p.values[y*p.columns+x]
}

func (m Map) picture() picture {
	b := m.Bins
	k := (max(b.columns, b.rows)-1)/finestGridMap + 1
	p := picture{columns: (b.columns-1)/k + 1, rows: (b.rows-1)/k + 1, pixel: trajectory.Point{X: b.size.X * float64(k), Y: b.size.Y * float64(k)}}
	totals, seconds := make([]float64, p.columns*p.rows), make([]float64, p.columns*p.rows)
	for bin, time := range m.Seconds {
		if time > 0 {
			i := bin/b.columns/k*p.columns + bin%b.columns/k
			totals[i] += float64(time * m.Rates[bin])
			seconds[i] += time
		}
	}
	p.values = mapOf(b, totals, seconds).Rates
	return p
}

// correlation accumulates Pearson's r over the pairs that have no NaN.
type correlation struct{ n, a, b, aa, bb, ab float64 }

func (c *correlation) add(a, b float64) {
	if !math.IsNaN(a + b) {
		c.n++
		c.a += a
		c.b += b
		c.aa += float64(a * a)
		c.bb += float64(b * b)
		c.ab += float64(a * b)
	}
}

func (c *correlation) value() float64 {
	spreadA, spreadB := c.aa-c.a*c.a/c.n, c.bb-c.b*c.b/c.n
	if c.n < leastOverlap || spreadA <= rounding*c.aa || spreadB <= rounding*c.bb {
		return math.NaN()
	}
	return (c.ab - c.a*c.b/c.n) / math.Sqrt(spreadA*spreadB)
}

// correlogram has zero shift at its central pixel.
type correlogram struct{ picture }

func autocorrelate(p picture) correlogram {
	c := correlogram{picture{columns: 2*p.columns - 1, rows: 2*p.rows - 1, pixel: p.pixel}}
	c.values = make([]float64, c.columns*c.rows)
	for i := len(c.values) / 2; i < len(c.values); i++ {
		dx, dy := i%c.columns-c.columns/2, i/c.columns-c.rows/2
		var r correlation
		for y := range p.rows - dy {
			row, shifted := p.values[y*p.columns:], p.values[(y+dy)*p.columns:]
			for x := max(0, -dx); x < p.columns-max(0, dx); x++ {
				r.add(row[x], shifted[x+dx])
			}
		}
		c.values[i] = r.value()
		c.values[len(c.values)-1-i] = c.values[i]
	}
	return c
}

// peakDistances returns, in ascending order, how far each local maximum lies
// from the centre. A parabola along each axis places it within its pixel.
func (c correlogram) peakDistances() []float64 {
	var distances []float64
	for i, top := range c.values {
		x, y := i%c.columns, i/c.columns
		highest := top > lowestPeak && i != len(c.values)/2
		for k := 0; k < 9 && highest; k++ {
			highest = k == 4 || c.at(x+k%3-1, y+k/3-1) < top
		}
		if highest {
			vertex := func(before, after float64) float64 { return (after - before) / 2 / ((top - before) + (top - after)) }
			dx := float64(x-c.columns/2) + vertex(c.at(x-1, y), c.at(x+1, y))
			dy := float64(y-c.rows/2) + vertex(c.at(x, y-1), c.at(x, y+1))
			distances = append(distances, exact.Hypot(dx*c.pixel.X, dy*c.pixel.Y))
		}
	}
	slices.Sort(distances)
	return distances
}

// rotated correlates the ring between two radii with itself turned by an angle.
func (c correlogram) rotated(angle, inner, outer float64) float64 {
	sin, cos := exact.Sincos(angle)
	var r correlation
	for i, value := range c.values {
		x, y := float64(i%c.columns-c.columns/2)*c.pixel.X, float64(i/c.columns-c.rows/2)*c.pixel.Y
		if radius := exact.Hypot(x, y); radius >= inner && radius <= outer {
			r.add(value, c.between((float64(x*cos)-float64(y*sin))/c.pixel.X, (float64(x*sin)+float64(y*cos))/c.pixel.Y))
		}
	}
	return r.value()
}

// between interpolates at a shift given in pixels.
func (c correlogram) between(dx, dy float64) float64 {
	left, below := math.Floor(dx), math.Floor(dy)
	x, y := int(left)+c.columns/2, int(below)+c.rows/2
	blend := func(a, b, share float64) float64 { return a + float64(share*(b-a)) }
	return blend(blend(c.at(x, y), c.at(x+1, y), dx-left), blend(c.at(x, y+1), c.at(x+1, y+1), dx-left), dy-below)
}
