package circuit

import (
	"math"
	"testing"
)

func TestRulesOfEquations(t *testing.T) {
	// The source spikes at the steps 0 and 3, and the target at 1 and 3.
	pair := layerOf("s", 1, `threshold = "t == 0 or t == 3"`, `model = "dv/dt = 1"`) + layerOf("a", 1, `threshold = "t == 1 or t == 3"`, `model = "dv/dt = 10"`)
	rates := layerOf("s", 2, `output = "i + 1"`, `model = "dv/dt = i"`) + layerOf("a", 2, `output = "2*i + 1"`, `model = "c = 5*i : constant"`)
	rule := func(keys string) string { return projectionOf("p", "s", "a", "rule.equations = {"+keys+"}") }
	delayed := func(keys string) string { return rule(keys) + "delay = 1\n" }
	learn := func(steps int, keys ...string) string { return phaseOf("z", steps, append(keys, "learn = 'p'")...) }
	const digits = `on_pre = "w = 10*w + 2", on_post = "w = 10*w + 3"` // the weight spells out the order of events
	weights := func(w ...float64) wanted { return wanted{"weight p": w} }
	checkWorked(t, []workedCase{
		{"on_pre runs first", pair + delayed(digits) + learn(6), weights(12323)},
		{"pending at the end of a phase", pair + delayed(digits) + learn(4), weights(12323)},
		{"pending at the end of a trial", pair + delayed(digits) + learn(4, "trial = 2"), weights(12323)},
		{"the time of a spike", pair + delayed(`on_pre = "w = 10*w + t", on_post = "w = 10*w + t"`) + learn(6), weights(11244)},
		{"and of one that is pending", pair + delayed(`on_pre = "w = 10*w + t", on_post = "w = 10*w + t"`) + learn(4), weights(11244)},
		{"counted once when a phase continues", pair + delayed(digits) + phaseOf("y", 4, "learn = 'p'") + learn(2, "continue = true"), weights(12323)},
		{"counted once when learning stops", pair + delayed(digits) + learn(4) + phaseOf("y", 2, "continue = true"), weights(12323)},
		{"not counted from before learning", pair + delayed(digits) + phaseOf("y", 2) + learn(4, "continue = true"), weights(123)},
		{"no delay", pair + rule(digits) + learn(6), weights(12323)},
		{"traces advance without learning", pair + delayed(`source = "dx/dt = -x/2", on_pre = "x += 8", on_post = "w += x"`) + phaseOf("y", 3) + learn(1, "continue = true"), weights(1 + 1 + 8)},
		{"traces rest", pair + delayed(`source = "x : state", on_pre = "x += 8", on_post = "w += x"`) + phaseOf("y", 5) + learn(2), weights(9)},
		{"the layers' variables at a spike", pair + delayed(`on_pre = "w += v_pre", on_post = "w += v_post"`) + learn(3), weights(1 + 2 + 30)},
		{"only the synapses of units that spike", layerOf("s", 2, `threshold = "i == 1"`) + layerOf("a", 2, `threshold = "i == 0"`) + delayed(digits) + learn(1), weights(13, 123, 1, 12)},
		{"a trace is set once for each unit", layerOf("s", 1, "threshold = 1") + layerOf("a", 3, "threshold = 0") + delayed(`source = "x : state", on_pre = "x += 1; w = x"`) + learn(2), weights(2, 2, 2)},
		{"from old values", rates + rule(`source = "dx/dt = pre", model = "dw/dt = x*post + s; s = c_post"`) + learn(2), weights(2, 3, 14, 17)},
		{"each_step follows", rates + rule(`target = "dy/dt = post; half = y/2", model = "dw/dt = w", each_step = "w += half; y *= 2; w += v_pre*y"`) + learn(1), weights(2.5, 4.5, 3.5, 9.5)},
		{"numbers of units", rates + rule(`each_step = "w = 100*i + 10*j + N_pre + layer_sum(post)"`) + learn(1), weights(6, 106, 16, 116)},
		{"sum", rates + rule(`each_step = "w += pre", normalise = "sum"`) + learn(1), weights(0.4, 0.6, 0.4, 0.6)},
		{"l2", rates + rule(`each_step = "w += pre + 1", normalise = "l2"`) + learn(1), weights(0.6, 0.8, 0.6, 0.8)},
		{"starting weights are not normalised", rates + rule(`normalise = "sum"`) + forSteps(1), weights(1, 1, 1, 1)},
		{"this step's value from elsewhere", rates + rule(`each_step = "w += critic.error*pre"`) + layerOf("critic", 1, `model = "dv/dt = 1; error = 10*v"`) + learn(2), weights(31, 61, 31, 61)},
		{"a phase's constants and dt", rates + rule(`constants.k = 1, model = "dw/dt = k"`) + phaseOf("y", 1, "learn = 'p'", "constants.p.k = 4", "dt = 0.5") + learn(1), weights(4, 4, 4, 4)},
		{"regenerated", rates + rule(`each_step = "w += 2*pre*post"`) + "regenerate = true\n" + learn(2), wanted{"a.input": {3, 3, 13, 33}}},
		// The threshold follows the square of the activity: 0, then 0.5 and 4.5.
		{"BCM", rates + rule(`target = "dtheta/dt = (post**2 - theta)/2", model = "dw/dt = pre*post*(post - theta)"`) + learn(2), weights(2.5, 4, 5.5, 10)},
	})
}

