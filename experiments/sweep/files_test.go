package sweep

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/report"
	"github.com/ammon/ammon/internal/slurm"
	"github.com/ammon/ammon/internal/testenv"
)

func mustWrite(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// interruptAt returns a toy and a context that is cancelled in the toy's step with this number, from 1.
func interruptAt(t *testing.T, step int) (*toy, context.Context) {
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	x := new(toy)
	x.hook = func(toyParams, experiments.Job, int) error {
		if x.steps == step {
			cancel()
		}
		return nil
	}
	return x, ctx
}

func mentions(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestAnInputIsSafeFromAPlanThatNamesNoFiles(t *testing.T) {
	dir := t.TempDir()
	input := filepath.Join(dir, "weights.npz")
	mustWrite(t, input, "mine")
	_, err := Run(t.Context(), new(toy).config(t, "file="+input), Options{Out: dir, Force: true})
	refused(t, err, "the input file")
	equal(t, "the input", read(input), "mine")
}

func TestUnplannedFilesNeverShareAName(t *testing.T) {
	for name, want := range map[string]string{"Results.csv": "letter case", "weights-run1.npz": "share the name"} {
		x, o := new(toy), Options{Out: t.TempDir(), Resume: true}
		x.hook = func(_ toyParams, job experiments.Job, _ int) error {
			return os.WriteFile(filepath.Join(job.Dir, name), []byte("of another run"), 0o666)
		}
		_, err := Run(t.Context(), x.config(t), o)
		if err == nil {
			_, err = Run(t.Context(), x.config(t, "runs=2"), o)
			equal(t, name, read(o.Out, name), "of another run")
		}
		refused(t, err, want)
	}
}

func TestFilesOfRunsThatAreNotAskedForWaitInTheState(t *testing.T) {
	x, o := new(toy), Options{Out: t.TempDir(), Resume: true}
	x.mustRun(t, o, "runs=3")
	x.mustRun(t, o, "runs=2")
	equal(t, "files", read(o.Out, "weights-run1.npz")+read(o.Out, "weights-run2.npz"), "\x01absent")
	equal(t, "steps", x.mustRun(t, o, "runs=3"), 0)
	equal(t, "the file that came back", read(o.Out, "weights-run2.npz"), "\x02")
}

func TestTablesNeverShowAnEarlierRequest(t *testing.T) {
	noTables := func(dir string) {
		t.Helper()
		for _, name := range append(tables(kindSweep), "figures/curves.svg") {
			equal(t, name, read(dir, name) == "absent", true)
		}
	}
	o := Options{Out: t.TempDir(), Resume: true, Threads: 1}
	(&toy{drawn: true}).mustRun(t, o, "units=2", "~gain=1,2")
	failing := &toy{hook: func(toyParams, experiments.Job, int) error { return fault.Inputf("runaway") }}
	_, err := Run(t.Context(), failing.config(t, "units=2", "~gain=3,4"), o)
	mentions(t, err, "2 of 2 runs failed")
	noTables(o.Out)

	equal(t, "steps for the first request", new(toy).mustRun(t, o, "units=2", "~gain=1,2"), 0)
	x, ctx := interruptAt(t, 1)
	_, err = Run(ctx, x.config(t, "units=2", "~gain=1,5"), o)
	mentions(t, err, "kept the results of 1 of 2 runs and the progress of 1 unfinished run")
	noTables(o.Out)
	equal(t, "failures", read(o.Out, failuresFile), "absent")
	equal(t, "config.toml is the request", strings.Contains(read(o.Out, configFile), "gain=1,5"), true)
}

func TestAnInterruptionWithoutACheckpointSaysSo(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	x := &toy{hook: func(toyParams, experiments.Job, int) error { cancel(); return ctx.Err() }}
	_, err := Run(ctx, x.config(t), Options{Out: t.TempDir(), Force: true})
	mentions(t, err, "no run finished and no checkpoint; to start from the beginning, leave out --force")
}

func TestForceReachesEveryPaperAtOnce(t *testing.T) {
	reproduce := func(ctx context.Context, x *toy, seed string, o Options) error {
		a, _ := x.experiment("a").Config(seed, "units=2")
		b, _ := x.experiment("b").Config(seed)
		o.Threads = 1
		_, err := ReproduceAll(ctx, []*experiments.Config{a, b}, experiments.Scope{}, o)
		return err
	}
	dir := t.TempDir()
	equal(t, "the first error", reproduce(t.Context(), new(toy), "seed=1", Options{Out: dir}), nil)

	before := testenv.Tree(t, dir)
	busy, err := folder.Open(folder.Options{Dir: filepath.Join(dir, "b"), Resume: true})
	if err != nil {
		t.Fatal(err)
	}
	refused(t, reproduce(t.Context(), new(toy), "seed=2", Options{Out: dir, Force: true}), "in use")
	busy.Close()
	refused(t, reproduce(t.Context(), new(toy), "seed=2", Options{Out: dir, Resume: true}), "seed was 1")
	before.Unchanged(t)

	x, ctx := interruptAt(t, 1)
	mentions(t, reproduce(ctx, x, "seed=2", Options{Out: dir, Force: true}), "interrupted")
	equal(t, "old results", read(dir, claimsFile)+read(dir, "b", claimsFile)+read(dir, "b", resultsFile), "absentabsentabsent")
	equal(t, "the error on resuming", reproduce(t.Context(), new(toy), "seed=2", Options{Out: dir, Resume: true}), nil)
	equal(t, "the new seed", strings.Contains(read(dir, "b", report.PageFile), "Seed 2"), true)
}

func TestOnlyMissingRunsMustFitInMemory(t *testing.T) {
	x, o := new(toy), Options{Out: t.TempDir(), Resume: true}
	x.mustRun(t, o, "~units=30")
	o.Memory = 25e6
	equal(t, "steps", x.mustRun(t, o, "~units=30,2"), 2)
	before := testenv.Tree(t, o.Out)
	_, err := Run(t.Context(), x.config(t, "~units=30,26"), o)
	refused(t, err, "at units=26: units: one run needs about 26 MB")
	before.Unchanged(t)
}

func TestAPlanRefusesToRunWhereItDoesNotFit(t *testing.T) {
	c, err := experiments.Load(testenv.File(t, "experiment = 'toy'\nunits = 1e12"), new(toy).experiment("toy"))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := c.Prepare()
	if err != nil {
		t.Fatal(err)
	}
	_, err = plan.Run(t.Context(), experiments.Job{})
	refused(t, err, "line 2: units: one run needs")
	_, err = Run(t.Context(), c, Options{Out: t.TempDir()})
	refused(t, err, "line 2: units: one run needs")
}

func TestATaskPreparesOnlyItsOwnPointsAndIsJudgedByItsAllocation(t *testing.T) {
	x, o := new(toy), Options{Out: t.TempDir(), Resume: true}
	x.mustRun(t, o, "~units=1")
	// As the command that submits leaves the folder:
	const axis = "units=2,3,4,5,6,50"
	mustWrite(t, folder.State(o.Out, configFile), x.config(t, "~"+axis).TOML())
	job := slurm.Submission{Tasks: 5, Runs: []int{0, 1, 2, 3, 4, 5}, Request: fmt.Sprintf("[%q] x 1", axis)}
	if err := folder.WriteWhole(folder.State(o.Out, slurm.SubmissionFile), asJSON(job)); err != nil {
		t.Fatal(err)
	}
	t.Setenv("SLURM_MEM_PER_NODE", "20")
	t.Setenv("SLURM_ARRAY_TASK_ID", "1")
	x = new(toy)
	equal(t, "the error", Task(t.Context(), o, x.experiment("toy")), nil)
	equal(t, "points prepared and steps", [2]int{x.prepared, x.steps}, [2]int{1, 3})

	t.Setenv("SLURM_ARRAY_TASK_ID", "0")
	x = new(toy)
	mentions(t, Task(t.Context(), o, x.experiment("toy")), "needs about 50 MB of memory and Slurm gave its task 21 MB")
	equal(t, "steps of the point that fits", x.steps, 2)
}
