package circuit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// checkMoments allows the mean five standard errors, and the variance a tenth of itself.
func checkMoments(t *testing.T, what string, x []float64, mean, variance float64) {
	t.Helper()
	gotMean, gotVariance := stat.MeanVariance(x, nil)
	margin := 5 * math.Sqrt(variance/float64(len(x)))
	between(t, "the mean of "+what, gotMean, mean-margin, mean+margin)
	between(t, "the variance of "+what, gotVariance, 0.9*variance, 1.1*variance)
}

func checkUnrelated(t *testing.T, what string, x, y []float64) {
	t.Helper()
	margin := 5 / math.Sqrt(float64(len(x)))
	between(t, "the correlation of "+what, stat.Correlation(x, y, nil), -margin, margin)
}

func TestDrawsHaveTheirDistributionsAndAreFresh(t *testing.T) {
	const units = 601
	for expression, want := range map[string][2]float64{
		"rand()": {0.5, 1.0 / 12}, "randn()": {0, 1}, "xi": {0, 100}, "rand() - rand()": {0, 1.0 / 6}, "randn() + randn()": {0, 2}, "xi - xi": {0, 200},
		"poisson(0.3)": {0.3, 0.3}, "poisson(4) - poisson(4)": {0, 8}, "poisson(1000)": {1000, 1000}, "s + s": {1, 4.0 / 12}, "s + other": {1, 2.0 / 12},
		"0.25 < rand() < 0.75": {0.5, 0.25},
	} {
		x := readBack(t, "dt = 0.01\n"+layerOf("a", units, `model = "s = rand(); other = rand()"`, "output = '"+expression+"'")+forSteps(30), "activity a")
		checkMoments(t, expression, x, want[0], want[1])
		checkUnrelated(t, expression+" from unit to unit", x[1:], x[:len(x)-1])
		checkUnrelated(t, expression+" from step to step", x[units:], x[:len(x)-units])
	}
}

func TestEveryPlaceDrawsForItself(t *testing.T) {
	const units = 5000
	keys := []string{`model = "c = rand() : constant; v : state; dx/dt = rand(); y : state; z : state; r : state"`,
		`start.v = "rand()"`, `each_step = "y = rand(); z = rand()"`, "threshold = 1", `reset = "r = rand()"`}
	circuit := "dt = 1\n" + layerOf("a", units, keys...) + layerOf("b", units, keys...) + phaseOf("a", 1) + phaseOf("b", 1, "dt = 2")
	var earlier [][]float64
	for _, what := range []string{"a.c", "a.v", "a.x", "a.y", "a.z", "a.r", "b.y"} {
		x := readBack(t, circuit, what)
		if what == "a.c" {
			checkClose(t, "a constant in another phase", x[units:], x[:units], 0)
		} else {
			checkUnrelated(t, what+" from phase to phase", x[units:], x[:units])
		}
		for _, other := range earlier {
			checkUnrelated(t, what+" and another", x, other)
		}
		earlier = append(earlier, x)
	}
}

func TestAShorthandThatDrawsHasOneValueInAStep(t *testing.T) {
	circuit := "dt = 1\n" + layerOf("a", 50, `model = "pool : state; out : state; k = poisson(pool/4); twice = 2*k; dv/dt = push; push = v + randn()"`, `method = "rk4"`,
		"start.pool = 100", `each_step = "pool -= k; out += k"`) + layerOf("b", 50) + projectionOf("p", "a.twice", "b", `wiring = "one_to_one"`) + forSteps(1)
	k := readBack(t, circuit, "a.k")
	pool, twice := make([]float64, len(k)), make([]float64, len(k))
	for i := range k {
		pool[i], twice[i] = 100-k[i], 2*k[i]
	}
	for what, want := range (wanted{"a.out": k, "a.pool": pool, "b.input": twice, "a.push": readBack(t, circuit, "a.v")}) {
		checkClose(t, what, readBack(t, circuit, what), want, 1e-6)
	}
}

func TestWhiteNoiseGivesOrnsteinUhlenbeckItsVariance(t *testing.T) {
	const units = 5000
	x := readBack(t, "dt = 0.001\n"+layerOf("a", units, `model = "dv/dt = -v/0.02 + 3*sqrt(2/0.02)*xi"`)+forSteps(80), "a.v")
	checkMoments(t, "v", x[len(x)-units:], 0, 9/(1-0.025))
}

func TestSynapsesDrawForThemselves(t *testing.T) {
	const units = 150
	layers := "dt = 1\n" + layerOf("a", units, "threshold = 1") + layerOf("b", units, "threshold = 1") + phaseOf("run", 2, "learn = 'p'")
	for keys, want := range map[string][2]float64{
		`weights.expression = "randn()"` + "\nrule.equations = {}":                        {0, 1},
		`weights.expression = "rand()"` + "\nwhere = 'rand() < 0.5'\nrule.equations = {}": {0.5, 1.0 / 12},
		`rule.equations.each_step = "w += randn(); w += randn()"`:                         {1, 4},
		`rule.equations.model = "dw/dt = xi"`:                                             {1, 2},
		`rule.equations = {on_pre = "w += poisson(2)", on_post = "w -= poisson(2)"}`:      {1, 8},
		`rule.equations = {model = "s = randn()", each_step = "w += s; w += s"}`:          {1, 8},
	} {
		w := readBack(t, layers+projectionOf("p", "a", "b", keys), "weight p")
		checkMoments(t, keys, w, want[0], want[1])
		checkUnrelated(t, keys+" along a row", w[1:], w[:len(w)-1])
		checkUnrelated(t, keys+" along a column", w[units:], w[:len(w)-units])
	}
}

func TestAClampImposesItsRate(t *testing.T) {
	spikes := readBack(t, "dt = 0.001\n"+layerOf("a", 100, "threshold = 0")+phaseOf("run", 1000, `clamps.a.rate = "40*(i < 50)"`, "dt = 0.002"), "spikes a")
	between(t, "spikes", float64(len(spikes)), 3700, 4300)
}
