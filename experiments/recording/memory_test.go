package recording

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/testenv"
	"github.com/ammon/ammon/trajectory"
)

func archiveOf(t *testing.T, entries ...numpy.Entry) string {
	var archive bytes.Buffer
	if err := numpy.WriteArchive(&archive, entries...); err != nil {
		t.Fatal(err)
	}
	return archive.String()
}

// Each file has a fault in its first row, which is never met if the file is refused unread.
func TestFilesTooLargeForTheBudgetAreRefusedUnread(t *testing.T) {
	const rows, budget = 200_000, 1e6
	spikes, path := "unit,t\n1,1\n", "t,x,y\n0,0,0\n0.2,1,1\n"
	names := make([]float32, rows)
	names[0] = 0.5
	for _, c := range []struct{ spikes, path, key string }{
		{"unit,t\n1,soon\n" + strings.Repeat("1,1\n", rows), path, "spikes.file"},
		{"unit,t\r1,soon\r" + strings.Repeat("1,1\r", rows), path, "spikes.file"},
		{archiveOf(t, numpy.Values("unit", names), numpy.Values("t", names)), path, "spikes.file"},
		{"unit,t,count\n1,1,90000000\n", path, "spikes.file"},
		{spikes, "t,x,y\n0,0,here\n" + strings.Repeat("1,1,1\n", rows), "trajectory.file"},
		{spikes, archiveOf(t, numpy.Values("t", names)), "trajectory.file"},
	} {
		p := parameters{Spikes: spikeOptions{File: testenv.File(t, c.spikes), TimeUnits: "auto"}, Trajectory: trajectory.DefaultOptions(), Decode: decodeOptions{Bin: 0.1}}
		p.Trajectory.File = testenv.File(t, c.path)
		if _, err := load(p, room{budget: budget}); !fault.IsInput(err) || !strings.HasPrefix(err.Error(), c.key+": loading") || !strings.Contains(err.Error(), "the budget is 1 MB") {
			t.Errorf("%.30q on %.30q gave %v", c.spikes, c.path, err)
		}
	}
}

func planOf(t *testing.T, spikes, path string, settings ...string) (experiments.Plan, error) {
	config, err := Experiment().Config(append(settings, "spikes.file="+spikes, "trajectory.file="+path)...)
	if err != nil {
		t.Fatal(err)
	}
	return config.Prepare()
}

func TestTheEstimateCountsTheSpikes(t *testing.T) {
	const spikes = 20_000_000
	counted := "unit,t,count\n"
	for unit := range 100 {
		counted += fmt.Sprintf("%d,%g,%d\n", unit, 1+float64(unit*unit)/1000, spikes/100)
	}
	plan, err := planOf(t, testenv.File(t, counted), tour(t, 16), inBox()...)
	if err != nil || plan.Memory < 8*spikes || plan.Memory > 20*spikes || plan.SizeKey != "spikes.file" {
		t.Errorf("got %g bytes under %q, and %v", plan.Memory, plan.SizeKey, err)
	}
}

func TestDamageFarIntoAnArrayIsAnError(t *testing.T) {
	times := make([]float64, 100_000)
	saved := []byte(archiveOf(t, numpy.Values("unit", times), numpy.Values("t", times)))
	for _, at := range []int{len(saved) / 4, 3 * len(saved) / 4} {
		damaged := bytes.Clone(saved)
		damaged[at] ^= 1
		if units, err := spikesOf(t, string(damaged)); !fault.IsInput(err) {
			t.Errorf("a wrong byte at %d gave %.40s and %v", at, units, err)
		}
	}
}

func TestARunStopsWhenItsContextEnds(t *testing.T) {
	spikes := "unit,t\n"
	for i := range 400 {
		spikes += fmt.Sprintf("%d,%g\n", i%20, float64(i*i%3200)/100)
	}
	plan, err := planOf(t, testenv.File(t, spikes), tour(t, 32), inBox()...)
	if err != nil {
		t.Fatal(err)
	}
	const windows = 32
	// The context ends while windows are decoded, before the controls, and while units are shuffled.
	for _, last := range []int{1, windows, windows + 1} {
		ctx, cancel := context.WithCancel(t.Context())
		done, dir := 0, t.TempDir()
		_, err := plan.Run(ctx, experiments.Job{Dir: dir, Progress: func(work int) {
			if done += work; done == last {
				cancel()
			}
		}})
		cancel()
		if files, _ := os.ReadDir(dir); !errors.Is(err, context.Canceled) || done != last || len(files) > 0 {
			t.Errorf("cancelled after %d, it did %d, wrote %v and gave %v", last, done, files, err)
		}
	}
}
