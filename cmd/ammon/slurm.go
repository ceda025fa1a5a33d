package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ammon/ammon/experiments/sweep"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/slurm"
)

// slurmFlags are the flags of every command that can have a cluster do its runs.
type slurmFlags struct {
	*runFlags
	onSlurm, dryRun bool
	slurm           sweep.Slurm
}

func addSlurmFlags(cmd *cobra.Command) *slurmFlags {
	f, flags := &slurmFlags{runFlags: addRunFlags(cmd)}, cmd.Flags()
	flags.BoolVar(&f.onSlurm, "slurm", false, "submit the runs as a Slurm job array, wait, and merge them")
	flags.StringArrayVar(&f.slurm.Options, "sbatch", nil, "pass `OPTIONS` to sbatch, as they would stand after #SBATCH (repeatable)")
	flags.IntVar(&f.slurm.Tasks, "slurm-tasks", 100, "share the runs among at most `N` tasks")
	flags.BoolVar(&f.slurm.Detach, "detach", false, "with --slurm, return once the job is submitted; --resume merges later")
	flags.BoolVar(&f.dryRun, "dry-run", false, "with --slurm, check the parameters and print the batch script; write nothing")
	return f
}

// setUpSlurm completes the Slurm options, and returns the arguments that are not for sbatch.
func (f *slurmFlags) setUpSlurm(args []string) ([]string, error) {
	if dash := f.cmd.ArgsLenAtDash(); dash >= 0 && dash < len(args) {
		args, f.slurm.Options = args[:dash], append(f.slurm.Options, slurm.Line(args[dash:]))
	}
	if !f.onSlurm {
		if f.slurm.Options != nil || f.slurm.Detach || f.dryRun || f.cmd.Flags().Changed("slurm-tasks") {
			return nil, fault.Inputf("--sbatch, --slurm-tasks, --detach, --dry-run and options after -- need --slurm; add it, or leave them out")
		}
		return args, nil
	}
	program, err := os.Executable()
	f.slurm.Command = []string{program, "slurm-task", "--kernels=" + f.kernels, "--checkpoint=" + f.checkpoint}
	if f.memory != "" {
		f.slurm.Command = append(f.slurm.Command, "--memory="+f.memory)
	}
	if f.options.Threads > 0 {
		f.slurm.Options = slices.Insert(f.slurm.Options, 0, fmt.Sprintf("--cpus-per-task=%d", f.options.Threads))
	}
	if f.dryRun {
		f.slurm.DryRun = f.cmd.OutOrStdout()
	}
	f.options.Slurm = &f.slurm
	return args, err
}

// slurmTaskCommand is what the batch script runs.
func slurmTaskCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:    "slurm-task DIR",
		Short:  "Do one task of the job array that --slurm submitted",
		Args:   cobra.ExactArgs(1),
		Hidden: true,
	}
	flags := addRunFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		return flags.runAndPrint(func(ctx context.Context, o sweep.Options) (sweep.Outcome, error) {
			o.Out, o.Progress = args[0], nil
			return sweep.Outcome{}, sweep.Task(ctx, o, catalog()...)
		})
	}
	return cmd
}
