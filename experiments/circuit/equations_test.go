package circuit

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/testenv"
)

// readBack runs a circuit and returns one thing, from each phase in the order of their names: the values of
// LAYER.VARIABLE by step and unit, "spikes LAYER" as times, "activity LAYER", or "weight", "source" or "target" and a projection.
func readBack(t *testing.T, circuit, what string, settings ...string) (values []float64) {
	t.Helper()
	array, owner, _ := strings.Cut(what, " ")
	readout, files := fmt.Sprintf("layers = %q, recording = {}", owner), "r."+owner+".*.npz"
	switch layer, variable, dotted := strings.Cut(what, "."); {
	case dotted:
		array, readout, files = variable, fmt.Sprintf("layers = %q, recording.variables = [%q]", layer, variable), "r."+layer+".*.variables.npz"
	case array == "spikes":
		array = "t"
	case array != "activity":
		readout, files = "weights = {}", "r."+owner+".npz"
	}
	dir := t.TempDir()
	runOnce(t, experiments.Job{Dir: dir}, "readouts = [{name = 'r', "+readout+"}]\n"+circuit, settings...)
	paths, _ := filepath.Glob(filepath.Join(dir, files))
	for _, path := range paths {
		values = append(values, arrays(t, path, array)[0].Data...)
	}
	return values
}

// checkClose compares values to within a share of their size, or of 1 if they are smaller.
func checkClose(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Errorf("%s has %d values, want %d:\n got %.7g\nwant %.7g", what, len(got), len(want), got[:min(len(got), 30)], want[:min(len(want), 30)])
		return
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance*max(1, math.Abs(want[i]))) {
			first, end := max(0, i-8), min(len(got), i+8)
			t.Errorf("%s differs at %d; from %d:\n got %.7g\nwant %.7g", what, i, first, got[first:end], want[first:end])
			return
		}
	}
}

// workedCase is a circuit, with values that were worked out by hand for things that readBack can return.
type workedCase struct {
	name, circuit string
	want          map[string][]float64
}

type wanted = map[string][]float64

// checkWorked runs circuits whose steps take 1 s.
func checkWorked(t *testing.T, cases []workedCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			for what, want := range c.want {
				checkClose(t, what, readBack(t, "dt = 1\n"+c.circuit, what), want, 2e-6)
			}
		})
	}
}

// layerOf returns the table of a layer of equations.
func layerOf(name string, units int, keys ...string) string {
	return fmt.Sprintf("[[layers]]\nname = %q\nunits = %d\n[layers.equations]\n%s\n", name, units, strings.Join(keys, "\n"))
}

// projectionOf returns the table of a projection.
func projectionOf(name, from, to string, keys ...string) string {
	return fmt.Sprintf("[[projections]]\nname = %q\nfrom = %q\nto = %q\n%s\n", name, from, to, strings.Join(keys, "\n"))
}

// phaseOf returns the table of a phase.
func phaseOf(name string, steps int, keys ...string) string {
	return fmt.Sprintf("[[phases]]\nname = %q\nsteps = %d\n%s\n", name, steps, strings.Join(keys, "\n"))
}

func forSteps(steps int) string { return phaseOf("run", steps) }

