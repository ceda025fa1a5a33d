package circuit

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
)

// peerModel is a layer and its collaterals, in text that both Ammon and testdata/equations.py read.
type peerModel struct {
	Name, Method, Model, Threshold, Reset string
	Start                                 map[string]string
	Refractory                            float64
	Steps                                 int
	Synapses                              []peerSynapses
	// Tolerance is for the variables in Start, at every step.
	Tolerance float64
}

// peerSynapses add a spike's weight to Port, and may learn.
type peerSynapses struct {
	Port, Where, Weight string
	Delay               int
	// SourceTraces and TargetTraces are the time constants of traces that decay exponentially.
	SourceTraces, TargetTraces map[string]float64
	OnPre, OnPost              string
}

const peerUnits, peerDt = 5, 0.0001

func (m peerModel) circuit() string {
	keys := []string{fmt.Sprintf("method = %q\nmodel = %q\nthreshold = %q\nreset = %q\nrefractory = %g", m.Method, m.Model, m.Threshold, m.Reset, m.Refractory)}
	for name, value := range m.Start {
		keys = append(keys, fmt.Sprintf("start.%s = %q", name, value))
	}
	// Euler's method on these equations gives the exact decay, which Brian2 has for event-driven traces.
	traces := func(times map[string]float64) (model string) {
		for name, time := range times {
			model += fmt.Sprintf("d%s/dt = %[1]s*(exp(-dt/%g) - 1)/dt\n", name, time)
		}
		return model
	}
	circuit, learn := fmt.Sprintln("dt =", peerDt)+layerOf("a", peerUnits, keys...), ""
	for i, s := range m.Synapses {
		circuit += projectionOf(fmt.Sprint("p", i), "a", "a", fmt.Sprintf("port = %q\nwhere = %q\nweights.expression = %q\ndelay = %d", s.Port, s.Where, s.Weight, s.Delay))
		if s.OnPre != "" {
			circuit += fmt.Sprintf("rule.equations = {source = %q, target = %q, on_pre = %q, on_post = %q}\n", traces(s.SourceTraces), traces(s.TargetTraces), s.OnPre, s.OnPost)
			learn += fmt.Sprintf("'p%d',", i)
		}
	}
	return circuit + phaseOf("run", m.Steps, "learn = ["+learn+"]")
}

// randomFunction returns a smooth and bounded expression of some variables.
func randomFunction(r *rand.Rand, depth int, variables ...string) string {
	if depth == 0 {
		return fmt.Sprintf("(%.2f*%s + %.2f)", 2*r.Float64()-1, variables[r.IntN(len(variables))], r.Float64())
	}
	forms := []string{"sin(%s + %s)", "cos(%s)*tanh(%s)", "exp(-(%s - %s)**2)", "clip(%s*%s, -1, 1)", "log(1 + abs(%s))/(1 + (%s)**2)",
		"(sqrt(1 + (%s)**2) - exprel(-abs(%s)))", "sin(300*t - %s)/(1 + exp(%s))", "(1 + abs(%s))**-1.3*cos(i + %s)"}
	return fmt.Sprintf(forms[r.IntN(len(forms))], randomFunction(r, depth-1, variables...), randomFunction(r, depth-1, variables...))
}

func randomPeerModel(seed uint64, method string) peerModel {
	r := rand.New(rand.NewPCG(seed, 0))
	m := peerModel{Name: fmt.Sprint(method, " with seed ", seed), Method: method, Steps: 600, Tolerance: 1e-4, Refractory: float64(1+r.IntN(30)) * peerDt,
		Threshold: fmt.Sprintf("v > 1 + 0.1*%s", randomFunction(r, 1, "u")), Reset: "v = 0.2*tanh(u); u += 0.3",
		Start: map[string]string{"v": "0.9*i/N", "u": "cos(i)", "z": "0.5", "g": "0"}}
	m.Model = fmt.Sprintf(`dv/dt = (drive - v + g*(3 - v))/%.4f : unless refractory
		drive = 2.2 + 0.1*i + 0.5*%s
		du/dt = (%s - u*(1 + z**2))/0.01
		dz/dt = (%s - z)/0.004
		dg/dt = -g/0.003`, 0.004+0.004*r.Float64(), randomFunction(r, 2, "u", "z"), randomFunction(r, 2, "v", "z"), randomFunction(r, 2, "u", "v"))
	m.Synapses = []peerSynapses{
		{Port: "v", Where: "(i + j) % 3 != 0", Weight: "0.1*cos(i - 2*j)", Delay: 1 + r.IntN(20)},
		{Port: "g", Where: "abs(i - j) < 3", Weight: "0.2 + 0.02*i", Delay: 1 + r.IntN(20),
			SourceTraces: map[string]float64{"x": 0.017}, TargetTraces: map[string]float64{"y": 0.034, "slow": 0.1},
			OnPre: "x += 1; w = clip(w - 0.02*y*w, 0, 0.4)", OnPost: "w = clip(w + 0.01*x*(1 + slow)*(0.4 - w), 0, 0.4); y += 1; slow += 1"},
	}
	return m
}

