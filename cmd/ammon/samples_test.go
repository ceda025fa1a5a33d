package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

// The samples in testdata/format1 and format2 are what users have on disk. Later versions
// must open them and give the same results, but for corrected ones; do not make them again to pass these tests.

func sample(t *testing.T, name string) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", name))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAStoredSweepResumes(t *testing.T) {
	slow(t)
	stored, fresh := sample(t, "format1/sweep"), t.TempDir()
	start(t, "run --out", fresh, filepath.Join(stored, "config.toml")).ends(t, 0, "")
	start(t, "sweep --resume --out", stored).ends(t, 0, "2 of 4 runs were computed, wholly or in part, by an earlier version")
	sameColumns(t, filepath.Join(stored, "results.csv"), filepath.Join(fresh, "results.csv"), correctedColumns("treves2004.recorded"))
}

func TestAStoredCheckpointResumes(t *testing.T) {
	slow(t)
	stored, fresh := sample(t, "format1/run"), t.TempDir()
	checkpoints := filepath.Join(stored, "ammon-state", "checkpoints")
	before, _ := os.ReadDir(checkpoints)
	start(t, "run --out", fresh, filepath.Join(stored, "config.toml")).ends(t, 0, "")
	start(t, "run --resume --out", stored).ends(t, 0, "1 of 1 runs were computed, wholly or in part, by an earlier version")
	sameColumns(t, filepath.Join(stored, "results.csv"), filepath.Join(fresh, "results.csv"), correctedColumns("treves2004"))
	if after, _ := os.ReadDir(checkpoints); len(before) != 1 || len(after) != 0 {
		t.Errorf("the checkpoint was not taken up: %v before, %v after", before, after)
	}
}

func TestAStoredReproductionResumes(t *testing.T) {
	slow(t)
	const figure = "reproduce oreilly1994/fig7 --quick --resume --out"
	stored, fresh := sample(t, "format2/reproduce"), t.TempDir()
	start(t, figure, fresh).ends(t, 0, "")
	start(t, figure, stored).ends(t, 0, "1 of 1 runs are already finished")
	sameResults(t, stored, fresh)
}

func TestTheManifestNamesEveryVersionThatComputedARun(t *testing.T) {
	slow(t)
	for _, name := range []string{"format1/sweep", "format1/run"} {
		stored := sample(t, name)
		path := filepath.Join(stored, "ammon-state", "state.json")
		state, _ := os.ReadFile(path)
		os.WriteFile(path, regexp.MustCompile(`"version": ".*"`).ReplaceAll(state, []byte(`"version": "v0.0.1"`)), 0o666)
		start(t, "run --resume --out", stored).ends(t, 0, "")
		var manifest struct {
			Version     string   `json:"version"`
			RunVersions []string `json:"run_versions"`
		}
		data, _ := os.ReadFile(filepath.Join(stored, "manifest.json"))
		if err := json.Unmarshal(data, &manifest); err != nil || !slices.Equal(manifest.RunVersions, []string{"v0.0.1", manifest.Version}) {
			t.Errorf("%s gave %+v, %v", name, manifest, err)
		}
	}
}
