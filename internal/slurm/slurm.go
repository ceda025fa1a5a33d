// Package slurm talks to a Slurm cluster through sbatch, squeue, scancel and scontrol.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ammon/ammon/internal/fault"
)

// Available returns an error if this machine lacks Slurm's commands.
func Available() error {
	for _, program := range []string{"sbatch", "squeue"} {
		if _, err := exec.LookPath(program); err != nil {
			return fault.Inputf("%s is not on the PATH; use --slurm on a cluster's login node, or leave it out to run here", program)
		}
	}
	return nil
}

// command prepares one of Slurm's commands, without the variables that would mislead it.
func command(ctx context.Context, program string, args ...string) *exec.Cmd {
	misleading := []string{
		"SQUEUE_", "SCANCEL_", // would filter what is listed or cancelled
		"SBATCH_WAIT=",                           // would make sbatch block
		"SLURM_MEM_PER_", "SLURM_CPUS_PER_TASK=", // from a job that submits, would pass for the tasks' own allocation
	}
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(misleading, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
	})
	cmd.WaitDelay = 2 * time.Second
	return cmd
}

// output runs a command and returns what it printed, even if it failed.
func output(cmd *exec.Cmd) (string, error) {
	var complaint bytes.Buffer
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s failed: %s", cmd.Args[0], cmp.Or(strings.TrimSpace(complaint.String()), err.Error()))
	}
	return string(out), err
}

// call runs one of Slurm's commands on a cluster, or with "" on the usual one.
func call(ctx context.Context, cluster, program string, args ...string) (string, error) {
	if cluster != "" {
		args = append([]string{"--clusters=" + cluster}, args...)
	}
	out, err := output(command(ctx, program, args...))
	return out, cmp.Or(ctx.Err(), err)
}

// MaxTasks returns the most tasks that an array with these options may have:
// the cluster's own limit, or Slurm's default if the cluster does not say.
func MaxTasks(ctx context.Context, options []string) int {
	var limits []int
	for cluster := range strings.SplitSeq(Clusters(options), ",") {
		config, _ := call(ctx, cluster, "scontrol", "show", "config")
		for _, match := range regexp.MustCompile(`(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`).FindAllStringSubmatch(config, -1) {
			n, _ := strconv.Atoi(match[1])
			limits = append(limits, max(1, n))
		}
	}
	if limits == nil {
		return 1001
	}
	return slices.Min(limits)
}

// Task is a process's place in its array, and what Slurm has given it.
type Task struct {
	Index, CPUs int
	// Memory is in bytes, or 0 if the allocation sets no limit.
	Memory float64
}

// ThisTask returns the task that this process is.
func ThisTask() (Task, error) {
	index, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || index < 0 {
		return Task{}, fault.Inputf("this is no task of a Slurm array; use ammon sweep --slurm")
	}
	number := func(variable string) int {
		n, _ := strconv.Atoi(os.Getenv(variable)) // 0 if it is not set
		return max(0, n)
	}
	cpus := cmp.Or(number("SLURM_CPUS_PER_TASK"), number("SLURM_CPUS_ON_NODE"), 1)
	mebibytes := cmp.Or(number("SLURM_MEM_PER_NODE"), number("SLURM_MEM_PER_CPU")*cmp.Or(number("SLURM_CPUS_ON_NODE"), cpus))
	return Task{index, cpus, float64(mebibytes) * (1 << 20)}, nil
}