func TestLayersOfEquations(t *testing.T) {
	decay := func(method string) string {
		return layerOf("a", 1, `model = "dv/dt = rate; rate = -v/2"`, "start.v = 1", "method = '"+method+"'") + forSteps(2)
	}
	const rk4 = 1 - 0.5 + 0.25/2 - 0.125/6 + 0.0625/24
	checkWorked(t, []workedCase{
		{"no model", layerOf("a", 2, `output = "i + N + t"`) + forSteps(2), wanted{"activity a": {2, 3, 3, 4}}},
		{"nothing at all", layerOf("a", 1) + forSteps(1), wanted{"activity a": {0}}},
		{"euler", decay("euler"), wanted{"a.v": {0.5, 0.25}, "a.rate": {-0.25, -0.125}}},
		{"exponential euler", decay("exponential_euler"), wanted{"a.v": {math.Exp(-0.5), math.Exp(-1)}}},
		{"rk4", decay("rk4"), wanted{"a.v": {rk4, rk4 * rk4}}},
		{"rk4 moves time", layerOf("a", 1, `model = "dv/dt = s; s = 3*t**2"`, `method = "rk4"`) + forSteps(3), wanted{"a.v": {1, 8, 27}}},
		{"exponential euler with no decay", layerOf("a", 2, `model = "dv/dt = 2 - i*v; du/dt = v"`, `method = "exponential_euler"`) + forSteps(2),
			wanted{"a.v": {2, 2 - 2/math.E, 4, 2 - 2/math.E/math.E}, "a.u": {0, 0, 2, 2 - 2/math.E}}},
		{"equations advance together", layerOf("a", 1, `model = "dx/dt = y; dy/dt = -x"`, "start.x = 1") + forSteps(3), wanted{"a.x": {1, 0, -2}, "a.y": {-1, -2, -2}}},
		{"statements are in order", layerOf("a", 1, `model = "x : state; y : state; s = 2*x"`, `each_step = "x += 3; y = s; x *= 4\n y -= s; x /= 2"`) + forSteps(1),
			wanted{"a.x": {6}, "a.y": {-18}}},
		{"a swap", layerOf("a", 1, `model = "x : state; y : state; z : state"`, "start = {x = 1, y = 2}", `each_step = "z = x; x = y; y = z"`) + forSteps(2),
			wanted{"a.x": {2, 1}, "a.y": {1, 2}, "a.z": {1, 2}}},
		{"the order of a step", layerOf("a", 1, `model = "dv/dt = 1; n : state"`, `each_step = "v *= 2"`, `threshold = "v > 5"`, `reset = "v -= 6; n += v + 1"`) + forSteps(4),
			wanted{"a.v": {2, 0, 2, 0}, "a.n": {0, 1, 1, 2}, "spikes a": {1, 3}}},
		{"no reset", layerOf("a", 1, `threshold = "t > 0"`, "refractory = 3") + forSteps(8), wanted{"spikes a": {1, 4, 7}}},
		{"refractory", layerOf("a", 1, `model = "dv/dt = 1 : unless refractory; du/dt = 1"`, `each_step = "v += 1; u += 1"`, `threshold = "v > 3"`, `reset = "v = 0"`, "refractory = 3") + forSteps(6),
			wanted{"a.v": {2, 0, 0, 0, 2, 0}, "a.u": {2, 4, 6, 8, 10, 12}}},
		{"starts use each other", layerOf("a", 2, `model = "v : state; m : state; s = v + c; c = 10*i : constant"`, `start = {m = "s", v = "k + i"}`, "constants.k = 2") + forSteps(1),
			wanted{"a.m": {2, 13}, "a.k": {2, 2}, "a.c": {0, 10}}},
		{"rest at each trial", layerOf("a", 1, `model = "dv/dt = 1; now = t"`, "start.v = 5") + phaseOf("a", 3, "trial = 2") + phaseOf("b", 1, "continue = true") + phaseOf("c", 1),
			wanted{"a.v": {6, 7, 6, 7, 6}, "a.now": {0, 1, 0, 1, 0}}},
		{"over a layer", layerOf("a", 3, `model = "dv/dt = layer_sum(v) + layer_sum(1); m = layer_mean(v - layer_max(-v))"`, `start.v = "i"`) + forSteps(1),
			wanted{"a.v": {6, 7, 8}, "a.m": {13, 13, 13}}},
		{"inhibition", layerOf("a", 3, `output = "i"`, "[layers.inhibition]", "kwta.k = 1") + forSteps(1), wanted{"activity a": {0, 0, 1}}},
		{"continued lines", layerOf("a", 1, "model = '''\r\nx = (1 + # one\r\n\t2)\r\ny = x * \\\r\n 2\r\n'''") + forSteps(1), wanted{"a.y": {6}}},
		{"names in any script", layerOf("a", 1, `model = "dθ/dt = τ"`, `constants = {"τ" = 2}`) + forSteps(1), wanted{"a.θ": {2}}},
	})
}

