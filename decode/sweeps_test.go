package decode

import (
	"fmt"
	"math"
	"testing"

	"github.com/ammon/ammon/trajectory"
)

func TestSweepsByHand(t *testing.T) {
	torus, _ := trajectory.Torus(20, 1)
	criteria := SweepCriteria{Jump: 1, Distance: 3, Duration: 2}
	for _, c := range []struct {
		name, want string
		x          []float64
	}{
		{"steady, between jumps", "[{1 5 2}]", []float64{9, 1, 2, 3, 4, 5, 9}},
		{"through the seam", "[{0 5 2}]", []float64{2, 1, 0, 19, 18}},
		{"after a pause", "[{0 11 2}]", []float64{1, 1, 1, 1, 1, 2, 3, 4, 5, 6, 7}},
		{"too brief", "[]", []float64{1, 2, 3, 4}},
		{"too near", "[]", []float64{1, 2, 3, 2, 1, 2, 3}},
		{"broken by silence", "[]", []float64{1, 2, 3, math.NaN(), 4, 5, 6}},
	} {
		var path []trajectory.Point
		for _, x := range c.x {
			path = append(path, trajectory.Point{X: x})
		}
		if got := fmt.Sprint(criteria.Find(torus, path, 0.5)); got != c.want {
			t.Errorf("%s: %s, want %s", c.name, got, c.want)
		}
	}
}