func publishedPeerModels() []peerModel {
	return []peerModel{
		{Name: "Izhikevich", Method: "euler", Steps: 1500, Tolerance: 0.02, Threshold: "v >= 30", Reset: "v = -65; u += 8", Start: map[string]string{"v": "-65", "u": "-13"},
			Model: "dv/dt = 1000*(0.04*v**2 + 5*v + 140 - u + 6 + 3*i)\ndu/dt = 1000*0.02*(0.2*v - u)"},
		{Name: "AdEx in SI units", Method: "euler", Steps: 1500, Tolerance: 1e-4, Threshold: "v > -0.0404", Reset: "v = -0.0706; a += 80.5e-12", Start: map[string]string{"v": "-0.0706"},
			Model: "dv/dt = (30e-9*(-0.0706 - v) + 30e-9*0.002*exp((v + 0.0504)/0.002) + (8 + i)*1e-10 - a)/281e-12\nda/dt = (4e-9*(v + 0.0706) - a)/0.144"},
		{Name: "Hodgkin-Huxley", Method: "exponential_euler", Steps: 600, Tolerance: 0.02, Threshold: "v > 50", Refractory: 0.004, Start: map[string]string{"v": "0", "m": "0.05", "h": "0.6", "n": "0.32"},
			Model: `dv/dt = 1000*(120*m**3*h*(115 - v) + 36*n**4*(-12 - v) + 0.3*(10.6 - v) + 8 + 3*i)
				dm/dt = 1000*((1 - m)/exprel((25 - v)/10) - 4*exp(-v/18)*m)
				dh/dt = 1000*(0.07*exp(-v/20)*(1 - h) - h/(exp((30 - v)/10) + 1))
				dn/dt = 1000*(0.1*(1 - n)/exprel((10 - v)/10) - 0.125*exp(-v/80)*n)`},
		{Name: "Wilson-Cowan", Method: "rk4", Steps: 1000, Tolerance: 1e-4, Start: map[string]string{"r": "0.1", "q": "0.05"},
			Model: "dr/dt = (-r + (1 - r)/(1 + exp(-1.3*(16*r - 12*q + 1.25 + 0.1*i - 4))))/0.008\ndq/dt = (-q + (1 - q)/(1 + exp(-2*(15*r - 3*q - 3.7))))/0.008"},
		// Spikes arrive at every step of the refractory time, and at the one after it.
		{Name: "delta synapses", Method: "euler", Steps: 400, Tolerance: 1e-5, Threshold: "v > 1", Reset: "v = 0", Refractory: 0.0003, Start: map[string]string{"v": "0"},
			Model: "dv/dt = 731 + 417*i : unless refractory", Synapses: []peerSynapses{{Port: "v", Where: "i >= 0", Weight: "0.0713", Delay: 1}}},
	}
}

func TestEquationsAgreeWithBrian2(t *testing.T) {
	slow(t)
	python, models := testenv.Python(t, "brian2"), publishedPeerModels()
	for seed := range 6 {
		models = append(models, randomPeerModel(uint64(seed), []string{"euler", "exponential_euler", "rk4"}[seed%3]))
	}
	results := filepath.Join(t.TempDir(), "brian.npz")
	request, _ := json.Marshal(map[string]any{"Units": peerUnits, "Dt": peerDt, "Models": models})
	command := exec.CommandContext(t.Context(), python, "testdata/equations.py", results)
	command.Stdin = strings.NewReader(string(request))
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, m := range models {
		largest := 0.0
		compare := func(what string, tolerance float64) int {
			got, want := readBack(t, m.circuit(), what), arrays(t, results, m.Name+" "+what)[0].Data
			checkClose(t, m.Name+": "+what, got, want, tolerance)
			for i := range min(len(got), len(want)) {
				largest = max(largest, math.Abs(got[i]-want[i])/max(1, math.Abs(want[i])))
			}
			return len(want)
		}
		spikes := 0
		if m.Threshold != "" {
			spikes = compare("spikes a", 1e-9)
			between(t, m.Name+": spikes", float64(spikes), 15, 1000)
		}
		for name := range m.Start {
			compare("a."+name, m.Tolerance)
		}
		for i := range m.Synapses {
			compare(fmt.Sprint("weight p", i), 1e-5)
		}
		t.Logf("%s: %d spikes; the largest difference is %.2g", m.Name, spikes, largest)
	}
}
