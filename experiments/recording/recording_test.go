package recording

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/cell"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/testenv"
)

// analyse returns the results and the rows of units.csv by name.
func analyse(t *testing.T, spikes, path string, threads int, settings ...string) (*experiments.Summary, map[string][]float64, error) {
	t.Helper()
	config, err := Experiment().Config(append(settings, "spikes.file="+spikes, "trajectory.file="+path)...)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	summary, err := config.Run(context.Background(), experiments.Job{Dir: dir, Details: true, Threads: threads})
	if err != nil {
		return nil, nil, err
	}
	saved, _ := os.ReadFile(filepath.Join(dir, "units.csv"))
	rows, err := csv.NewReader(bytes.NewReader(saved)).ReadAll()
	units := map[string][]float64{}
	for _, row := range rows[1:] {
		units[row[0]] = []float64{cell.Value(row[1]), cell.Value(row[2]), cell.Value(row[3]), cell.Value(row[4])}
	}
	return summary, units, err
}

// tour rests a second in each of 16 bins of a 1 m box in turn. It is sampled ten
// times as densely in the first bin, which must not count as more time there.
func tour(t *testing.T, seconds int) string {
	var path strings.Builder
	for ms := 0; ms <= 1000*seconds; ms += 2 {
		if bin := min(ms/1000, seconds-1) % 16; bin == 0 || ms%20 == 0 || ms%1000 == 998 {
			fmt.Fprintf(&path, "%g,%g,%g\n", float64(ms)/1000, 0.125+float64(bin%4)/4, 0.125+float64(bin/4)/4)
		}
	}
	return testenv.File(t, path.String())
}

func inBox(settings ...string) []string {
	return append([]string{"arena.size=[1,1]", "decode.bin=0.25", "decode.min_speed=0", "decode.window=0.5", "decode.smoothing=0"}, settings...)
}

func TestOneBinOfSixteenIsFourBits(t *testing.T) {
	spikes := "unit,t\n"
	for i := range 1280 {
		spikes += fmt.Sprintf("c%d,%g\n", i/10%16, float64(i)/10+0.05)
	}
	summary, units, err := analyse(t, testenv.File(t, spikes), tour(t, 128), 1, inBox()...)
	if err != nil || len(units) != 16 {
		t.Fatal(units, err)
	}
	for name, u := range units {
		if math.Abs(u[0]-4) > 1e-3 || u[1] < 2 || u[2] != 80 || u[3] != 0.625 {
			t.Errorf("%s: got %v, want 4 bits from 80 spikes at 0.625 Hz", name, u)
		}
	}
	if summary.Mean("median_error_cm") != 0 || summary.Mean("windows") != 128 || math.Abs(summary.Mean("bits")-4) > 0.1 ||
		summary.Mean("shuffled_bits") > 0.2 || summary.Mean("shuffled_error_cm") < 45 {
		t.Errorf("got %+v", summary)
	}
}

func TestUntunedCellsOnAShortRunHaveNoCorrectedInformation(t *testing.T) {
	const cells = 30
	spikes, draws := "unit,t\n", random.New(1)
	for i := range cells * 20 {
		spikes += fmt.Sprintf("%d,%g\n", i%cells, 32*draws.Float64())
	}
	file, path := testenv.File(t, spikes), tour(t, 32)
	_, units, err := analyse(t, file, path, 1, inBox()...)
	if err != nil {
		t.Fatal(err)
	}
	var raw, corrected float64
	for _, u := range units {
		raw, corrected = raw+u[0]/cells, corrected+u[1]/cells
	}
	t.Logf("raw %.3f, corrected %.3f bits a spike", raw, corrected)
	// The bias is about 15/(2·20·ln 2) = 0.54, with a spread of 0.2/√30 in the mean.
	if raw < 0.45 || math.Abs(corrected) > 0.11 {
		t.Errorf("raw %g, corrected %g", raw, corrected)
	}
	if _, again, _ := analyse(t, file, path, 3, inBox()...); !reflect.DeepEqual(units, again) {
		t.Error("the number of threads changes the result")
	}
}

func TestTheDecoderLearnsNothingFromTheTestPart(t *testing.T) {
	spikes := "unit,t\n"
	for i := range 640 { // Every field moves by two rows, or 50 cm, halfway through.
		spikes += fmt.Sprintf("%d,%g\n", (i/10+8*(i/320))%16, float64(i)/10+0.05)
	}
	summary, _, err := analyse(t, testenv.File(t, spikes), tour(t, 64), 1, inBox()...)
	if err != nil || math.Abs(summary.Mean("median_error_cm")-50) > 0.1 || summary.Mean("correct") != 0 {
		t.Errorf("got %+v, %v", summary, err)
	}
}

func TestLongGapsAreLeftOutAndNamesStayText(t *testing.T) {
	path := testenv.File(t, "t,x,y\n0,0.1,0.1\n0.5,0.1,0.1\n1,0.1,0.1\n9,0.9,0.9\n9.5,0.9,0.9\n10,0.9,0.9")
	summary, units, err := analyse(t, testenv.File(t, "unit,t\n=1+1,0.3\n=1+1,5\n<b>,6\n"), path, 1, inBox()...)
	if err != nil {
		t.Fatal(err)
	}
	// One spike in one of two seconds, spent in two bins.
	if u := units["'=1+1"]; len(u) == 0 || u[0] != 1 || u[2] != 1 || u[3] != 0.5 || !math.IsNaN(units["<b>"][0]) || summary.Mean("windows") != 2 {
		t.Errorf("got %v, %+v", units, summary)
	}
}

