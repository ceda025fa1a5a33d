//go:build linux && !race

package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

// capped runs ammon after a ulimit command, and returns its exit code and output.
func capped(t *testing.T, limit, line string) (int, string) {
	cmd := exec.Command("sh", "-c", fmt.Sprintf(`ulimit %s && GOMAXPROCS=2 exec ammon %s --quiet --out "$0"`, limit, line), t.TempDir())
	output, _ := cmd.CombinedOutput()
	return cmd.ProcessState.ExitCode(), string(output)
}

func TestUnderACapARunIsRefusedOrFinishes(t *testing.T) {
	slow(t)
	for _, limit := range []string{"-v 1800000", "-d 400000"} {
		finished := 0
		for units := 4000; ; units += units / 2 {
			// No budget lifts a cap.
			code, output := capped(t, limit, fmt.Sprintf("run rolls1997 --memory 1T --set epochs=1 --set loading=0.01 --set units=%d", units))
			if code == 0 {
				finished++
				continue
			}
			if code != 2 || finished == 0 || !strings.Contains(output, "needs about") || !strings.Contains(output, "ulimit") {
				t.Errorf("under ulimit %s, after %d smaller runs, %d units gave exit status %d and\n%.500s", limit, finished, units, code, output)
			}
			break
		}
	}
}

func TestDecodeHoldsItsFileAgainstTheBudget(t *testing.T) {
	spikes := writeSpikes(t, "csv", 200_000, 10, 10)
	start(t, "decode --memory 1M --spikes", spikes, "--trajectory", writePath(t, 10), "--out", t.TempDir()).ends(t, 2, "spikes.file: loading")
}
