package slurm

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/folder"
)

// Job is a submitted array. Without an ID it is one whose number sbatch did not
// give, and Cluster then lists where it may be, with commas between.
type Job struct {
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
}

func (j Job) String() string {
	if j.ID == "" {
		return "the Slurm job that may have been queued"
	}
	return "Slurm job " + j.ID
}

// Status is what the queue says of a job.
type Status struct {
	// Job has the number, even if the job that was asked about had none.
	Job Job
	// Live says that a task has yet to end.
	Live bool
	// Reason is why a task is pending, in Slurm's words, or empty.
	Reason string
}

// Status asks about the job's tasks whose working folder is dir. The folder
// tells the job from one with the same number on another cluster, and finds a job without a number.
func (j Job) Status(ctx context.Context, dir string) (Status, error) {
	ended := []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}
	// A folder's name or a reason may hold any character, so the fields stand between random marks.
	mark := "|" + rand.Text()[:10] + "|"
	format := strings.Join([]string{"", "%F", "%T", "%r", "%Z", ""}, mark)
	args := []string{"--noheader", "--all", "--states=all", "--format=" + format}
	if j.ID != "" {
		args = append(args, "--jobs="+j.ID)
	}
	status := Status{Job: j}
	for cluster := range strings.SplitSeq(j.Cluster, ",") {
		out, err := call(ctx, cluster, "squeue", args...)
		if err != nil && strings.Contains(err.Error(), "Invalid job id") {
			continue // it ended so long ago that Slurm has forgotten it
		}
		if err == nil && !strings.Contains(out, mark) && strings.TrimSpace(out) != "" && !strings.HasPrefix(out, "CLUSTER:") {
			err = fmt.Errorf("squeue gave an answer that cannot be read: %.200q", out)
		}
		if err != nil {
			return status, err
		}
		for fields := strings.Split(out, mark)[1:]; len(fields) >= 5; fields = fields[5:] {
			id, state, reason, where := fields[0], fields[1], fields[2], fields[3]
			if slices.Contains(ended, state) || !folder.Same(where, dir) {
				continue
			}
			status.Job, status.Live = Job{id, cluster}, true
			if state != "RUNNING" && reason != "None" {
				status.Reason = reason
			}
		}
	}
	return status, nil
}

// Cancel ends the job's tasks.
func (j Job) Cancel(ctx context.Context) error {
	_, err := call(ctx, j.Cluster, "scancel", j.ID)
	return err
}