func TestProjectionsOfEquations(t *testing.T) {
	clock := layerOf("s", 1, `model = "dx/dt = 1; twice = 2*x"`, "start.x = 10", `output = "t + 1"`)
	target := layerOf("a", 1, `model = "g : state; extra : input"`)
	refractory := layerOf("a", 1, `model = "dv/dt = 0 : unless refractory"`, `threshold = "t == 1"`, `reset = "v = 0"`, "refractory = 3")
	square := layerOf("a", 3, `model = "c = 10*i : constant"`, "constants.k = 2") + forSteps(1)
	checkWorked(t, []workedCase{
		{"ports", clock + target + projectionOf("p", "s", "a") + projectionOf("q", "s", "a", `port = "g"`) + projectionOf("r", "s", "a", `port = "extra"`, "weights.base = 2") +
			projectionOf("s", "s", "a", `port = "extra"`) + phaseOf("a", 3) + phaseOf("b", 1, "continue = true", "gains = {p = 0, q = 0, r = 2}"),
			wanted{"a.input": {1, 2, 3, 0}, "a.g": {1, 3, 6, 6}, "a.extra": {3, 6, 9, 20}}},
		{"variables", target + clock + projectionOf("p", "s.x", "a") + projectionOf("q", "s.twice", "a", `port = "extra"`, "delay = 2") + forSteps(4),
			wanted{"a.input": {11, 12, 13, 14}, "a.extra": {20, 20, 22, 24}}},
		{"a variable after the reset", layerOf("s", 1, `model = "dv/dt = 1"`, `threshold = "v > 1"`, `reset = "v = -1"`) + target + projectionOf("p", "s.v", "a") + forSteps(3),
			wanted{"a.input": {1, -1, 0}}},
		{"rates while refractory", layerOf("s", 1, "output = 1") + refractory + projectionOf("p", "s", "a", `port = "v"`, "delay = 1") + forSteps(6), wanted{"a.v": {0, 0, 0, 0, 1, 2}}},
		{"spikes while refractory", layerOf("s", 1, "threshold = 1") + refractory + projectionOf("p", "s", "a", `port = "v"`, "delay = 1") + forSteps(6), wanted{"a.v": {0, 0, 0, 0, 0, 1}}},
		{"lif potentials", "[[layers]]\nname = 's'\nunits = 2\nlif.membrane_time = 10\n" + target + projectionOf("p", "s.v", "a", "delay = 1") + forSteps(2), wanted{"a.input": {-120, -120}, "s.v": {-60, -60, -60, -60}}},
		{"profile", square + projectionOf("p", "a", "a", "delay = 1", `weights.expression = "c_pre + j/k_post + N_pre*N_post + a.k"`),
			wanted{"source p": {1, 2, 0, 2, 0, 1}, "weight p": {21, 31, 11.5, 31.5, 12, 22}}},
		{"where and self", square + projectionOf("p", "a", "a", "delay = 1", "self = true", `where = "0 <= i - j < 2"`, `weights = {expression = "i", base = 1, sum = 6}`),
			wanted{"source p": {0, 1, 1, 2, 2}, "weight p": {2, 4, 2.4, 3.6, 6}}},
		{"no synapse left", square + projectionOf("p", "a", "a", "delay = 1", `where = "0"`), wanted{"a.input": {0, 0, 0}}},
		{"one to one", square + projectionOf("p", "a", "a", "delay = 1", `wiring = "one_to_one"`), wanted{"source p": {0, 1, 2}}},
		{"self by chance", square + projectionOf("p", "a", "a", "delay = 1", "probability = 1", "self = true", "part = [0.3, 1]", `weights.expression = "i"`), wanted{"weight p": {1, 2, 1, 2, 1, 2}}},
		{"self with a fan-in", square + projectionOf("p", "a", "a", "delay = 1", "fan_in = 3", "self = true"), wanted{"source p": {0, 1, 2, 0, 1, 2, 0, 1, 2}}},
		{"several sources", square + layerOf("b", 1, "constants.c = 7") + "[[projections]]\nname = 'p'\nfrom = ['a', 'b']\nto = 'b'\ndelay = 1\nself = true\nweights.expression = 'c_pre + i'\n",
			wanted{"weight p": {0, 11, 22, 10}}},
		{"lattice", "arena.size = 2\n[[layers]]\nname = 's'\nlattice.side = 2\n" + target + projectionOf("p", "s", "a", `weights.expression = "10*x_pre + y_pre"`) + forSteps(1),
			wanted{"weight p": {5.5, 15.5, 6.5, 16.5}}},
		{"place", "arena.size = 2\n[[layers]]\nname = 's'\nunits = 1\nplace = {}\n" + target + projectionOf("p", "s", "a", `weights.expression = "10*x_pre + y_pre"`) + forSteps(1),
			wanted{"weight p": {11}}},
		{"listed", square + projectionOf("p", "a", "a", "delay = 1", `where = "i != 1"`, "file = '"+testenv.File(t, "source,target,weight\n0,0,3\n1,0,4\n2,0,5\n1,2,6\n")+"'"),
			wanted{"weight p": {3, 5}}},
		{"elsewhere", layerOf("a", 2, `output = "s.twice + b.mean + b.k"`) + clock + layerOf("b", 3, `model = "dv/dt = i; mean = layer_mean(v)"`, "constants.k = 100") + forSteps(2),
			wanted{"activity a": {123, 123, 126, 126}}},
		{"constants from elsewhere", layerOf("a", 2, `model = "c = i + b.k + b.c : constant"`) + layerOf("b", 3, `model = "c = 2*k : constant"`, "constants.k = 100") + forSteps(1), wanted{"a.c": {300, 301}}},
		{"the rat", "arena = {shape = 'torus', size = [9, 1]}\nmotion.laps.speed = 2\n" + layerOf("rat", 1, "constants.x = 99") +
			layerOf("a", 1, `model = "x = rat.x; y = rat.y; d = rat.distance; rest = rat.vx + 10*rat.speed + rat.vy + rat.heading + rat.reward"`) + phaseOf("run", 4, "trial = 3"),
			wanted{"a.x": {0, 2, 4, 6}, "a.y": {0.5, 0.5, 0.5, 0.5}, "a.d": {0, 2, 4, 0}, "a.rest": {22, 22, 22, 22}}},
	})
}

