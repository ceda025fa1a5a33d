//go:build linux

package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/ammon/ammon/internal/machine"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/random"
)

// memoryCase is an experiment at two sizes. Its settings are KEY=VALUE, divided by spaces.
type memoryCase struct {
	// name is the experiment's, and then any variant after a slash.
	name string
	// both holds for both sizes, and mostly shortens a run whose memory does not depend on its length.
	both string
	// tenfold gives ten times the units or, where all are connected, ten times the synapses.
	tenfold string
}

func memoryCases() []memoryCase {
	each := func(key string, names ...string) string {
		return "phases." + strings.Join(names, "."+key+" phases.") + "." + key
	}
	return []memoryCase{
		{"treves2004", "steps=3000 sessions=1", "grid=63"},
		{"oreilly1994/analytic", "", "scale=10 dg.fan_in=40060"},
		{"oreilly1994/mossy", "system=ca3 mossy=20 rule=wid overlaps=0.5", "scale=10 dg.fan_in=40060 ca3.fan_in=40030"},
		{"oreilly1994/simulate", "method=simulate trials=2 dg.fan_in=100", "scale=10"},
		{"oreilly1994/learning", "method=simulate trials=1 system=ca3 mossy=20 rule=wid dg.fan_in=50 ca3.fan_in=50", "scale=10"},
		{"kilborn1996/analytic", "", "lines=10000 active=1000 cells=200 fan_in=3000"},
		{"kilborn1996/simulate", "method=simulate nets=20", "lines=10000 active=1000 cells=200 fan_in=3000"},
		{"rolls1997", "epochs=3", "units=20000"},
		{"janarthanam2020", "increment=10", "units=1000 increment=100"},
		{"circuit", each("duration=60", "train", "test"), "layers.EC.units=1500 layers.CA3.units=1000"},
		{"grid-to-place", "duration=150", "layers.EC.units=4000 layers.DG.units=1000"},
		{"remapping", "duration=60", "layers.grid.units=3000 layers.boundary.units=400 layers.CA3.units=1500"},
		{"spiking-ca1", "duration=20", "layers.fields.units=1000 layers.CA1.units=2000 layers.basket.units=400"},
		{"stdp-track", each("duration=8", "before", "train", "after"), "layers.fields.units=2000 layers.CA1.units=500"},
		{"ripples", "phases.explore.duration=10 phases.rest.duration=1.5 readouts.sequences.raster.duration=1", "layers.PC.units=25300"},
		{"cuba", "duration=0.5", "units=40000"},
		{"coba", "duration=0.2", "units=12650"},
		{"cobahh", "duration=0.2", "units=12650"},
		{"theta-sequences", "duration=6", "units=1000"},
		{"btsp", "", "units=2000"},
		{"grid-attractor", "duration=0.5 phases.form.duration=0.1", "units=3136"},
		{"water-maze", "", "layers.place.units=6760"},
		{"hopfield", "", "layers.CA3.units=4000 patterns.memories.sparse.active=2000"},
		{"treves-circuit", "duration=20", "layers.EC.lattice.side=63 layers.DG.lattice.side=63 layers.CA3.units=3969 layers.CA1.units=3969"},
	}
}

func TestEveryExperimentHasAMemoryCase(t *testing.T) {
	for _, e := range catalog() {
		measured := slices.ContainsFunc(memoryCases(), func(c memoryCase) bool { return strings.Split(c.name, "/")[0] == e.Name() })
		if !measured && e.Name() != "decode" {
			t.Errorf("BenchmarkPeakMemory leaves out %s", e.Name())
		}
	}
}

