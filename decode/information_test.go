package decode

import (
	"flag"
	"math"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/trajectory"
)

var sessions = flag.Int("sessions", 24, "how many recordings of unrelated cells to simulate")

const frameSeconds = 0.05

// forage returns a path through a 1 m box, a point for each frame.
func forage(key uint64, speed, seconds float64) (path []trajectory.Point) {
	rat := made(trajectory.NewForager(boxBins(1).arena, trajectory.ForagerParams{Speed: speed, SpeedTime: 0.7, Turn: 2, TurnTime: 0.08, WallDistance: 0.15}))
	var pose trajectory.Pose
	for i := range int(seconds / frameSeconds) {
		pose = rat.Next(pose, i, frameSeconds, random.At(key, i))
		path = append(path, pose.Point)
	}
	return path
}

// recordedSession is 40 Poisson place cells that follow one path and are decoded against another, or the same.
type recordedSession struct {
	bins              Bins
	followed, tracked []trajectory.Point
	trainingFrames    int
	window            float64
}

// decode passes each test window to a function.
func (s recordedSession) decode(key uint64, each func(seconds float64, truth trajectory.Point, decoded int)) {
	draws, centres := random.New(key), make([]trajectory.Point, 40)
	for i := range centres {
		centres[i] = trajectory.Point{X: draws.Float64(), Y: draws.Float64()}
	}
	fire := func(frame int, spike func(cell int)) {
		for cell, centre := range centres {
			dx, dy := s.followed[frame].X-centre.X, s.followed[frame].Y-centre.Y
			mean := frameSeconds * (0.1 + 12*math.Exp(-(dx*dx+dy*dy)/(2*0.1*0.1)))
			for product, least := draws.Float64(), math.Exp(-mean); product > least; product *= draws.Float64() {
				spike(cell)
			}
		}
	}
	maps := NewRateMaps(s.bins, len(centres))
	for frame, at := range s.tracked[:s.trainingFrames] {
		maps.Add(at, frameSeconds, nil)
		fire(frame, func(cell int) { maps.AddSpike(at, cell) })
	}
	bayes, frames := NewBayes(maps.Smoothed(1)), int(math.Round(s.window/frameSeconds))
	for first := s.trainingFrames; first+frames <= len(s.tracked); first += frames {
		counts := make([]float32, len(centres))
		for frame := range frames {
			fire(first+frame, func(cell int) { counts[cell]++ })
		}
		each(float64(first)*frameSeconds, s.tracked[first+frames/2], bayes.Decode(counts, s.window))
	}
}

func TestCellsFromAnotherWalkHaveNoInformation(t *testing.T) {
	mean, most := 0.0, 0.0
	for seed := range uint64(*sessions) {
		draws := random.New(seed)
		pick := func(values ...float64) float64 { return values[draws.IntN(len(values))] }
		seconds, bins := pick(600, 1200, 1800), made(NewBinsOfSize(boxBins(1).arena, pick(0.05, 0.07, 0.1)))
		walk := func() []trajectory.Point { return forage(draws.Uint64(), pick(0.04, 0.08, 0.15, 0.4), seconds) }
		score := NewScore(bins)
		recordedSession{bins, walk(), walk(), int(seconds / 2 / frameSeconds), pick(0.1, 0.25, 0.5, 1)}.decode(draws.Uint64(), score.AddAt)
		within(t, "bits", score.Bits(), 0, 0.25)
		if content := score.MetricContent(); !math.IsNaN(content) {
			t.Errorf("seed %d: a metric content of %v", seed, content)
		}
		mean, most = mean+score.Bits()/float64(*sessions), max(most, score.Bits())
	}
	t.Logf("%.3f bits on average, and %.3f at most", mean, most)
	within(t, "the mean", mean, 0, 0.15)
}

func TestFifteenMinutesOfTunedCellsTellWhatTenHoursDo(t *testing.T) {
	if testing.Short() {
		t.Skip("decodes ten hours")
	}
	const training = 900
	for seed, c := range []struct{ speed, bin, window float64 }{{0.15, 0.05, 0.25}, {0.1, 0.1, 0.5}, {0.3, 0.05, 1}} {
		bins, path := made(NewBinsOfSize(boxBins(1).arena, c.bin)), forage(uint64(seed), c.speed, training+36000)
		short, long := NewScore(bins), NewScore(bins)
		counts := make([][]float64, bins.Count())
		recordedSession{bins, path, path, training / frameSeconds, c.window}.decode(uint64(seed), func(seconds float64, truth trajectory.Point, decoded int) {
			if long.AddAt(seconds, truth, decoded); seconds < training+900 {
				short.AddAt(seconds, truth, decoded)
			}
			row := &counts[bins.Index(truth)]
			*row = append(*row, make([]float64, bins.Count()-len(*row))...)
			(*row)[decoded]++
		})
		t.Logf("%+v: %.2f bits in 15 minutes, %.2f in 10 hours", c, short.Bits(), long.Bits())
		within(t, "15 minutes", short.Bits(), long.Bits(), 0.3)
		within(t, "10 hours", long.Bits(), countedBits(counts), 0.2)
	}
}

