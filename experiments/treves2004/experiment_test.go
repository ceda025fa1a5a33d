package treves2004

import (
	"context"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/papertest"
	"github.com/ammon/ammon/internal/testenv"
	"github.com/ammon/ammon/kernels"
)

var everyRow = flag.Bool("all", false, "compare with every row of ../shared/models/treves2004.csv")

const small = "grid=12 steps=400 sessions=1 decode.bins=6 collaterals.fan_in=40 perforant.fan_in=20"

func plan(t *testing.T, settings string, more ...string) experiments.Plan {
	t.Helper()
	config, err := Experiment().Config(append(strings.Fields(settings), more...)...)
	if err != nil {
		t.Fatal(err)
	}
	p, err := config.Prepare()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func summarise(t *testing.T, p experiments.Plan, runs int) *experiments.Summary {
	t.Helper()
	tables := make([]experiments.Table, runs)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for run := range runs {
		group.Go(func() error {
			result, err := p.Run(t.Context(), experiments.Job{Seed: 1, Run: run})
			tables[run] = result.Table
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	return experiments.Summarise(tables...)
}

const referenceRuns = 4

// reference is the rows of an independent implementation, each the mean of referenceRuns runs.
type reference struct {
	settings []string
	rows     map[string][][]string
}

func readReference(t *testing.T, path string) reference {
	rows := papertest.Table(t, path)
	r := reference{rows: map[string][][]string{}}
	for _, row := range rows[1:] {
		if r.rows[row[0]] = append(r.rows[row[0]], row); !slices.Contains(r.settings, row[0]) {
			r.settings = append(r.settings, row[0])
		}
	}
	return r
}

func TestAgreesWithTheIndependentImplementation(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the full protocol")
	}
	path, runs := filepath.Join("testdata", "reference.csv"), referenceRuns
	if *everyRow {
		// Where learning collapses, runs differ so widely that it takes many to know their spread.
		path, runs = testenv.Shared(t, "models/treves2004.csv"), 24
	}
	ref := readReference(t, path)
	for _, settings := range ref.settings {
		t.Run(settings, func(t *testing.T) {
			rows, sessions := ref.rows[settings], "last"
			if rows[0][1] != "3" {
				sessions = "all"
			}
			compare(t, rows, summarise(t, plan(t, settings, "decode.sessions="+sessions), runs), float64(runs))
		})
	}
}

// compare fails if the mean of our runs is more than four standard errors from any of the reference's rows.
//
// If the programs agree, their runs have one variance. It is estimated from the runs of both, as in
// Student's test, and from all ten lags of a curve. The reference's mean has the error of four such runs.
func compare(t *testing.T, rows [][]string, got *experiments.Summary, runs float64) {
	worst := 0.0
	for curve := range slices.Chunk(rows, 10) {
		for k, measure := range []string{correct, bits} {
			var variance float64
			var differences []float64
			for _, row := range curve {
				want, _ := strconv.ParseFloat(row[4+2*k], 64)
				sem, _ := strconv.ParseFloat(row[5+2*k], 64)
				ours := got.Where("session", row[1]).Where("layer", row[2]).Where("lag", row[3])
				squares := referenceRuns*(referenceRuns-1)*sem*sem + runs*(runs-1)*math.Pow(ours.SEM(measure), 2)
				variance += squares / (referenceRuns + runs - 2) / float64(len(curve))
				differences = append(differences, math.Abs(ours.Mean(measure)-want))
			}
			z := slices.Max(differences) / math.Sqrt(variance*(1.0/referenceRuns+1/runs))
			if worst = max(worst, z); !(z <= 4) {
				t.Errorf("%s of %s in session %s is off by up to %.3g, or %.1f standard errors", measure, curve[0][2], curve[0][1], slices.Max(differences), z)
			}
		}
	}
	t.Logf("at most %.1f standard errors", worst)
}

func TestLearnsARealRatsPath(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the full protocol")
	}
	s := summarise(t, plan(t, "", "trajectory.file="+testenv.Shared(t, "data/sargolini.npz")), 1).Where("layer", "CA1").Where("lag", 0)
	before, after := s.Where("session", 0).Mean("median_error_cm"), s.Where("session", 3).Mean("median_error_cm")
	if !(after < 15 && after < 0.7*before) {
		t.Errorf("the median error goes from %.1f to %.1f cm", before, after)
	}
}

func rows(t *testing.T, settings string, job experiments.Job) string {
	t.Helper()
	result, err := plan(t, settings).Run(t.Context(), job)
	var text strings.Builder
	if err == nil {
		err = result.Table.WriteCSV(&text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestSameBytesHoweverItIsRun(t *testing.T) {
	const settings = small + " circuit=uniform learning.trace=0.2 learning.rate=0.01"
	want := rows(t, settings, experiments.Job{})
	for i, level := range kernels.Levels() {
		if rows(t, settings, experiments.Job{Kernels: level, Threads: 2 + 3*i, Details: true, Dir: t.TempDir()}) != want {
			t.Errorf("%v differs", level)
		}
	}
	_, last, _ := strings.Cut(rows(t, settings+" decode.sessions=last", experiments.Job{}), "\n")
	if !strings.HasPrefix(last, "1,EC,-4,") || !strings.HasSuffix(want, last) {
		t.Error("leaving out the first test changed the last")
	}
}

func TestAdaptationInCA1FollowsUnlessSet(t *testing.T) {
	following := rows(t, small+" adaptation=0.3", experiments.Job{})
	if rows(t, small+" adaptation=0.3 adaptation_ca1=0.3", experiments.Job{}) != following {
		t.Error("setting the same value changed the results")
	}
	lines := strings.Split(following, "\n")
	for i, line := range strings.Split(rows(t, small+" adaptation=0.3 adaptation_ca1=0", experiments.Job{}), "\n") {
		if strings.Contains(line, "CA1") == (line == lines[i]) {
			t.Fatalf("want only CA1 to change, but %q became %q", lines[i], line)
		}
	}
}

func TestEveryAlternativeChangesTheResults(t *testing.T) {
	const settings = small + " mossy.test=2 learning.trace=0.2 learning.rate=0.01 sparseness.ca=0.3"
	want := rows(t, settings, experiments.Job{})
	for _, open := range paper().Open {
		if rows(t, settings+" "+open.Key+"="+open.Values[0], experiments.Job{}) == want {
			t.Errorf("%s changes nothing", open.Key)
		}
	}
	if rows(t, settings+" mean_rate=0.3", experiments.Job{}) != want {
		t.Error("a mean rate equal to the sparseness changed the results")
	}
	// study.point relies on this.
	if rows(t, small+" cue.dg=true", experiments.Job{}) != rows(t, small, experiments.Job{}) {
		t.Error("cue.dg changed a test that does not read DG")
	}
}

func TestClaimsNameTheirPoints(t *testing.T) {
	papertest.CheckClaims(t, Experiment(), strings.Fields(small)...)
}

func TestBadInputNamesItsKey(t *testing.T) {
	for settings, want := range map[string]string{
		"perforant.fan_in=401":      "perforant.fan_in: 401 is more than the 400",
		"collaterals.fan_in=400":    "collaterals.fan_in: 400 is more than the 399",
		"sparseness.ca=0.001":       "sparseness.ca",
		"steps=14":                  "steps",
		"learning.rate=1e300":       "learning.rate",
		"mossy.test=1e300":          "mossy.test",
		"arena.size=[1,1]":          "arena.size",
		"grid=1000000":              "grid: one run needs about",
		"grid=2000 decode.bins=256": "decode.bins: one run needs about",
	} {
		config, err := Experiment().Config(strings.Fields(settings)...)
		if err == nil {
			_, err = config.Run(t.Context(), experiments.Job{})
		}
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", settings, err)
		}
	}
}

func TestFiguresSharePoints(t *testing.T) {
	config, _ := Experiment().Config()
	r, err := config.Reproduction(experiments.Scope{})
	if err != nil {
		t.Fatal(err)
	}
	// No two points may differ only in the tests that they leave out.
	seen := map[string]string{}
	for _, p := range r.Points {
		whole := p.Config.TOML()
		model := strings.Replace(whole, `"last"`, `"all"`, 1)
		if other, ok := seen[model]; ok && other != whole && p.Config.Runs() > 1 {
			t.Fatalf("this point is computed twice:\n%s", whole)
		}
		seen[model] = whole
	}
	if len(seen) >= len(r.Points) {
		t.Error("no point is shared")
	}
}

func ExampleExperiment() {
	config, err := Experiment().Config("sessions=0", "steps=4000", "cue.size=1", "decode.bins=4")
	if err != nil {
		panic(err)
	}
	summary, err := config.Run(context.Background(), experiments.Job{})
	if err != nil {
		panic(err)
	}
	// With a full cue, EC tells the present position exactly.
	best := summary.Where("layer", "EC").Peak("correct")
	fmt.Printf("lag %g: %g correct, %.2f bits\n", best.Mean("lag"), best.Mean("correct"), best.Mean("bits"))
	// Output: lag 0: 1 correct, 4.00 bits
}