func TestRulesInEquationsEqualTheBuiltInOnes(t *testing.T) {
	spiking := "dt = 0.001\n" + layerOf("s", 37, `threshold = "rand() < 0.05"`) + layerOf("a", 21, `threshold = "rand() < 0.05"`) +
		phaseOf("a", 200, "learn = 'p'", "trial = 45") + phaseOf("b", 30, "continue = true") + phaseOf("c", 90, "learn = 'p'", "continue = true") + phaseOf("d", 70, "learn = 'p'", "dt = 0.0005")
	const stdp = `rule.stdp = {potentiation = 0.1, depression = 0.12, potentiation_time = 0.02, depression_time = 0.03, min = 0.5, max = 1.5}`
	const traces = `[projections.rule.equations]
		source = "dx/dt = x*(exp(-dt/0.02) - 1)/dt"
		target = "dy/dt = y*(exp(-dt/0.03) - 1)/dt"
		on_pre = "x += 1; w = clip(w - 0.12*y, 0.5, 1.5)"
		on_post = "y += 1; w = clip(w + 0.1*x, 0.5, 1.5)"`
	rates := "dt = 0.01\n" + layerOf("s", 37, `output = "rand()"`) + layerOf("a", 21, `output = "input/20"`) + phaseOf("a", 200, "learn = 'p'")
	for _, c := range []struct{ layers, keys, builtIn, written string }{
		{spiking, "delay = 0", stdp, traces},
		{spiking, "delay = 1\nprobability = 0.3", stdp, traces},
		{spiking, "delay = 6\nfan_in = 9", stdp, traces},
		{rates, "", "rule.oja.rate = 0.01", `rule.equations.model = "dw/dt = post*(pre - post*w)"`},
		{rates, "fan_in = 9", "rule.oja = {rate = 0.1, normalise = true}", `rule.equations = {each_step = "w += 0.1*post*(pre - post*w)", normalise = "sum"}`},
	} {
		learnt := func(rule string) []float64 {
			return readBack(t, c.layers+projectionOf("p", "s", "a", c.keys, rule), "weight p")
		}
		checkClose(t, c.keys+" "+c.builtIn, learnt(c.written), learnt(c.builtIn), 1e-5)
	}
}

func TestLIFInEquationsSpikesWithTheBuiltInOne(t *testing.T) {
	drive := "dt = 0.0005\n[[layers]]\nname = 's'\nunits = 7\npoisson.background = 200\n" + forSteps(2000)
	builtIn := "[[layers]]\nname = 'a'\nunits = 3\nlif = {refractory = 0.0032, excitatory_time = 1e-9}\n" + projectionOf("p", "s", "a", "port = 'current'", "delay = 2", "weights.uniform = 60")
	written := layerOf("a", 3, `model = "dv/dt = (-60 - v + input)/0.02 : unless refractory"`, "method = 'exponential_euler'", "start.v = -60", `threshold = "v > -50"`, `reset = "v = -60"`, "refractory = 0.0032") +
		projectionOf("p", "s", "a", "delay = 2", "weights.uniform = 60")
	want := readBack(t, drive+builtIn, "spikes a")
	between(t, "spikes", float64(len(want)), 50, 1000)
	checkClose(t, "spikes", readBack(t, drive+written, "spikes a"), want, 0)
}

// Tsodyks and Markram (1997) give the release at each spike of a regular train by a recurrence.
func TestShortTermDepressionFollowsItsRecurrence(t *testing.T) {
	const use, recovery, interval, spikes = 0.4, 0.3, 0.05, 6
	circuit := "dt = 0.001\n" + layerOf("s", 1, `model = "dx/dt = (1 - x)/0.3; released : state"`, "method = 'exponential_euler'", "start.x = 1",
		`each_step = "released = 0"`, "threshold = 1", "refractory = 0.05", `reset = "released = 0.4*x; x -= released"`) +
		layerOf("a", 1) + projectionOf("p", "s.released", "a", "delay = 1") + forSteps(50*spikes)
	want, resources := make([]float64, 50*spikes), 1.0
	for spike := range spikes {
		want[50*spike+1] = use * resources
		resources = 1 - (1-resources*(1-use))*math.Exp(-interval/recovery)
	}
	checkClose(t, "input", readBack(t, circuit, "a.input"), want, 1e-5)
}

func TestGapJunctionsEvenOutPotentials(t *testing.T) {
	// Each unit gets the sum of w·(v_pre - v_post) as two sums.
	checkWorked(t, []workedCase{{"a chain", layerOf("a", 3, `model = "dv/dt = input - g*v; g : input; one = 1"`, `start.v = "16*(i == 0)"`) + forSteps(2) +
		projectionOf("p", "a.v", "a", "delay = 1", `where = "abs(i - j) == 1"`, "weights.base = 0.25") +
		projectionOf("q", "a.one", "a", "delay = 1", `where = "abs(i - j) == 1"`, "weights.base = 0.25", "port = 'g'"), wanted{"a.v": {12, 4, 0, 10, 5, 1}}}})
}
