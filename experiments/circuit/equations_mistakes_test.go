package circuit

import (
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
)

func refusal(t *testing.T, circuit string, settings ...string) error {
	t.Helper()
	c, err := configure(t, circuit, settings...)
	if err == nil {
		_, err = c.Prepare()
	}
	return err
}

func checkRefusal(t *testing.T, what string, err error, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.300q\n got %.500v\nwant %s", what, err, want)
		}
	}
}

func TestMistakesInEquationsAreNamedByLineAndColumn(t *testing.T) {
	// § marks the place, and is taken out.
	one := func(keys ...string) string { return layerOf("a", 2, keys...) }
	model := func(text string) string { return one("model = '''\n"+text+"'''", "constants.tau = 1") }
	spiking := one(`model = "dv/dt = 1; c = i : constant; s = v"`, "threshold = 1")
	synapses := func(keys ...string) string {
		return spiking + projectionOf("p", "a", "a", append(keys, "delay = 1")...)
	}
	for circuit, want := range map[string]string{
		model("dv/dt = -v\ndu/dt = -u/§tua"):                        "did you mean tau?",
		model("dv/dt = v§^2"):                                       "**",
		model("dv/dt = -v/(10*§ms)"):                                "times are in seconds",
		model("dv/dt = -v/10 §ms"):                                  "times are in seconds",
		model("dv/dt = -v : §volt"):                                 "There are no units",
		model("dv/dt = -v/2 §(unless refractory)"):                  ": unless refractory",
		model("dv/dt = -v/tau (unless §refractory)"):                ": unless refractory",
		model("dv/dt = -v\n  §+ 1"):                                 "put brackets round",
		model("dv/dt = §(1 - v\ndu/dt = 1"):                         "not closed",
		model("dv/dt = 2 §v"):                                       "write a product with *",
		model("dv/dt = §xi_1"):                                      "write xi",
		model("tau§*dv/dt = -v"):                                    "any factor on the right",
		model("x = y\ny = z\nz = 1 + §x"):                           "x → y → z → x",
		model("x = §clip(1, 2)"):                                    "takes 3 arguments, not 2; write clip(x, low, high)",
		model("x = §rand(1)"):                                       "takes no arguments",
		model("x = §epx(1)"):                                        "did you mean exp?",
		model("x = 1\n§x = 2"):                                      "has a meaning already",
		model("§t : state"):                                         "has a meaning already",
		model("dv/dt = 1\n§c = v : constant"):                       "depends on something that changes",
		model("§c = 1/i : constant"):                                "not finite for unit 0",
		model("x = §critic.error"):                                  `there is no layer "critic"`,
		model("x = §b.v") + layerOf("b", 2, "model = 'v : state'"):  "may differ from unit to unit",
		model("x = §b.vv") + layerOf("b", 1, "model = 'v : state'"): "did you mean v?",
		"arena = {}\n" + model("x = §rat.sped"):                     "did you mean rat.speed?",

		one(`model = "dv/dt = §xi"`, "method = 'rk4'"):                "euler",
		one(`model = "§dv/dt = v*v"`, "method = 'exponential_euler'"): "linear in v",
		one(`model = "s = 1"`, `each_step = "§s = 2"`):                "not a state variable",
		one(`model = "v : state"`, `start = {v = "1 + §mV"}`):         "looks like a unit",
		one(`model = "v : state"`, `threshold = "v §= 1"`):            "compare with ==",
		one(`model = "v : state"`, "threshold = 1", `reset = "v =§"`): "is missing",

		one(`model = "x = 1 # \"é\" \u00e9\\\n\ty = §z"`):             "z is not known",
		one("model = \"\"\"x = 1 + \\\n\n    2 + §z\"\"\""):           "z is not known",
		one("model = \"\"\"\r\nx = 1\r\n\r\n\ty = §z\r\n\"\"\""):      "z is not known",
		one("model = '''\r\nx = 1 # \\n\r\ny = §z'''"):                "z is not known",
		"layers = [{name = 'a', units = 1, equations.output = '§z'}]": "z is not known",

		synapses(`where = "i §& j"`):                            "write and",
		synapses(`weights = {expression = "1/§N"}`):             "N_pre or N_post",
		synapses(`weights.expression = "§v_pre"`):               "only a layer's constants",
		synapses(`weights.expression = "§cc_post"`):             "did you mean c?",
		synapses(`rule.equations.on_pre = "w += §rat.x"`):       "no rat",
		synapses(`rule.equations.on_post = "w += 1; w -= §y"`):  "y is not known",
		synapses(`rule.equations.model = "§dz/dt = 1"`):         "only state is w",
		synapses(`rule.equations.source = "§dx/dt = v_post"`):   "one value for each unit",
		spiking + phaseOf("run", 1, `clamps.a.rate = "5*§Hz"`):  "looks like a unit",
		spiking + phaseOf("run", 1, `clamps.a.rate = "1 + §v"`): "only a layer's constants",
	} {
		before, after, _ := strings.Cut("duration = 1\n"+circuit, "§")
		place := fmt.Sprintf("input, line %d, column %d: ", strings.Count(before, "\n")+2, utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:])+1)
		checkRefusal(t, circuit, refusal(t, before+after), place, want)
	}
}

