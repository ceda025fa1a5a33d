package sweep

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ammon/ammon/experiments"
)

func TestAFolderIsTheFilesOfItsSorting(t *testing.T) {
	dir := t.TempDir()
	write := func(name, content string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	summed := func() inputs {
		in := inputs{}
		if err := in.add([]experiments.Setting{{Key: "spikes", Value: dir, File: true}}, false); err != nil {
			t.Fatal(err)
		}
		return in
	}
	write("spike_times.npy", "a")
	write("spike_clusters.npy", "bc")
	write("raw.dat", "samples")
	before := summed()
	// From: sha256sum spike_times.npy spike_clusters.npy | sha256sum
	const want = "00acdea2b810c04b865dc0a282fa3422a12f5bad9c894debd995942996e4a8fa"
	if got := before["spikes"]; got.SHA256 != want || got.Bytes != 3 || !slices.Contains(before.paths(), filepath.Join(dir, "spike_times.npy")) {
		t.Errorf("got %+v", got)
	}
	if write("raw.dat", "more samples"); before.unchanged() != nil {
		t.Error("the raw recording counts as an input")
	}
	if write("cluster_group.tsv", ""); before.unchanged() == nil || summed()["spikes"].SHA256 == want {
		t.Error("a new table of labels goes unnoticed")
	}
	before = summed()
	if write("spike_clusters.npy", "bcd"); before.unchanged() == nil {
		t.Error("new clusters go unnoticed")
	}
}