// countedBits is the mutual information of a well-filled table of counts, with Miller and Madow's correction.
func countedBits(counts [][]float64) (bits float64) {
	rows, columns, total := make([]float64, len(counts)), make([]float64, len(counts)), 0.0
	for i, row := range counts {
		for j, n := range row {
			rows[i], columns[j], total = rows[i]+n, columns[j]+n, total+n
		}
	}
	for i, row := range counts {
		for j, n := range row {
			if n > 0 {
				bits += n/total*math.Log2(n*total/rows[i]/columns[j]) - 0.5/total/math.Ln2
			}
		}
	}
	return bits + float64(len(counts))/total/math.Ln2
}

func TestSilenceAndNoiseHaveNoInformationOnAnyPath(t *testing.T) {
	for name, motion := range map[string]func(*trajectory.Arena) trajectory.Motion{
		"laps": func(a *trajectory.Arena) trajectory.Motion {
			return made(trajectory.NewLaps(a, trajectory.LapsParams{Speed: 0.2}))
		},
		"fast":   func(a *trajectory.Arena) trajectory.Motion { return made(trajectory.NewSmooth(a, 0.8, 0.2)) },
		"slow":   func(a *trajectory.Arena) trajectory.Motion { return made(trajectory.NewSmooth(a, 0.02, 0.2)) },
		"asleep": func(a *trajectory.Arena) trajectory.Motion { return made(trajectory.NewSmooth(a, 0, 0)) },
	} {
		for _, bins := range []Bins{torusBins(20), torusBins(5), boxBins(20)} {
			for _, samples := range []int{20, 200, 3000} {
				rat, pose, draws := motion(bins.arena), trajectory.Pose{}, random.New(uint64(samples))
				silent, noisy := NewScore(bins), NewScore(bins)
				for i := range samples {
					pose = rat.Next(pose, i, 0.1, draws.Uint64())
					silent.AddAt(float64(i)/10, pose.Point, 0)
					noisy.AddAt(float64(i)/10, pose.Point, draws.IntN(bins.Count()))
				}
				for _, score := range []*Score{silent, noisy} {
					within(t, name, score.Bits(), 0, 0.16)
					within(t, name+", full", score.FullBits(), 0, 0.1)
					if !math.IsNaN(score.MetricContent()) {
						t.Errorf("%s: a metric content of %v", name, score.MetricContent())
					}
					if name == "laps" && bins.arena.Wraps() && !strings.Contains(score.Caveat(), "bits is bits_full") {
						t.Errorf("%s: the caveat is %q", name, score.Caveat())
					}
				}
			}
		}
	}
}

// On laps of 4 s the rat is never long out of any bin, and must still count as coming back.
func TestQuickLapsKeepTheirInformation(t *testing.T) {
	bins := boxBins(4)
	score := NewScore(bins)
	for i := range 1200 {
		score.AddAt(float64(i)/4, bins.Centre(i%16), i*5%16) // wrong, but always in the same way
	}
	within(t, "bits", score.Bits(), 4, 0.05)
}

func TestAHandfulOfSamplesGivesNoInformation(t *testing.T) {
	score := NewScore(boxBins(3))
	for bin := range 9 {
		score.Add(score.bins.Centre(bin), bin)
	}
	if !math.IsNaN(score.Bits()) || !strings.Contains(score.Caveat(), "left empty") {
		t.Errorf("%v bits, and the caveat %q", score.Bits(), score.Caveat())
	}
}

func TestASavedScoreRemembersTheVisits(t *testing.T) {
	bins, path := boxBins(10), forage(1, 0.1, 300)
	whole, resumed := NewScore(bins), NewScore(bins)
	for i, at := range path {
		if i%1000 == 999 {
			saved := made(resumed.MarshalBinary())
			if resumed = NewScore(bins); resumed.UnmarshalBinary(saved[:len(saved)/2]) == nil || resumed.UnmarshalBinary(saved) != nil {
				t.Fatal("half a score was restored, or a whole one was not")
			}
		}
		for _, score := range []*Score{whole, resumed} {
			score.AddAt(float64(i)*frameSeconds, at, bins.Index(path[max(0, i-40)]))
		}
	}
	if whole.Bits() != resumed.Bits() || whole.visitCount() != resumed.visitCount() || whole.visitCount() > len(path)/10 {
		t.Errorf("%v bits from %d visits, and after resuming %v from %d", whole.Bits(), whole.visitCount(), resumed.Bits(), resumed.visitCount())
	}
}
