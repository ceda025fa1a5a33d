//go:build unix

package main

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

// A pipe that stays open and empty stands for any input that takes long to read.
func TestASignalEndsACommandThatIsStillReading(t *testing.T) {
	slow(t)
	dir := t.TempDir()
	pipe, out := filepath.Join(dir, "path.csv"), filepath.Join(dir, "out")
	if err := syscall.Mkfifo(pipe, 0o666); err != nil {
		t.Fatal(err)
	}
	p := start(t, "decode --spikes spikes.csv --trajectory", pipe, "--out", out)
	writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // It returns once the command has opened the pipe.
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	p.Process.Signal(syscall.SIGTERM)
	p.ends(t, 1, "interrupted before anything was written")
	if _, err := os.Stat(out); err == nil {
		t.Error("the output folder was made")
	}
}
