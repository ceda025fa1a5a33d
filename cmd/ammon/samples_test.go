package main

import (
	"os"
	"path/filepath"
	"testing"
)

// The samples in testdata/format1 are what users have on disk. Later versions
// must open them and give the same results, but for corrected ones; do not make them again to pass these tests.

func sample(t *testing.T, name string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1", name))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAStoredSweepResumes(t *testing.T) {
	slow(t)
	stored, fresh := sample(t, "sweep"), t.TempDir()
	start(t, "run --out", fresh, filepath.Join(stored, "config.toml")).ends(t, 0, "")
	start(t, "sweep --resume --out", stored).ends(t, 0, "2 of 4 runs were computed, wholly or in part, by an earlier version")
	sameColumns(t, filepath.Join(stored, "results.csv"), filepath.Join(fresh, "results.csv"), correctedColumns("treves2004.recorded"))
}

func TestAStoredCheckpointResumes(t *testing.T) {
	slow(t)
	stored, fresh := sample(t, "run"), t.TempDir()
	checkpoints := filepath.Join(stored, "ammon-state", "checkpoints")
	before, _ := os.ReadDir(checkpoints)
	start(t, "run --out", fresh, filepath.Join(stored, "config.toml")).ends(t, 0, "")
	start(t, "run --resume --out", stored).ends(t, 0, "1 of 1 runs were computed, wholly or in part, by an earlier version")
	sameColumns(t, filepath.Join(stored, "results.csv"), filepath.Join(fresh, "results.csv"), correctedColumns("treves2004"))
	if after, _ := os.ReadDir(checkpoints); len(before) != 1 || len(after) != 0 {
		t.Errorf("the checkpoint was not taken up: %v before, %v after", before, after)
	}
}