func TestAWindowIsScoredOnlyIfTheAnimalMovesThroughoutIt(t *testing.T) {
	path := ""
	for i := range 81 { // 0.1 m/s for 8 s, but for a rest from 5.7 to 6.3 s.
		path += fmt.Sprintf("%g,%g,0\n", float64(i)/10, float64(min(i, 57)+max(i-63, 0))/100)
	}
	summary, _, err := analyse(t, testenv.File(t, "a,1"), testenv.File(t, path), 1, "decode.window=1", "decode.min_speed=0.03", "decode.speed_window=0.2")
	if err != nil || summary.Mean("windows") != 2 {
		t.Errorf("got %+v, %v; want the windows from 4 and from 7 s", summary, err)
	}
}

func TestSessionsThatAreRefused(t *testing.T) {
	path := tour(t, 16)
	for _, c := range []struct{ spikes, setting, want string }{
		{"1,100\n1,200", "seed=1", "the clocks do not overlap"},
		{"1,1\n1,2", "decode.min_speed=99", "decode.min_speed"},
		{"1,1\n1,2", "decode.window=9", "decode.window"},
		{"1,1\n1,2", "decode.bin=0.0001", "decode.bin"},
		{"1,1\n1,2", "decode.bin=10", "decode.bin"},
		{"1,1\n1,2", "decode.start=20", "decode.start"},
		{"1,1\n1,2", "arena.size=[0.5,0.5]", "outside the arena"},
	} {
		if _, _, err := analyse(t, testenv.File(t, c.spikes), path, 1, inBox(c.setting)...); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.setting, err, c.want)
		}
	}
}

// An independent decoder has a median error of 31.7 cm here, and 147 cm shuffled.
func TestTheTrackRecording(t *testing.T) {
	summary, units, err := analyse(t, testenv.Shared(t, "data/track_spikes.csv"), testenv.Shared(t, "data/track_position.csv"), 1,
		"trajectory.units=px", "trajectory.pixels_per_metre=100", "decode.window=0.5", "decode.bin=0.1", "decode.min_speed=0.2", "decode.train=0.5", "decode.shuffles=10")
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("%.1f cm, shuffled %.1f cm", summary.Mean("median_error_cm"), summary.Mean("shuffled_error_cm"))
	if summary.Mean("median_error_cm") > 36 || math.Abs(summary.Mean("shuffled_error_cm")-147) > 15 || len(units) != 31 {
		t.Errorf("got %+v", summary)
	}
}

func notesOf(t *testing.T, spikes, path string, settings ...string) string {
	t.Helper()
	config, err := Experiment().Config(append(settings, "spikes.file="+spikes, "trajectory.file="+path)...)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := config.Prepare()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(plan.Notes, "\n")
}

func TestWrappingIsNoJumpOnATorus(t *testing.T) {
	path, spikes := "t,position\n", "unit,t\n"
	for i := range 400 { // Five laps of a 2 m ring, on which one of 40 cells fires in each frame.
		path += fmt.Sprintf("%g,%g\n", float64(i)/20, float64(i%80)/40)
		spikes += fmt.Sprintf("%d,%g\n", i%80/2, float64(min(i, 398))/20)
	}
	spikes, path = testenv.File(t, spikes), testenv.File(t, path)
	if notes := notesOf(t, spikes, path, "arena.shape=torus", "arena.size=[2,0.05]"); strings.Contains(notes, "jump") || strings.Contains(notes, "trace") {
		t.Errorf("on a torus: %s", notes)
	}
	if notes := notesOf(t, spikes, path); !strings.Contains(notes, "kept 4 jumps") || !strings.Contains(notes, "arena.shape=torus") || strings.Contains(notes, "lost=") {
		t.Errorf("in a box: %s", notes)
	}
}

func TestTimeOutsideTheSupportIsLeftOut(t *testing.T) {
	dir := savedByNumPy(t, `
t = np.arange(0.05, 32, 0.1)
def save(name, start, end): np.savez(name, t=t[(t < 8) | (t > 20) & (t < 28)], start=start, end=end, type=['Ts'])
save('ts', [0, 20.005], [8.005, 28]); save('later', [40], [50]); save('unordered', [20, 0], [28, 8])`)
	spikes, path := filepath.Join(dir, "ts.npz"), tour(t, 32)
	summary, units, err := analyse(t, spikes, path, 1, inBox("decode.train=0.25")...)
	if err != nil {
		t.Fatal(err)
	}
	// Of 16 recorded seconds, 4 train. The rest hold 8 windows before the gap and 15 after it.
	if rate := units["0"][3]; math.Abs(rate-10) > 1e-6 || summary.Mean("windows") != 23 {
		t.Errorf("got %g Hz and %g windows, want 10 Hz and 23", rate, summary.Mean("windows"))
	}
	if notes := notesOf(t, spikes, path, inBox()...); !strings.Contains(notes, "left out 16 of 32 tracked seconds") || strings.Contains(notes, "silence") {
		t.Errorf("got %s", notes)
	}
	if notes := notesOf(t, spikes, path, inBox("decode.end=8")...); strings.Contains(notes, "support") {
		t.Errorf("got %s", notes)
	}
	for name, want := range map[string]string{"later.npz": "clocks do not overlap", "unordered.npz": "interval 2"} {
		if _, _, err := analyse(t, filepath.Join(dir, name), path, 1, inBox()...); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %q", name, err, want)
		}
	}
}