func TestMistakesAroundEquationsNameTheirKey(t *testing.T) {
	sound := "duration = 1\n" + layerOf("a", 1, `model = "dv/dt = -v/tau"`, "constants.tau = 1", `threshold = "v > 1"`) + layerOf("b", 1, `output = "a.v"`) +
		projectionOf("a", "a", "b", "rule.equations.constants.tau = 1") + phaseOf("one", 1) + phaseOf("two", 1, "continue = true")
	for setting, want := range map[string]string{
		"layers.a.equations.model=dv/dt = v^2":      "layers.a.equations.model: line 1, column 10: '^'",
		"layers.a.equations.constants.tua=2":        "did you mean tau?",
		"layers.a.equations.constants.tau=20*ms":    "layers.a.equations.constants.tau:",
		"layers.a.equations.start.u=2":              "start.u: is not a state variable",
		"layers.a.equations.threshold=-50":          `write one such as "v > -50"`,
		"layers.a.equations.output=v":               "cannot be given together with threshold",
		"layers.a.equations.threshold=b.input":      "closes a loop with no delay",
		"layers.a.equations.threshold=rat.x > 1":    "needs an arena",
		"layers.b.equations.refractory=1":           "needs a threshold",
		"projections.a.from=a.u":                    "projections.a.from: layer a has no variable",
		"projections.a.port=v":                      "projections.a.port: there is no port",
		"phases.two.dt=0.5":                         "phases.two.continue: needs the same dt",
		"phases.two.constants.a.tau=2":              "both the layer and the rule",
		"phases.two.constants.a.tua=2":              "did you mean tau?",
		"phases.two.constants.c.tau=2":              "phases.two.constants.c:",
		"phases.two.clamps.b.rate=2":                "does not spike",
		"projections.a.rule.equations.on_post=w=1":  "needs a target that spikes",
		"projections.a.rule.equations.normalise=l1": "normalise",
	} {
		checkRefusal(t, setting, refusal(t, sound, setting), want)
	}
	for read, want := range map[string]string{"a.input": "waits for it in turn", "b.input": "reads its own names"} {
		checkRefusal(t, read, refusal(t, "duration = 1\n"+layerOf("a", 1, `output = "b.input"`)+layerOf("b", 1, "output = '"+read+"'")), want)
	}
}

