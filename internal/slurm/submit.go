package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// ErrUnknownOutcome marks a failure of sbatch after which the job may yet be in the queue.
var ErrUnknownOutcome = errors.New("it is not known whether the job was queued")

// Submit hands the array to sbatch. If sbatch gives no job number, Submit looks
// for the job in the queue. An error that is not ErrUnknownOutcome means that there is no job.
func (a Array) Submit(ctx context.Context) (Job, error) {
	// The command line outranks SBATCH_ variables, which outrank the script.
	args := []string{"--parsable"}
	for _, line := range a.Options {
		words, _ := split(line)
		args = append(args, words...)
	}
	cmd := command(ctx, "sbatch", append(args, a.indices(), "--chdir="+a.Dir)...)
	cmd.Stdin = strings.NewReader(a.Script())
	cmd.Cancel = nil // after an interruption, sbatch has until WaitDelay to give the number
	out, err := output(cmd)
	if match := regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;(\S+))?\s*$`).FindStringSubmatch(out); match != nil {
		return Job{match[1], match[2]}, nil
	}
	if cmd.ProcessState == nil {
		return Job{}, cmp.Or(ctx.Err(), err) // sbatch never started
	}
	// Slurm's words for a request or an answer that was lost on its way.
	lost := regexp.MustCompile(`(?i)timed? ?out|zero bytes|socket|communication|connection|broken pipe|(send|receive|shutdown) failure|message`)
	answered := err != nil && ctx.Err() == nil && cmd.ProcessState.Exited() && !lost.MatchString(err.Error())
	if answered && regexp.MustCompile(`(?i)invalid|unrecognized option`).MatchString(err.Error()) {
		return Job{}, err
	}
	if err == nil {
		err = fmt.Errorf("sbatch gave no job number, but %q", out)
	}

	// A busy controller may take a request some time after sbatch has given up on it.
	search, stop := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer stop()
	for tries := 1; ; tries++ {
		status, searchErr := Job{Cluster: Clusters(a.Options)}.Status(search, a.Dir)
		switch {
		case status.Live:
			return status.Job, nil
		case searchErr == nil && answered:
			return Job{}, err
		case tries < 3:
			time.Sleep(time.Second)
		case searchErr != nil:
			return Job{}, fmt.Errorf("%v\n%w, since %v", err, ErrUnknownOutcome, searchErr)
		default:
			return Job{}, fmt.Errorf("%v\n%w: squeue does not list it now, but Slurm may still take it", err, ErrUnknownOutcome)
		}
	}
}
