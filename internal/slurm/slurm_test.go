package slurm

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestLinesAreCutIntoTheirWords(t *testing.T) {
	words := []string{"--comment", `a "b" #c \ 'd'`, "-J", "", "--time=5"}
	for line, want := range map[string][]string{
		Line(words):                     words,
		`-p  short --comment='a b' # c`: {"-p", "short", "--comment=a b"},
	} {
		if got, closed := split(line); !closed || !slices.Equal(got, want) {
			t.Errorf("%s gave %q", line, got)
		}
	}
}

func TestOptionsAreChecked(t *testing.T) {
	for line, want := range map[string]string{
		"--time=5 -p short -Hc2 --exclusive --nice=5 -k": "",
		`--comment "x -a --wait" --wait-all-nodes=1`:     "",
		"-a0-3":         "Ammon chooses",
		"-Ha 0-3":       "Ammon chooses",
		"--arr=0-3":     "Ammon chooses",
		"--chdir /tmp":  "Ammon chooses",
		"--test-only":   "Ammon chooses",
		"--hold job.sh": `"job.sh" is no sbatch option`,
		"-N1 : -N2":     `":" is no sbatch option`,
		"--comment":     "lacks its value",
		`--comment="a`:  "quotes closed",
		"-t 5\nrm x":    "one line",
	} {
		if err := Check([]string{line}); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v, want %q", line, err, want)
		}
	}
}

func TestTheClusterOptionOutranksTheVariable(t *testing.T) {
	t.Setenv("SBATCH_CLUSTERS", "a")
	if got := Clusters(nil) + " " + Clusters([]string{"-M b,c"}); got != "a b,c" {
		t.Errorf("got %s", got)
	}
}

func TestATaskKnowsItsAllocation(t *testing.T) {
	for name, value := range map[string]string{"ARRAY_TASK_ID": "3", "CPUS_PER_TASK": "1", "CPUS_ON_NODE": "2", "MEM_PER_CPU": "100", "MEM_PER_NODE": ""} {
		t.Setenv("SLURM_"+name, value)
	}
	if got, err := ThisTask(); err != nil || got != (Task{3, 1, 200 << 20}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
