package slurm

import (
	"fmt"
	"strings"

	"github.com/ammon/ammon/internal/folder"
)

// Array is a job array whose tasks all run one command.
type Array struct {
	Name  string
	Tasks int
	// Dir is the tasks' working folder, where their logs go.
	Dir string
	// Options are the user's, each as it would stand after #SBATCH.
	Options []string
	Command []string
}

const logRedirection = ` >>"${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log" 2>&1`

// Script returns the batch script.
func (a Array) Script() string {
	lines := []string{"#!/bin/sh"}
	output, redirect := "%A_%a.log", ""
	if strings.ContainsAny(a.Dir, `%\`) { // Slurm would read the folder's name as a pattern too, so the shell opens the log
		output, redirect = "/dev/null", logRedirection
	}
	ours := []string{"--job-name=" + folder.SafeName(a.Name), a.indices(), "--nodes=1", "--ntasks=1", "--output=" + output}
	for _, option := range append(ours, a.Options...) {
		lines = append(lines, "#SBATCH "+option)
	}
	command := "exec" // so that Slurm's SIGTERM reaches the program, which then saves a checkpoint
	for _, word := range a.Command {
		command += " " + Quote(word)
	}
	return strings.Join(append(lines, command+redirect, ""), "\n")
}

func (a Array) indices() string { return fmt.Sprintf("--array=0-%d", a.Tasks-1) }

// Quote makes any text one word of a shell command.
func Quote(word string) string {
	if word != "" && strings.Trim(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./=:,") == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
