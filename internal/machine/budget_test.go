package machine

import (
	"math"
	"runtime/debug"
	"strings"
	"testing"
)

func TestTheRuntimeKeepsTheBudget(t *testing.T) {
	t.Setenv("GOMEMLIMIT", "")
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	for _, budget := range []float64{0, 1e3, 100e6} {
		if SetBudget(budget); math.Abs(Budget()-budget) > 1 {
			t.Errorf("a budget of %g came back as %g", budget, Budget())
		}
	}
	if err := Check(101e6, Budget()); err == nil || !strings.Contains(err.Error(), "101 MB of memory and the budget is 100 MB") {
		t.Errorf("got %v", err)
	}
}
