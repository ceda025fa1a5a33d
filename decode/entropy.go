package decode

import (
	"math"
	"slices"

	"github.com/ammon/ammon/internal/exact"
)

// Everything in this file is in nats.

// observedEntropy returns -Σ p ln p for the observed frequencies.
func observedEntropy(counts []int, total int) float64 {
	sum := 0.0
	for _, n := range counts {
		if n > 0 {
			p := float64(n) / float64(total)
			sum -= float64(p * exact.Log(p))
		}
	}
	return sum
}

// correctedEntropy is the estimate of Grassberger (2003), ln N - Σ n G(n)/N,
// where G(n) = ψ(⌊n/2⌋ + 1/2) + ln 2.
func correctedEntropy(counts []int, total int) float64 {
	sum := 0.0
	for _, n := range counts {
		if n > 0 {
			sum += float64(float64(n) * digamma(float64(n/2)+0.5))
		}
	}
	return exact.Log(float64(total)/2) - sum/float64(total)
}

// digamma returns ψ(x) for x > 0. Unlike gonum's, it has the same bits on every CPU.
func digamma(x float64) float64 {
	sum := 0.0
	for ; x < 8; x++ {
		sum -= 1 / x
	}
	r, series := 1/float64(x*x), 0.0
	for _, c := range [...]float64{1.0 / 132, -1.0 / 240, 1.0 / 252, -1.0 / 120, 1.0 / 12} {
		series = float64((series + c) * r)
	}
	return sum + exact.Log(x) - 0.5/x - series
}

// table is a square contingency table with too few samples in each row.
//
// Following Hernández and Samengo (2019), each row's distribution is taken as a
// draw from a Dirichlet prior whose mean is the columns' marginal q. The prior's
// concentration β is the one under which the counts are likeliest: it is large
// when rows repeat a column no more often than chance would have them.
type table struct {
	cells         []cell
	rows, columns []int // marginal counts
	total         int
}

func newTable(cells []cell, size int) table {
	t := table{cells: cells, rows: make([]int, size), columns: make([]int, size)}
	for _, c := range cells {
		t.rows[c.Row] += int(c.Count)
		t.columns[c.Column] += int(c.Count)
		t.total += int(c.Count)
	}
	return t
}

// information returns H(column) less the posterior mean of H(column | row),
// under a prior of concentration β. For a row with counts c that sum to n, that
// mean is
//
//	ψ(n+β+1) - Σ (c+βq) ψ(c+βq+1) / (n+β).
func (t table) information(beta float64) float64 {
	if beta > 1e8 { // the rows are all alike, and only rounding would be left
		return 0
	}
	term := func(x float64) float64 { return float64(x * digamma(x+1)) }
	prior, priorSum := make([]struct{ count, term, once float64 }, len(t.columns)), 0.0
	for column, n := range t.columns {
		if n > 0 {
			p := &prior[column]
			p.count = beta * float64(n) / float64(t.total)
			p.term, p.once = term(p.count), term(p.count+1)
			priorSum += p.term
		}
	}
	seen := make([]float64, len(t.rows))
	for _, c := range t.cells {
		if p := prior[c.Column]; c.Count == 1 {
			seen[c.Row] += p.once - p.term
		} else {
			seen[c.Row] += term(float64(c.Count)+p.count) - p.term
		}
	}
	within := 0.0
	for row, count := range t.rows {
		if n := float64(count); n > 0 {
			within += float64(n * (digamma(n+beta+1) - (priorSum+seen[row])/(n+beta)))
		}
	}
	return observedEntropy(t.columns, t.total) - within/float64(t.total)
}

// concentration finds β by bisecting on the slope of the log likelihood, which
// is the number of repeats that β predicts less the number that it must explain.
func (t table) concentration() float64 {
	var repeated []cell
	for _, c := range t.cells {
		if c.Count > 1 {
			repeated = append(repeated, c)
		}
	}
	rows := slices.Sorted(slices.Values(t.rows))
	low, high := -12.0, 20.0 // ln β
	for range 14 {
		middle := float64((low + high) / 2)
		beta, slope := exact.Exp(middle), 0.0
		last, each := 0, 0.0
		for _, n := range rows {
			if n != last {
				last, each = n, repeats(beta, n)
			}
			slope += each
		}
		for _, c := range repeated {
			slope -= repeats(beta*float64(t.columns[c.Column])/float64(t.total), int(c.Count))
		}
		if slope >= 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return exact.Exp(low)
}

// repeats returns Σ k/(a+k) for k below n.
func repeats(a float64, n int) float64 {
	if n > 64 && a < 1e3*float64(n) {
		return float64(n) - float64(a*(digamma(a+float64(n))-digamma(a)))
	}
	sum := 0.0
	for k := 1; k < n; k++ {
		sum += float64(k) / (a + float64(k))
	}
	return sum
}

// evidence returns the log of how much likelier the counts are under a prior of
// concentration β than if the columns were independent of the rows. By chance,
// twice its value at the best β is at most a squared normal draw.
func (t table) evidence(beta float64) (sum float64) {
	for _, c := range t.cells {
		sum += logRising(beta*float64(t.columns[c.Column])/float64(t.total), int(c.Count))
	}
	for _, n := range t.rows {
		sum -= logRising(beta, n)
	}
	return sum
}

// logRising returns Σ ln(1 + k/a) for k below n.
func logRising(a float64, n int) (sum float64) {
	product := 1.0
	for k := 1; k < n; k++ {
		if product = float64(product * (1 + float64(k)/a)); product > 1e200 || k == n-1 {
			sum, product = sum+exact.Log(product), 1
		}
	}
	return sum
}

// excessCoincidences returns by how many standard errors more pairs of samples
// share a column in t than in another table of the same samples.
func (t table) excessCoincidences(other table) float64 {
	pairs := func(columns []int) (sum float64) {
		for _, n := range columns {
			sum += float64(float64(n) * float64(n-1) / 2)
		}
		return sum
	}
	here, there := pairs(t.columns), pairs(other.columns)
	return (here - there) / math.Sqrt(here+there)
}
