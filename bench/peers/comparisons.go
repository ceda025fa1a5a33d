package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/ammon/ammon/bench"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/treves2004"
	"github.com/ammon/ammon/kernels"
)

// The default protocol has three training phases and four tests.
const trainingSteps, testSteps = 150_000, 200_000

// meanStep weighs the times of the two kinds of step as the protocol does.
func meanStep(training, test float64) float64 {
	return (trainingSteps*training + testSteps*test) / (trainingSteps + testSteps)
}

const stepTimes = `train ([0-9.]+) us/step, test ([0-9.]+) us/step`

func comparisons(w workshop) []comparison {
	plain := &contender{name: "plain.c", measure: func() (result, error) {
		r, _, err := w.runC("plain.c", "", stepTimes)
		return r, err
	}}
	brianRat := &contender{name: "Brian2 rat", measure: func() (result, error) {
		us, err := w.runBrian("brian_rat.py", stepTimes) // 5,000 steps of each kind, scaled up
		return result{seconds: 1e-6 * meanStep(us[0], us[1]) * (trainingSteps + testSteps)}, err
	}}
	brianCuba := &contender{name: "Brian2 cuba", measure: func() (result, error) {
		s, err := w.runBrian("brian_cuba.py", `Hz, ([0-9.]+) s`)
		return result{seconds: s[0]}, err
	}}
	plain64 := &contender{name: "plain.c step, grid 64", measure: func() (result, error) {
		_, us, err := w.runC("plain.c", "-DGRID=64", stepTimes, "400")
		return result{seconds: 1e-6 * meanStep(us[0], us[1])}, err
	}}
	rat := map[kernels.Level]*contender{kernels.AVX2: w.ammon("treves2004", kernels.AVX2), kernels.AVX512: w.ammon("treves2004", kernels.AVX512)}
	best := kernels.Auto.Resolve()
	if rat[best] == nil {
		rat[best] = w.ammon("treves2004", best)
	}
	cuba, step64, step200 := w.ammon("cuba", best), w.step(64, 1), w.step(200, 1)
	all := []comparison{
		{name: "rat", top: plain, bottom: rat[kernels.AVX512], target: 5},
		{name: "rat", top: plain, bottom: rat[kernels.AVX2], target: 2},
		{name: "brian", top: brianRat, bottom: rat[best], target: 40},
		{name: "cuba", top: brianCuba, bottom: cuba, target: 4},
		{name: "cuba", top: brianCuba, bottom: w.withoutReport(cuba), target: 4},
		{name: "equations", top: w.ammon("cuba_equations.toml", best), bottom: cuba, target: 2, atMost: true},
		{name: "coba", top: w.brianCoba("coba", "10"), bottom: w.ammon("coba", best, "duration=10"), target: 2},
		{name: "cobahh", top: w.brianCoba("cobahh", "5"), bottom: w.ammon("cobahh", best, "duration=5"), target: 3},
	}
	if best != kernels.AVX2 && best != kernels.AVX512 {
		all = append([]comparison{{name: "rat", top: plain, bottom: rat[best], target: 1}}, all...)
	}
	for _, size := range [][2]int{{10_000, 100}, {10_000, 1000}, {100_000, 1000}} {
		for _, c := range []struct{ activity, target float64 }{{0.05, 5}, {1, 1}} {
			csr, ammon := w.products(bench.Shape{Sources: size[0], Targets: size[0], FanIn: size[1], Activity: c.activity})
			all = append(all, comparison{name: "product", top: csr, bottom: ammon, target: c.target})
		}
	}
	return append(all,
		comparison{name: "grid64", top: plain64, bottom: step64, target: 1.5},
		comparison{name: "grid200", top: step200, bottom: step64, target: 20, atMost: true},
		comparison{name: "grid200", top: step200, bottom: step64, target: 12, atMost: true, memory: true},
		comparison{name: "threads", top: step200, bottom: w.step(200, 2), target: 1.6})
}

// brianCoba times Brian2's loop for coba or cobahh, over some seconds of model time.
func (w workshop) brianCoba(model, seconds string) *contender {
	return &contender{name: "Brian2 " + model, measure: func() (result, error) {
		found, err := w.runBrian("brian_coba.py", `rate ([0-9.]+) Hz, ([0-9.]+) s`, model, seconds)
		if err == nil && found[0] < 10 {
			err = fmt.Errorf("the network fell silent (%g Hz), and so did less work than Ammon's", found[0])
		}
		return result{seconds: found[1]}, err
	}}
}