func TestPhasesOfEquations(t *testing.T) {
	counter := layerOf("a", 1, `model = "dv/dt = I; c = I : constant; step = dt"`, "constants.I = 1", `start.v = "10*I"`, `output = "t + 1"`)
	delayed := counter + layerOf("b", 1) + projectionOf("p", "a", "b", "delay = 2")
	checkWorked(t, []workedCase{
		{"constants", counter + phaseOf("a", 1) + phaseOf("b", 1, "continue = true", "constants.a.I = 3") + phaseOf("c", 1, "constants.a.I = 2") + phaseOf("d", 1),
			wanted{"a.v": {11, 14, 22, 11}, "a.c": {1, 1, 1, 1}, "a.I": {1, 3, 2, 1}}},
		{"dt", counter + phaseOf("a", 1, "dt = 0.5", "constants.a.I = 2") + phaseOf("b", 1, "dt = 0.5", "continue = true") + phaseOf("c", 1),
			wanted{"a.v": {21, 21.5, 11}, "a.step": {0.5, 0.5, 1}, "activity a": {1, 1.5, 1}}},
		{"delays", delayed + phaseOf("a", 6, "dt = 0.5") + phaseOf("b", 2, "dt = 10") + phaseOf("c", 3), wanted{"b.input": {0, 0, 0, 0, 1, 1.5, 0, 1, 0, 0, 1}}},
		{"refractory keeps its length", layerOf("a", 1, "threshold = 1", "refractory = 2") + phaseOf("a", 6, "dt = 0.5"), wanted{"spikes a": {0, 2}}},
		{"clamp", layerOf("a", 2, `model = "dv/dt = 1; c = i : constant"`, "constants.k = 0", "threshold = 0") + phaseOf("a", 3, `clamps.a.rate = "k*c*(t > 0)"`, "constants.a.k = 1") + phaseOf("b", 1, "continue = true"),
			wanted{"spikes a": {1, 2}, "a.v": {0, 0, 0, 0, 0, 0, 1, 1}}},
		{"time passes for a clamped layer", layerOf("a", 1, `model = "now = t"`, "threshold = 0") + phaseOf("a", 2) + phaseOf("b", 3, "clamps.a.rate = 0"), wanted{"a.now": {0, 1, 0, 1, 2}}},
		{"clamp of lif", "[[layers]]\nname = 'a'\nunits = 1\nlif.membrane_time = 10\n" + phaseOf("a", 2, "clamps.a.rate = 1"), wanted{"spikes a": {0, 1}}},
	})
	checkClose(t, "--set", readBack(t, "dt = 1\n"+counter+phaseOf("a", 1)+phaseOf("b", 1), "a.v",
		"layers.a.equations.constants.I=2", "layers.a.equations.start.v=max(3, I)", "phases.b.constants.a.I=5"), []float64{5, 10}, 0)
}

