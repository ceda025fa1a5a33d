package recording

import (
	"math"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/testenv"
)

// decodeShared decodes one of the made-up recordings on which the first release gave a wrong number.
func decodeShared(t *testing.T, name string, settings ...string) *experiments.Summary {
	t.Helper()
	spikes, path := testenv.Shared(t, "faults/recordings/"+name+"_spikes.csv"), testenv.Shared(t, "faults/recordings/"+name+"_path.csv")
	summary, _, err := analyse(t, spikes, path, 1, append(settings, "decode.shuffles=5")...)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func TestSpikesFromAnotherWalk(t *testing.T) {
	for _, settings := range [][]string{{"decode.bin=0.05", "decode.window=0.1"}, {"decode.bin=0.05"}, {"decode.bin=0.1", "decode.window=1"}} {
		if s := decodeShared(t, "unrelated", settings...); !(s.Mean("bits") < 0.15 && s.Mean("shuffled_bits") < 0.15) {
			t.Errorf("%v: %v bits, and %v shuffled", settings, s.Mean("bits"), s.Mean("shuffled_bits"))
		}
	}
}

func TestAPathAlongALineIsDecodedOnTheLine(t *testing.T) {
	if got := decodeShared(t, "line", "decode.bin=0.1").Mean("median_error_cm"); math.Abs(got-2.37) > 0.01 {
		t.Errorf("the error is %v cm, want 2.37", got)
	}
}

// Half of the 240 tracked seconds is 480 windows, less the few that are slow.
func TestTheTrainingShareIsOfTrackedTime(t *testing.T) {
	s := decodeShared(t, "paused", "decode.bin=0.2")
	if math.Abs(s.Mean("median_error_cm")-19.4) > 2 || s.Mean("windows") < 470 || s.Mean("windows") > 480 {
		t.Errorf("%v cm in %v windows, want about 19.4 in 480", s.Mean("median_error_cm"), s.Mean("windows"))
	}
}
