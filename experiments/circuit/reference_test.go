package circuit

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/numpy"
)

// The tests of the equation examples hold them to the values of independent
// implementations, which docs/models/equation-examples.md lists. Where a value
// varies with the seed, they take the mean of runs 0, 1, 2 and so on, as many as
// the reference had.

// exampleFiles runs an example once, and returns what reads arrays from the files that it wrote.
func exampleFiles(t *testing.T, run int, nameOrText string, settings ...string) func(file string, names ...string) []numpy.Array {
	t.Helper()
	dir := t.TempDir()
	runOnce(t, experiments.Job{Run: run, Dir: dir}, nameOrText, settings...)
	return func(file string, names ...string) []numpy.Array {
		t.Helper()
		arrays, err := numpy.ReadArchive(filepath.Join(dir, file), 1<<23, names...)
		if err != nil {
			t.Fatal(err)
		}
		return arrays
	}
}

// inReference logs a measure, and fails unless it is in the reference's range.
func inReference(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	t.Logf("%s: %.5g (%.5g to %.5g)", what, got, low, high)
	between(t, what, got, low, high)
}

// nearReference is inReference for a value and its spread.
func nearReference(t *testing.T, what string, got, want, spread float64) {
	t.Helper()
	inReference(t, what, got, want-spread, want+spread)
}

// missesReference logs a measure that is known to lie outside the reference's range, as the
// manual says. It fails once that is no longer so, for the measure can then be held.
func missesReference(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	t.Logf("%s: %.5g, which MISSES %.5g to %.5g", what, got, low, high)
	if got >= low && got <= high {
		t.Errorf("%s now agrees; hold it with inReference, and update the manual", what)
	}
}

// wrapAngle returns the same angle from −π to π.
func wrapAngle(radians float64) float64 { return math.Remainder(radians, 2*math.Pi) }
