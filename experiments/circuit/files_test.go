package circuit

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/kernels"
)

// outputs returns all that a run gives, by file name.
func outputs(t *testing.T, result experiments.Result, dir string) map[string]string {
	files := map[string]string{"table": fmt.Sprint(result.Table), "figures": fmt.Sprint(len(result.Figures))}
	for _, figure := range result.Figures {
		for _, panel := range figure.Panels {
			files["figures"] += fmt.Sprint(panel.Series, panel.Map, panel.Images)
		}
	}
	paths, _ := filepath.Glob(filepath.Join(dir, "[^.]*"))
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = string(data)
	}
	return files
}

// crashes is a checkpoint store whose run dies some time after each save.
type crashes struct {
	saved []byte
	asked int
}

var errCrash = errors.New("crash")

func (c *crashes) Due() bool { c.asked++; return c.asked%13 == 0 }

func (c *crashes) Save(write func(io.Writer) error) error {
	var state bytes.Buffer
	if err := write(&state); err != nil {
		return err
	}
	if c.asked%26 == 0 {
		return errCrash
	}
	c.saved = state.Bytes()
	return nil
}

func (c *crashes) Load(read func(io.Reader) error) error {
	if c.saved == nil {
		return nil
	}
	return read(bytes.NewReader(c.saved))
}

func TestSameBytesAcrossKernelsThreadsAndResume(t *testing.T) {
	plan := planned(t, "testdata/everything.toml")
	finish := func(job experiments.Job) map[string]string {
		job.Dir, job.Details = t.TempDir(), true
		for {
			if result, err := plan.Run(context.Background(), job); err == nil {
				return outputs(t, result, job.Dir)
			} else if !errors.Is(err, errCrash) {
				t.Fatal(err)
			}
		}
	}
	want, store := finish(experiments.Job{Kernels: kernels.Generic}), &crashes{}
	jobs := []experiments.Job{{Threads: 3}, {Checkpoints: store}}
	for _, level := range []kernels.Level{kernels.AVX2, kernels.AVX512, kernels.NEON} {
		if level.Check() == nil {
			jobs = append(jobs, experiments.Job{Kernels: level})
		}
	}
	for _, job := range jobs {
		got := finish(job)
		for name := range want {
			if got[name] != want[name] {
				t.Errorf("%s differs with %+v", name, job)
			}
		}
	}
	if len(want) != 26 || store.asked < 200 {
		t.Errorf("%d looks at the checkpoint, and the outputs %v", store.asked, slices.Sorted(maps.Keys(want)))
	}
}

func arrays(t *testing.T, path string, names ...string) []numpy.Array {
	t.Helper()
	arrays, err := numpy.ReadArchive(path, 1<<20, names...)
	if err != nil {
		t.Fatal(err)
	}
	return arrays
}

func TestRecordingKeepsItsStrideAndUnits(t *testing.T) {
	rows, _ := filepath.Abs("testdata/rows.csv")
	dir := t.TempDir()
	runOnce(t, experiments.Job{Dir: dir}, `
dt = 0.5
arena = {shape = "torus", size = [4, 1]}
layers = [{name = "a", array = {}}]
phases = [{name = "p", steps = 7}]
readouts = [{name = "r", units = [2, 0], recording.stride = 3}]`, "layers.a.array.file="+rows, "motion.laps.speed=1")
	got := slices.Concat(arrays(t, filepath.Join(dir, "r.a.p.npz"), "unit", "t", "activity"), arrays(t, filepath.Join(dir, "r.path.p.npz"), "pos", "period"))
	for i, want := range [][]float64{{2, 0}, {0, 1.5, 3}, {0.5, 1, 0.5, 0, 0.5, 1}, {0, 0.5, 1.5, 0.5, 3, 0.5}, {4, 1}} {
		if !slices.Equal(got[i].Data, want) {
			t.Errorf("array %d is %v, want %v", i, got[i].Data, want)
		}
	}
}

func TestExportedWeightsGiveTheSameNetwork(t *testing.T) {
	const circuit = `
dt = 0.001
duration = 1
units = 20
layers = [{name = "in", poisson.background = 30}, {name = "out", lif = {}}]
readouts = [{name = "w", weights = {}}, {name = "r", recording = {}}]
projections = [{name = "p", from = "in", to = "out", DRAWN}]`
	first, second := t.TempDir(), t.TempDir()
	drawn := runOnce(t, experiments.Job{Dir: first}, strings.Replace(circuit, "DRAWN", "probability = 0.5, weights.uniform = 15", 1))
	loaded := runOnce(t, experiments.Job{Dir: second}, strings.Replace(circuit, ", DRAWN", "", 1), "projections.p.file="+filepath.Join(first, "w.p.npz"))
	if len(drawn.Notes) > 0 || !maps.Equal(outputs(t, drawn, first), outputs(t, loaded, second)) {
		t.Errorf("the outputs differ, or %v", drawn.Notes)
	}
}

// allocatedBy returns the bytes that a run allocates.
// Counting all that is allocated is stricter than the peak, and does not depend on the collector.
func allocatedBy(t *testing.T, plan experiments.Plan) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	if _, err := plan.Run(t.Context(), experiments.Job{Dir: t.TempDir()}); err != nil {
		t.Fatal(err)
	}
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

func TestALongerRecordingNeedsNoMoreMemory(t *testing.T) {
	slow(t)
	allocated := func(duration string) float64 {
		plan := planned(t, `
dt = 0.005
units = 20
arena = {}
layers = [{name = "place", place.width = 0.3}, {name = "spikes", poisson.from = "place"}]
readouts = [{name = "r", recording = {}}]`, "duration="+duration)
		return allocatedBy(t, plan)
	}
	// The longer run writes 25 MB.
	between(t, "more bytes for 100 times the length", allocated("1000")-allocated("10"), -1e6, 1e6)
}