// ammon times a whole process on one thread, report and all.
func (w workshop) ammon(experiment string, level kernels.Level, settings ...string) *contender {
	return &contender{name: fmt.Sprintf("ammon %s, %v", experiment, level), missing: level.Check(), measure: func() (result, error) {
		binary := filepath.Join(w.dir, "ammon")
		if err := w.build(binary, "go", "build", "-o", binary, "github.com/ammon/ammon/cmd/ammon"); err != nil {
			return result{}, err
		}
		args := []string{"run", experiment, "--threads", "1", "--kernels", level.String(), "--quiet", "--force", "--out", filepath.Join(w.dir, "out")}
		if filepath.Ext(experiment) == ".toml" {
			var err error
			if args[1], err = w.unpack(experiment); err != nil {
				return result{}, err
			}
		}
		for _, setting := range settings {
			args = append(args, "--set", setting)
		}
		r, _, err := w.run("", binary, args...)
		return r, err
	}}
}

// withoutReport is the time that an ammon contender took to build and run its
// network. Brian2's own figure leaves out that building too.
func (w workshop) withoutReport(whole *contender) *contender {
	return &contender{name: whole.name + ", network only", measure: func() (result, error) {
		if _, err := whole.measure(); err != nil {
			return result{}, err
		}
		var manifest struct {
			Seconds float64 `json:"run_seconds"`
		}
		data, err := os.ReadFile(filepath.Join(w.dir, "out", "manifest.json"))
		if err == nil {
			err = json.Unmarshal(data, &manifest)
		}
		return result{seconds: manifest.Seconds}, err
	}}
}

func (w workshop) products(s bench.Shape) (csr, ammon *contender) {
	name := fmt.Sprintf("csr.c, 1e%.0f synapses, %g%% firing", math.Log10(float64(s.Targets*s.FanIn)), 100*s.Activity)
	return &contender{name: name, measure: func() (result, error) {
			_, seconds, err := w.runC("csr.c", "", `product ([0-9.]+) s`, fmt.Sprint(s.Targets), fmt.Sprint(s.FanIn), fmt.Sprint(s.Activity))
			return result{seconds: seconds[0]}, err
		}}, &contender{name: "ammon", measure: func() (result, error) {
			t, err := bench.Case{Kernel: "product", Shape: s}.Time(context.Background(), time.Second)
			return result{seconds: t.Seconds}, err
		}}
}

// step times the rat's steps in a process of its own, whose peak memory is then known.
func (w workshop) step(grid, threads int) *contender {
	name := fmt.Sprintf("ammon step, grid %d", grid)
	if threads > 1 {
		name += fmt.Sprintf(", %d threads", threads)
	}
	return &contender{name: name, measure: func() (result, error) {
		self, err := os.Executable()
		if err != nil {
			return result{}, err
		}
		_, found, err := w.run(stepTimes+`, ([0-9]+) bytes`, self, "-grid", fmt.Sprint(grid), "-threads", fmt.Sprint(threads))
		return result{seconds: 1e-6 * meanStep(found[0], found[1]), bytes: found[2]}, err
	}}
}

// printStepTime runs one training phase and one test, and reads the clock as
// they report progress. It leaves out each one's first steps, which set it up.
func printStepTime(grid, threads int) error {
	const setup = 352 // past the first 32 decodings, which are done together and prepare the templates
	steps := setup + 16*max(20, 1_000_000/(grid*grid))
	config, err := treves2004.Experiment().Config(fmt.Sprint("grid=", grid), fmt.Sprint("steps=", steps), "sessions=1", "decode.sessions=last")
	if err != nil {
		return err
	}
	reached, done := map[int]time.Time{}, 0
	_, err = config.Run(context.Background(), experiments.Job{Threads: threads, Progress: func(work int) {
		done += work
		reached[done] = time.Now()
	}})
	if err != nil {
		return err
	}
	perStep := func(end int) float64 {
		return 1e6 * reached[end].Sub(reached[end-steps+setup]).Seconds() / float64(steps-setup)
	}
	// The peak that the system reports for a child includes its parent's, so ask the runtime.
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	fmt.Printf("train %.2f us/step, test %.2f us/step, %d bytes\n", perStep(steps), perStep(done), memory.Sys)
	return nil
}