func TestSharedValuesStayTrueAfterAnHour(t *testing.T) {
	const dt, steps = 0.7003, 5200
	circuit := fmt.Sprintln("dt =", dt) + layerOf("a", 2, `model = """
		f = 7.3 : constant
		angle = 2*pi*f*t
		plain = cos(2*pi*7*t)
		shifted = sin(angle - i)
		far = cos(b.angle)
		cycle = t % 0.125"""`) + layerOf("b", 1, `model = "angle = 2*pi*7*t"`) + forSteps(steps)
	end := dt * (steps - 1)
	for what, want := range (wanted{
		"a.plain": {math.Cos(14 * math.Pi * end)}, "a.far": {math.Cos(14 * math.Pi * end)}, "a.cycle": {math.Mod(end, 0.125)},
		"a.shifted": {math.Sin(14.6 * math.Pi * end), math.Sin(14.6*math.Pi*end - 1)},
	}) {
		checkClose(t, what, readBack(t, circuit, what)[2*steps-len(want):], want, 1e-6)
	}
}

func TestRecordedVariablesAreThinned(t *testing.T) {
	dir := t.TempDir()
	runOnce(t, experiments.Job{Dir: dir}, "dt = 0.5\nreadouts = [{name = 'r', units = [2, 0], recording = {variables = ['v', 's'], stride = 2}}]\n"+
		layerOf("a", 3, `model = "dv/dt = 2*i; s = v + 1"`, `threshold = "v > 3"`)+phaseOf("run", 5, "dt = 0.25"))
	got := arrays(t, filepath.Join(dir, "r.a.run.variables.npz"), "t", "unit", "v", "s")
	for i, want := range [][]float64{{0, 0.5, 1}, {2, 0}, {1, 0, 3, 0, 5, 0}, {2, 1, 4, 1, 6, 1}} {
		checkClose(t, fmt.Sprint("array ", i), got[i].Data, want, 0)
	}
	if !slices.Equal(got[2].Shape, []int{3, 2}) {
		t.Errorf("v has the shape %v", got[2].Shape)
	}
}
