package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const smallRat = " treves2004 --set grid=6 --set perforant.fan_in=8 --set collaterals.fan_in=10 --set decode.bins=6 --set sessions=1 "

func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole experiments")
	}
}

func TestAPointIsWhatRunGives(t *testing.T) {
	slow(t)
	const common = smallRat + "--set steps=300 --runs 2 --seed 9 "
	swept, alone := t.TempDir(), t.TempDir()
	start(t, "sweep"+common+"--vary adaptation=0:0.09:4 --out", swept).ends(t, 0, "")
	start(t, "run"+common+"--set adaptation=0.06 --out", alone).ends(t, 0, "")
	all, _ := os.ReadFile(filepath.Join(swept, "results.csv"))
	want, _ := os.ReadFile(filepath.Join(alone, "results.csv"))
	var got string
	for line := range strings.Lines(string(all)) {
		if value, rest, _ := strings.Cut(line, ","); value == "adaptation" || value == "0.06" {
			got += rest
		}
	}
	if got != string(want) {
		t.Errorf("the sweep has\n%s\nand the run\n%s", got, want)
	}
}

func withoutSlurm(t *testing.T) {
	program, _ := exec.LookPath("ammon")
	t.Setenv("PATH", filepath.Dir(program))
}

func TestSlurmWithoutSbatch(t *testing.T) {
	withoutSlurm(t)
	t.Chdir(t.TempDir())
	start(t, "sweep kilborn1996 --vary noise=1,2 --slurm").ends(t, 2, "sbatch is not on the PATH")
	if files, _ := os.ReadDir("."); len(files) > 0 {
		t.Errorf("wrote %v", files)
	}
}
