package trajectory

import (
	"fmt"
	"math"
	"testing"

	"github.com/ammon/ammon/internal/random"
)

func TestAMoveBouncesAsABallDoes(t *testing.T) {
	box, disc, torus := made(Box(Point{}, 1, 1)), made(Circle(Point{}, 2)), made(Torus(1, 1))
	for _, c := range []struct {
		arena          *Arena
		from, velocity Point
		want           string // x, y, heading in degrees, and speed, after one second
	}{
		{box, Point{0.5, 0.5}, Point{0.3, 0.4}, "0.8000 0.9000 53 0.5"},
		{box, Point{0.9, 0.5}, Point{0.3, 0.4}, "0.8000 0.9000 127 0.5"},
		{box, Point{0.9, 0.9}, Point{0.3, 0.3}, "0.8000 0.8000 -135 0.424"}, // into the very corner
		{box, Point{0.5, 0.5}, Point{2.25, 0}, "0.7500 0.5000 0 2.25"},      // there and back
		{box, Point{0, 0}, Point{0.3, 0.4}, "0.3000 0.4000 53 0.5"},         // off the walls that it stands on
		{box, Point{0, 0.5}, Point{-0.25, 0}, "0.2500 0.5000 0 0.25"},
		{box, Point{0.2, 0}, Point{0.3, 0}, "0.5000 0.0000 0 0.3"},      // along a wall
		{box, Point{0.2, 0.2}, Point{}, "0.2000 0.2000 57 0"},           // it keeps its heading of 1 radian
		{disc, Point{0, 0.6}, Point{1.8, 0}, "0.5200 -0.3600 -106 1.8"}, // it meets the wall at (0.8, 0.6), and leaves along (-0.28, -0.96)
		{torus, Point{0.9, 0.1}, Point{0.3, -0.4}, "0.2000 0.7000 -53 0.5"},
	} {
		p := c.arena.Move(Pose{Point: c.from, Heading: 1}, c.velocity, 1)
		if got := fmt.Sprintf("%.4f %.4f %d %.3g", p.X, p.Y, int(math.Round(p.Heading*180/math.Pi)), p.Speed); got != c.want {
			t.Errorf("from %v at %v: got %s, want %s", c.from, c.velocity, got, c.want)
		}
	}
}

// crosses reports whether the segment from p to q has its ends on either side of a wall, within the wall's length.
func crosses(p, q Point, w Wall) bool {
	side := func(a, b, c Point) float64 { return (b.X-a.X)*(c.Y-a.Y) - (b.Y-a.Y)*(c.X-a.X) }
	return side(w.From, w.To, p)*side(w.From, w.To, q) < 0 && side(p, q, w.From)*side(p, q, w.To) < 0
}

func TestNoVelocityTakesTheRatThroughAWall(t *testing.T) {
	for name, arena := range everyArena() {
		draws, pose, moved := random.New(3), arena.Release(4), 0
		const steps = 30_000
		for step := range steps {
			// Strides run from a micrometre to a hundred metres. Some go along an axis, and some straight at a corner.
			direction := towards(2 * math.Pi * draws.Float64())
			if step%3 == 1 {
				direction = [...]Point{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}[draws.IntN(4)]
			}
			velocity := direction.times(math.Pow(10, 8*draws.Float64()-6))
			if step%3 == 2 && len(arena.walls) > 0 {
				velocity = arena.walls[draws.IntN(len(arena.walls))].To.minus(pose.Point).times(float64(1 + draws.IntN(2)))
			}
			next := arena.Move(pose, velocity, 1)
			if !arena.Contains(next.Point) || arena.inner > 0 && (Wall{pose.Point, next.Point}).nearest(arena.centre).minus(arena.centre).length() < arena.inner {
				t.Fatalf("%s: from %v at %v the rat leaves the floor for %v", name, pose, velocity, next)
			}
			for _, wall := range arena.walls {
				if crosses(pose.Point, next.Point, wall) {
					t.Fatalf("%s: from %v at %v the rat crosses %v", name, pose, velocity, wall)
				}
			}
			if next.Point != pose.Point {
				moved++
			}
			pose = next
		}
		if moved < steps*9/10 {
			t.Errorf("%s: the rat is stuck in %d steps of %d", name, steps-moved, steps)
		}
	}
}
