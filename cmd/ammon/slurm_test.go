//go:build linux

package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
)

// command runs a program to its end and returns what it printed.
func command(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, output)
	}
	return string(output)
}

// freePorts returns a port that is free on loopback, as is the next.
func freePorts(t *testing.T) int {
	for port := 16817 + 2*(os.Getpid()%5000); port < 30000; port += 2 {
		first, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
		if err != nil {
			continue
		}
		second, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port+1))
		if first.Close(); err == nil {
			second.Close()
			return port
		}
	}
	t.Fatal("no free ports")
	return 0
}

// startCluster starts a private Slurm with four CPUs, which takes arrays of at most three tasks.
func startCluster(t *testing.T) {
	slow(t)
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin:/sbin")
	for _, tool := range []string{"sbatch", "slurmctld", "slurmd", "munged", "ss"} {
		testenv.Tool(t, tool)
	}
	dir, err := os.MkdirTemp("/tmp", "slurm") // sockets need a short path
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	t.Setenv("SLURM_LOCAL_PORT", fmt.Sprint(freePorts(t)))
	t.Setenv("SLURM_LOCAL_CPUS", "4")
	t.Setenv("SLURM_LOCAL_ARRAY", "3")
	script := filepath.Join(testenv.Root(), ".ci", "slurm-local.sh")
	if output, err := exec.Command(script, "start", dir).CombinedOutput(); err != nil {
		testenv.Missing(t, "a private Slurm cluster: "+string(output))
	}
	t.Cleanup(func() { command(t, script, "stop", dir) })
}

func TestSlurm(t *testing.T) {
	startCluster(t)
	const sweep = "sweep" + smallRat + "--set steps=300 --vary adaptation=0:0.1:5 --runs 2"
	local := t.TempDir()
	start(t, sweep, "--out", local).ends(t, 0, "")

	t.Run("more runs than an array has tasks, in an awkward folder", func(t *testing.T) {
		dir := filepath.Join(t.TempDir(), `it's "100%j" $(sure) \ #1`)
		start(t, sweep, "--slurm", "--threads=2", "--out", dir).ends(t, 0, "10 runs in 3 tasks")
		sameResults(t, dir, local)
		if logs := stateFiles(dir, "slurm/*_[0-2].log"); len(logs) != 3 {
			t.Errorf("the logs are %v", logs)
		}
	})

	t.Run("a cancelled task", func(t *testing.T) {
		dir := filepath.Join(t.TempDir(), "50%j done")
		job := strings.TrimSpace(start(t, sweep, "--slurm", "--detach", "--quiet", "--out", dir, "--", "--hold", "--comment", `a "b" #c`).ends(t, 0, ""))
		if comment := command(t, "squeue", "--noheader", "--format=%k", "--jobs="+job); comment != "a \"b\" #c\n" {
			t.Errorf("sbatch was given the comment %q", comment)
		}
		start(t, sweep, "--force", "--out", dir).ends(t, 2, "job "+job+" is still at work")
		start(t, "sweep --resume --out", dir).ends(t, 2, "job "+job+" is still at work")
		command(t, "scancel", job+"_1")
		command(t, "scontrol", "release", job+"_0,"+job+"_2")
		start(t, "sweep --resume --slurm --out", dir).ends(t, 0, "3 runs in 3 tasks")
		sameResults(t, dir, local)
		if n := recorded(dir); n != 10 {
			t.Errorf("10 runs were done %d times", n)
		}
	})

	t.Run("a task cancelled at work", func(t *testing.T) {
		dir := t.TempDir()
		const endless = "sweep" + smallRat + "--vary steps=300,1000000000 --slurm --checkpoint=50ms --resume --out"
		p := start(t, endless, dir)
		waitFor(t, "one result and one checkpoint", func() bool {
			return recorded(dir) == 1 && stateFiles(dir, "checkpoints/*.checkpoint") != nil
		})
		command(t, "scancel", "--partition=local")
		p.ends(t, 1, "1 of 2 runs failed; the first was run 0 at steps=1000000000: no result")

		p = start(t, endless, dir)
		waitFor(t, "the second job", func() bool { return len(stateFiles(dir, "slurm/*.log")) == 3 })
		p.Process.Signal(syscall.SIGINT)
		p.ends(t, 1, "1 run in 1 task")
		wantEmptyQueue(t)
	})

	t.Run("faults", testSlurmFaults)

	t.Run("an option that sbatch refuses", func(t *testing.T) {
		dir := filepath.Join(t.TempDir(), "out")
		start(t, sweep, "--slurm", "--sbatch=--partition=none", "--out", dir).ends(t, 1, "invalid partition")
		if _, err := os.Stat(dir); err == nil {
			t.Error("the folder was left behind")
		}
	})
}
