package trajectory

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/testenv"
)

func walk(m Motion, steps int, dt float64) []Pose {
	poses := make([]Pose, steps)
	var pose Pose
	for step := range poses {
		pose = m.Next(pose, step, dt, random.At(7, step))
		poses[step] = pose
	}
	return poses
}

func forager(a *Arena) Motion {
	return made(NewForager(a, ForagerParams{Speed: 0.2, SpeedTime: 0.7, Turn: 2, TurnTime: 0.08, WallDistance: 0.1}))
}

func TestTheRatNeverCrossesAWall(t *testing.T) {
	for name, arena := range everyArena() {
		walls := arena.walls
		for _, motion := range []Motion{made(NewSmooth(arena, 0.8, 0.08)), made(NewSmooth(arena, 30, 0)), forager(arena)} {
			poses := walk(motion, 5000, 0.02)
			for i, pose := range poses[1:] {
				if !arena.Contains(pose.Point) || math.Abs(pose.Heading) > math.Pi {
					t.Fatalf("%s, %T: step %d ends at %+v", name, motion, i, pose)
				}
				for _, wall := range walls {
					if wall.crosses(Wall{poses[i].Point, pose.Point}) {
						t.Fatalf("%s, %T: step %d crosses %v", name, motion, i, wall)
					}
				}
			}
		}
	}
}

func TestSmoothRunHasThePapersStepAndNoise(t *testing.T) {
	torus := made(Torus(1, 1))
	poses := walk(made(NewSmooth(torus, 0.8, 0.08)), 20000, 0.0125)
	var turns []float64
	for i, pose := range poses[1:] {
		if step := torus.Distance(poses[i].Point, pose.Point); math.Abs(step-0.01) > 1e-12 {
			t.Fatalf("step %d is %v m, want 0.01", i, step)
		}
		turns = append(turns, math.Remainder(pose.Heading-poses[i].Heading, 2*math.Pi))
	}
	if got, want := stat.StdDev(turns, nil), 0.08/math.Sqrt(math.Pi/2); math.Abs(got/want-1) > 0.02 {
		t.Errorf("turns have a deviation of %v, want %v", got, want)
	}
}

func TestForagerStatistics(t *testing.T) {
	var speeds, turns []float64
	var visits [5][5]int
	poses := walk(forager(made(Box(Point{}, 1, 1))), 100000, 0.05)
	for _, pose := range poses {
		speeds, turns = append(speeds, pose.Speed), append(turns, pose.Turn)
		visits[int(pose.X*5)][int(pose.Y*5)]++
	}
	mean, deviation := stat.MeanStdDev(speeds, nil)
	if math.Abs(mean-0.2) > 0.01 || math.Abs(deviation/mean-math.Sqrt(4/math.Pi-1)) > 0.03 {
		t.Errorf("speed %v ± %v is not Rayleigh with mean 0.2", mean, deviation)
	}
	if got := stat.StdDev(turns, nil); math.Abs(got-2) > 0.05 {
		t.Errorf("turning deviation %v, want 2", got)
	}
	for _, row := range visits {
		for _, n := range row {
			if share := 25 * float64(n) / float64(len(poses)); share < 0.5 || share > 2 {
				t.Fatalf("uneven visits: %v", visits)
			}
		}
	}
}

// nearWall reports whether a point is within 5 cm of a wall of a 1 m box at the origin.
func nearWall(p Point) bool { return min(p.X, p.Y, 1-p.X, 1-p.Y) < 0.05 }

// foragerShareNearWalls returns the share of an hour that the forager spends near the
// walls of a 1 m box. Its other parameters are the defaults of a circuit file.
func foragerShareNearWalls(wallDistance, dt float64, seed uint64) float64 {
	params := ForagerParams{Speed: 0.15, SpeedTime: 0.7, Turn: 2, TurnTime: 0.08, WallDistance: wallDistance}
	motion := made(NewForager(made(Box(Point{}, 1, 1)), params))
	steps, near := int(3600/dt), 0
	var pose Pose
	for step := range steps {
		if pose = motion.Next(pose, step, dt, random.At(seed, step)); nearWall(pose.Point) {
			near++
		}
	}
	return float64(near) / float64(steps)
}

// The default forager keeps to the walls four times as much as the rat of Sargolini
// et al. (2006), and one that turns 15 cm from a wall matches that rat.
func TestTimeNearWallsBesideARealRat(t *testing.T) {
	const realShare = 0.092
	t.Run("rat", func(t *testing.T) {
		track, err := readTrack(t, testenv.Shared(t, "data/sargolini.npz"), "")
		if err != nil {
			t.Fatal(err)
		}
		near := 0 // The samples are evenly spaced, so their share is that of the time.
		for _, p := range track.points {
			if nearWall(p) {
				near++
			}
		}
		share := float64(near) / float64(track.Len())
		t.Logf("%.1f%%", 100*share)
		if math.Abs(share-realShare) > 0.001 {
			t.Errorf("the rat is near a wall for a share of %.4f, want %g", share, realShare)
		}
	})
	t.Run("forager", func(t *testing.T) {
		const seeds = 4
		for _, c := range []struct{ wallDistance, dt, want float64 }{
			{0.05, 0.01, 0.36}, {0.05, 0.02, 0.34}, {0.15, 0.01, realShare}, {0.15, 0.02, realShare},
		} {
			share := 0.0
			for seed := range uint64(seeds) {
				share += foragerShareNearWalls(c.wallDistance, c.dt, seed+1) / seeds
			}
			t.Logf("wall distance %g m, dt %g s: %.1f%%", c.wallDistance, c.dt, 100*share)
			if math.Abs(share-c.want) > 0.01 {
				t.Errorf("%+v: the forager is near a wall for a share of %.4f", c, share)
			}
		}
	})
}

func TestLaps(t *testing.T) {
	track := made(LinearTrack(2, 0.1))
	for _, c := range []struct {
		arena   *Arena
		params  LapsParams
		seconds int
		want    Point
		heading float64
	}{
		{track, LapsParams{Speed: 0.5}, 5, Point{1.5, 0.05}, math.Pi},
		{track, LapsParams{Speed: 0.5, OneWay: true}, 5, Point{0.5, 0.05}, 0},
		{made(Torus(2, 1)), LapsParams{Speed: 0.5}, 5, Point{0.5, 0.5}, 0},
		{made(RingTrack(Point{}, 2.1, 0.1)), LapsParams{Speed: math.Pi / 2}, 7, Point{0, -1}, 0},
		{ell(), LapsParams{Speed: 1, Route: []Point{{1.25, 0.25}, {0.5, 0.25}, {0.5, 1.5}}}, 1, Point{0.5, 0.5}, math.Pi / 2},
	} {
		got := made(NewLaps(c.arena, c.params)).Next(Pose{}, c.seconds, 1, 0)
		if got.minus(c.want).length() > 1e-4 || math.Abs(got.Heading-c.heading) > 0.01 {
			t.Errorf("%+v: got %+v, want %v heading %v", c.params, got, c.want, c.heading)
		}
	}
	if _, err := NewLaps(ell(), LapsParams{Route: []Point{{1.25, 0.25}, {1.75, 0.25}}}); err == nil {
		t.Error("a route through a wall was accepted")
	}
}
