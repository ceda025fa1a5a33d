package slurm

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/folder"
)

// Where a job's files are in the state subfolder of its output folder.
const (
	Dir            = "slurm" // the tasks' working folder
	ScriptFile     = Dir + "/job.sh"
	SubmissionFile = Dir + "/job.json"
)

// Submission is the latest job of an output folder. It is saved before sbatch is
// called, and again with the job's number. Task i of the array does every
// Tasks-th of the Runs, starting with number i.
type Submission struct {
	Job   Job   `json:"job"`
	Tasks int   `json:"tasks"`
	Runs  []int `json:"runs"`
	// Request is what was asked for, which gives the runs their numbers.
	Request string `json:"request"`

	out string // the output folder
}

// ReadSubmission returns the latest job of the output folder, or nil if it has none that may be at work.
func ReadSubmission(out string) (*Submission, error) {
	path, s := folder.State(out, SubmissionFile), &Submission{out: out}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err == nil {
		err = json.Unmarshal(data, s)
	}
	if err != nil {
		return nil, fault.Inputf("cannot read %s: %v; if no Slurm job is at work in the folder, delete that file", path, err)
	}
	return s, nil
}

// Status asks Slurm about the job. Its error says what to do if Slurm cannot be asked.
func (s *Submission) Status(ctx context.Context) (Status, error) {
	path := folder.State(s.out, SubmissionFile)
	if !CanAsk() {
		return Status{}, fault.Inputf("cannot tell whether %v is still at work in %s, since squeue is not on the PATH; "+
			"use the cluster's login node, or if the job has ended, delete %s", s.Job, s.out, path)
	}
	status, err := s.Job.Status(ctx, folder.State(s.out, Dir))
	if err != nil {
		return status, fmt.Errorf("cannot tell whether %v has ended: %w; try again, or if it has, delete %s", s.Job, err, path)
	}
	return status, nil
}

// CanAsk reports whether this machine has the command that lists the queue.
func CanAsk() bool {
	_, err := exec.LookPath("squeue")
	return err == nil
}

// Moved reports whether the output folder has another path than the one that the job was given.
func (s *Submission) Moved() bool {
	script, err := os.ReadFile(folder.State(s.out, ScriptFile))
	if err != nil {
		return false
	}
	// The folder is the last word of the command, before any redirection.
	command, _, _ := strings.Cut(strings.TrimSuffix(string(script), "\n"), logRedirection)
	given := command[strings.LastIndex(command, " ")+1:]
	if quoted, ok := strings.CutSuffix(strings.ReplaceAll(command, `'\''`, "\x00"), "'"); ok {
		given = strings.ReplaceAll(quoted[strings.LastIndex(quoted, "'")+1:], "\x00", "'")
	}
	return !folder.Same(given, s.out)
}

// Busy returns the error that refuses a command because this job is at work in the output folder.
func (s Status) Busy(out string) error {
	reason := ""
	if s.Reason != "" {
		reason = " (pending: " + s.Reason + ")"
	}
	return fault.Inputf("%v is still at work in %s%s; to wait for it, repeat its request with --resume --slurm, or end it with scancel %s", s.Job, out, reason, s.Job.ID)
}

// CheckIdle returns an error unless it is certain that no job is at work in the output folder.
func CheckIdle(ctx context.Context, out string) error {
	s, err := ReadSubmission(out)
	if s == nil {
		return err
	}
	status, err := s.Status(ctx)
	if status.Live {
		return status.Busy(out)
	}
	return err
}
