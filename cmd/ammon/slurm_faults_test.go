//go:build linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
)

const tinySweep = "sweep kilborn1996 --vary noise=1,2"

// mock puts a shell script first on the PATH under a program's name. In it, $real is the program that it hides.
func mock(t *testing.T, program, script string) {
	t.Helper()
	dir := t.TempDir()
	real, _ := exec.LookPath(program)
	if err := os.WriteFile(filepath.Join(dir, program), []byte("#!/bin/sh\nreal="+real+"\n"+script+"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
}

// mockCluster stands in for a cluster with an empty queue, whose sbatch is the script.
func mockCluster(t *testing.T, sbatch string) {
	mock(t, "sbatch", sbatch)
	for _, program := range []string{"squeue", "scontrol", "scancel"} {
		mock(t, program, "")
	}
}

const timedOut = "echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2; exit 1"

func TestARefusedJobChangesNothing(t *testing.T) {
	slow(t)
	mockCluster(t, "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1")
	dir := t.TempDir()
	t.Chdir(dir)
	start(t, tinySweep+" --out scan").ends(t, 0, "")
	os.WriteFile("config.toml", []byte("experiment = 'kilborn1996'\nsweep.vary = ['noise=1,2']"), 0o666)
	before := testenv.Tree(t, dir)
	start(t, "sweep config.toml --slurm --out . --force").ends(t, 2, "the input file")
	for _, line := range []string{
		tinySweep, tinySweep + " --out . --force", tinySweep + " --out scan --force", "sweep scan/config.toml --seed 2 --out scan --force",
		"sweep --runs 2 --out scan --resume", "reproduce oreilly1994/fig8 --out scan --force", "reproduce --quick --out scan --force",
	} {
		start(t, line+" --slurm").ends(t, 1, "nothing was submitted")
		before.Unchanged(t)
	}
}

func TestAJobOfUnknownFateKeepsItsFolder(t *testing.T) {
	slow(t)
	mockCluster(t, timedOut)
	dir := filepath.Join(t.TempDir(), "out")
	mock(t, "squeue", "echo 'Unable to contact slurm controller' >&2; exit 1")
	start(t, tinySweep+" --slurm --out", dir).ends(t, 1, "not known whether the job was queued")
	start(t, tinySweep+" --force --out", dir).ends(t, 1, "cannot tell whether")
	mock(t, "squeue", "")
	start(t, "sweep --resume --out", dir).ends(t, 0, "0 of 2 runs are already finished")
}

func TestWithoutSlurmAJobIsNotTakenToHaveEnded(t *testing.T) {
	slow(t)
	mockCluster(t, "echo 7")
	dir, copied := filepath.Join(t.TempDir(), "it's 100%"), t.TempDir()
	start(t, tinySweep+" --slurm --detach --out", dir).ends(t, 0, "7")
	withoutSlurm(t)
	before := testenv.Tree(t, dir)
	for _, line := range []string{tinySweep + " --force", "sweep --resume", "bench --force", "reproduce --quick --force"} {
		start(t, line, "--out", dir).ends(t, 2, "cannot tell whether Slurm job 7 is still at work")
	}
	before.Unchanged(t)

	// A copy can be finished elsewhere, and so can the folder once the tasks have done their work.
	if err := os.CopyFS(copied, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	start(t, "sweep --resume --out", copied).ends(t, 0, "0 of 2 runs are already finished")
	for _, index := range []string{"0", "1"} {
		t.Setenv("SLURM_ARRAY_TASK_ID", index)
		start(t, "slurm-task", dir).ends(t, 0, "")
	}
	start(t, "sweep --resume --out", dir).ends(t, 0, "2 of 2 runs are already finished")
	sameResults(t, dir, copied)
}

func TestTheSubmittingMachineDoesNotJudgeMemory(t *testing.T) {
	const large = "sweep treves2004 --set grid=2000 --vary seed=1,2 "
	start(t, large+"--slurm --dry-run -- --mem=200G").ends(t, 0, "#SBATCH --mem=200G")
	start(t, large+"--slurm --dry-run --memory 1G").ends(t, 2, "the budget is 1 GB")
	start(t, "reproduce --quick --slurm --dry-run --out all -- --time=5").ends(t, 0, "all/treves2004\n")
}

func wantEmptyQueue(t *testing.T) {
	t.Helper()
	if queue := command(t, "squeue", "--noheader"); queue != "" {
		t.Errorf("Ctrl-C left jobs:\n%s", queue)
	}
}

// interruptAfter runs ammon until it prints the note, and checks that Ctrl-C then ends it and its jobs.
func interruptAfter(t *testing.T, note, line string) {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	printed := func(text string) bool {
		notes, _ := os.ReadFile(log.Name())
		return strings.Contains(string(notes), text)
	}
	p := exec.CommandContext(t.Context(), "ammon", strings.Fields(line)...)
	p.Stderr = log
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	waitFor(t, note, func() bool { return printed(note) })
	p.Process.Signal(syscall.SIGINT)
	if p.Wait(); !printed("interrupted with no run finished") {
		t.Errorf("%s ended with %v", line, p.ProcessState)
	}
	wantEmptyQueue(t)
}

// testSlurmFaults needs the cluster of startCluster.
func testSlurmFaults(t *testing.T) {
	local := t.TempDir()
	start(t, tinySweep+" --out", local).ends(t, 0, "")

	t.Run("options outrank variables, and a queued job keeps its request", func(t *testing.T) {
		t.Setenv("SBATCH_TIMELIMIT", "5")
		dir := filepath.Join(t.TempDir(), "two\nlines")
		job := strings.TrimSpace(start(t, tinySweep+" --slurm --detach --quiet --out", dir, "--", "--time=600", "--hold").ends(t, 0, ""))
		if limit := command(t, "squeue", "--noheader", "--format=%l", "--jobs="+job); limit != "10:00:00\n" {
			t.Errorf("the time limit is %q", limit)
		}
		before := testenv.Tree(t, dir)
		start(t, "sweep --resume --slurm --detach --runs 2 --out", dir).ends(t, 2, "the request cannot change")
		start(t, "sweep --resume --slurm --detach --out", dir).ends(t, 0, "Slurm's reason is: JobHeldUser")
		before.Unchanged(t)
		command(t, "scontrol", "release", job)
		waitFor(t, "the job's end", func() bool { return command(t, "squeue", "--noheader") == "" })
		start(t, "sweep --resume --out", dir).ends(t, 0, "2 of 2 runs are already finished")
		sameResults(t, dir, local)
	})

	t.Run("a job above its partition's limit", func(t *testing.T) {
		command(t, "scontrol", "create", "PartitionName=brief", "Nodes=node0", "MaxTime=1")
		interruptAfter(t, "PartitionTimeLimit", tinySweep+" --slurm --out "+t.TempDir()+" -- -p brief --time=9")
	})

	t.Run("sbatch queues the job and times out", func(t *testing.T) {
		mock(t, "sbatch", `$real "$@" >/dev/null; `+timedOut)
		dir := t.TempDir()
		start(t, tinySweep+" --slurm --out", dir).ends(t, 0, "")
		if sameResults(t, dir, local); recorded(dir) != 2 {
			t.Errorf("2 runs were done %d times", recorded(dir))
		}
	})

	t.Run("sbatch queues the job and gets Ctrl-C", func(t *testing.T) {
		mock(t, "sbatch", `$real --hold "$@" >/dev/null; kill -INT $PPID $$`)
		dir := filepath.Join(t.TempDir(), "out")
		start(t, tinySweep+" --slurm --out", dir).ends(t, 1, "cancelling Slurm job")
		wantEmptyQueue(t)
		start(t, "sweep --resume --out", dir).ends(t, 0, "")
	})

	t.Run("a run that is larger than its task's memory", func(t *testing.T) {
		start(t, "sweep treves2004 --vary grid=200 --slurm --out", t.TempDir(), "--", "--mem=50M").ends(t, 1, "Slurm gave its task 52.4 MB")
	})

	t.Run("a paper", func(t *testing.T) {
		const figure = "reproduce oreilly1994/fig8 --quick --out"
		here, there := t.TempDir(), t.TempDir()
		start(t, figure, here).ends(t, 0, "")
		start(t, figure, there, "--slurm", "--detach").ends(t, 0, "submitted Slurm job")
		start(t, figure, there, "--slurm", "--resume").ends(t, 0, "claims that hold")
		sameResults(t, there, here)
	})

	t.Run("all papers", func(t *testing.T) {
		const all = "reproduce --quick --slurm --out"
		dir := t.TempDir()
		jobs := start(t, all, dir, "--detach", "--quiet", "--", "--hold").ends(t, 0, "")
		if n := len(strings.Split(jobs, ",")); n != len(papers()) {
			t.Errorf("the jobs are %s", jobs)
		}
		start(t, all, dir, "--force").ends(t, 2, "is still at work")
		interruptAfter(t, "JobHeldUser", all+" "+dir+" --resume")
	})
}