// BenchmarkPeakMemory gives each experiment's peak memory, its estimate, and the
// peak as a share of what the estimate allows. A share above 1 fails.
func BenchmarkPeakMemory(b *testing.B) {
	for _, c := range memoryCases() {
		experiment, _, _ := strings.Cut(c.name, "/")
		b.Run(c.name+"/usual", func(b *testing.B) { measurePeak(b, experiment, strings.Fields(c.both)...) })
		b.Run(c.name+"/tenfold", func(b *testing.B) { measurePeak(b, experiment, strings.Fields(c.both+" "+c.tenfold)...) })
	}
	for _, c := range []struct {
		name, format           string
		spikes, units, seconds int
	}{
		{"csv/2M", "csv", 2e6, 50, 3600}, {"csv/20M", "csv", 20e6, 500, 3600},
		{"npz/2M", "npz", 2e6, 50, 3600}, {"npz/20M", "npz", 20e6, 500, 3600},
		{"few-units/20M", "npz", 20e6, 2, 3600}, {"ten-hours/2M", "npz", 2e6, 50, 36_000},
	} {
		b.Run("decode/"+c.name, func(b *testing.B) {
			measurePeak(b, "decode", "decode.shuffles=2", "spikes.file="+writeSpikes(b, c.format, c.spikes, c.units, c.seconds), "trajectory.file="+writePath(b, c.seconds))
		})
	}
}

func measurePeak(b *testing.B, experiment string, settings ...string) {
	estimate := estimateOf(b, experiment, settings)
	var peak float64
	for b.Loop() {
		// Linux starts a child's peak at its parent's, so bring that down first.
		debug.FreeOSMemory()
		if err := os.WriteFile("/proc/self/clear_refs", []byte("5"), 0); err != nil {
			b.Fatal(err)
		}
		args := []string{b.TempDir()}
		for _, s := range settings {
			args = append(args, "--set", s)
		}
		p := start(b, "run "+experiment+" --quiet --out", args...)
		p.ends(b, 0, "")
		peak = max(peak, 1024*float64(p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
	}
	b.ReportMetric(peak/1e6, "peak-MB")
	b.ReportMetric(estimate/1e6, "estimate-MB")
	b.ReportMetric(peak/machine.Peak(estimate), "of-allowed")
	if peak > machine.Peak(estimate) {
		b.Errorf("the peak is %s, and the estimate of %s allows %s", machine.Size(peak), machine.Size(estimate), machine.Size(machine.Peak(estimate)))
	}
}

func estimateOf(t testing.TB, experiment string, settings []string) float64 {
	c, err := findConfig(experiment)
	if err == nil {
		err = c.Apply(settings...)
	}
	if err != nil {
		t.Fatal(err)
	}
	plan, err := c.Prepare()
	if err != nil {
		t.Fatal(err)
	}
	return plan.Memory
}

// writeInput makes a temporary file and returns its path.
func writeInput(t testing.TB, name string, write func(io.Writer) error) string {
	f, err := os.Create(filepath.Join(t.TempDir(), name))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	w := bufio.NewWriter(f)
	if err := write(w); err != nil || w.Flush() != nil {
		t.Fatal(err, w.Flush())
	}
	return f.Name()
}

// writePath writes a path that covers a box of 1 m, tracked at 60 Hz.
func writePath(t testing.TB, seconds int) string {
	return writeInput(t, "path.csv", func(w io.Writer) error {
		fmt.Fprintln(w, "t,x,y")
		for i := range 60*seconds + 1 {
			at := float64(i) / 60
			fmt.Fprintf(w, "%.4f,%.4f,%.4f\n", at, 0.5+0.5*math.Sin(0.31*at), 0.5+0.5*math.Sin(0.43*at))
		}
		return nil
	})
}

// writeSpikes writes the spikes of untuned units in the order of time, as csv or npz.
func writeSpikes(t testing.TB, format string, spikes, units, seconds int) string {
	names, times, draws := make([]int64, spikes), make([]float64, spikes), random.New(1)
	for i := range spikes {
		names[i], times[i] = int64(draws.IntN(units)), (float64(i)+draws.Float64())*float64(seconds)/float64(spikes)
	}
	return writeInput(t, "spikes."+format, func(w io.Writer) error {
		if format == "npz" {
			return numpy.WriteArchive(w, numpy.Values("unit", names), numpy.Values("t", times))
		}
		fmt.Fprintln(w, "unit,t")
		for i, at := range times {
			fmt.Fprintf(w, "%d,%.6f\n", names[i], at)
		}
		return nil
	})
}