func TestValuesThatStopBeingFiniteAreNamed(t *testing.T) {
	spiking := layerOf("a", 3, "threshold = 1")
	for circuit, want := range map[string]string{
		layerOf("a", 70, `model = "u : state; dv/dt = 1/(i + t - 69.5)**2*(t < 1)"`):                                                 "v of unit 69 in layer a is not finite at t = 0.5 s",
		layerOf("a", 3, `model = "v : state"`, `start.v = "log(2 - i)"`, `threshold = "v > 9"`):                                      "v of unit 2 in layer a is not finite at t = 0 s",
		layerOf("a", 3, `output = "max(sqrt(2 - i*t), 0)"`):                                                                          "output of unit 2 in layer a is not finite at t = 1.5 s",
		layerOf("a", 3, `model = "v : state"`, `each_step = "v = clip(sqrt(-i), 0, 1)"`):                                             "v of unit 1 in layer a",
		spiking + projectionOf("p", "a", "a", "delay = 1", `rule.equations.on_pre = "w /= j - 1"`):                                   "w of unit 1 in the rule of projection p",
		spiking + projectionOf("p", "a", "a", "delay = 1", `rule.equations.source = "dx/dt = 1/i"`):                                  "x of unit 0 in the rule of projection p",
		spiking + projectionOf("p", "a", "a", "delay = 1", "self = true", `weights.expression = "1/(i - j)"`, "rule.equations = {}"): "not finite for i = 0 and j = 0",
	} {
		learn := ""
		if strings.Contains(circuit, "[[projections]]") {
			learn = "learn = 'p'"
		}
		_, err := planned(t, "dt = 0.5\n"+circuit+phaseOf("run", 9, learn)).Run(t.Context(), experiments.Job{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\n got %v\nwant %s", circuit, err, want)
		}
	}
}

func TestEquationsPastALimitAreRefusedQuickly(t *testing.T) {
	lines := func(count int, format string) (text string) {
		for i := range count {
			text += fmt.Sprintf(format, i+1, i) + ";"
		}
		return text
	}
	quoted := func(key, text string) string { return key + " = '" + text + "'" }
	long := quoted("model", "v : state; s = v"+strings.Repeat("+v*v", 5000))
	rule := projectionOf("p", "a", "a", "delay = 1", quoted("rule.equations.source", "x : state; s = x"+strings.Repeat("+x", 20000)), quoted("rule.equations.each_step", strings.Repeat("x=s;", 9000)))
	for _, c := range []struct{ circuit, want string }{
		{layerOf("a", 1, quoted("output", "1"+strings.Repeat(" ", 1<<16))), "limit of 65536"},
		{layerOf("a", 1, quoted("output", strings.Repeat("(", 101)+"1"+strings.Repeat(")", 101))), "limit of 100 levels"},
		{layerOf("a", 1, quoted("output", strings.Repeat("-", 60000)+"1")), "limit of 100 levels"},
		{layerOf("a", 1, quoted("output", strings.Repeat("2**", 20000)+"1")), "limit of 100 levels"},
		{layerOf("a", 1, quoted("model", lines(501, "s%d = %d"))), "limit of 500 names"},
		{layerOf("a", 1, long, quoted("each_step", strings.Repeat("v = s;", 9000))), "limit of 200000 operations"},
		{layerOf("a", 2, quoted("model", "v : state"), quoted("each_step", strings.Repeat("v+=layer_sum(v);", 4000))), "limit of 200000 operations"},
		{layerOf("a", 2) + rule, "limit of 200000 operations"},
		// Written out, these two would double at every level.
		{layerOf("a", 1, quoted("model", "s0 = i;"+lines(400, "s%d = s%d*s%[2]d + s%[2]d")+"x = z")), "z is not known"},
		{layerOf("a", 1, quoted("output", strings.Repeat("0<(", 90)+"i"+strings.Repeat(")<1", 90)+"+z")), "z is not known"},
	} {
		start := time.Now()
		checkRefusal(t, c.circuit, refusal(t, "duration = 1\n"+c.circuit), c.want)
		if took := time.Since(start); took > 10*time.Second {
			t.Errorf("%.200s took %v", c.circuit, took)
		}
	}
}
