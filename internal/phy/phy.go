// Package phy knows the folders that the spike sorter Kilosort and its editor
// Phy write: which of their files hold a sorting, the sample rate in params.py,
// and the tables that describe the clusters. It opens no other file, such as
// the raw recording.
package phy

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/ammon/ammon/internal/fault"
)

const timesFile = "spike_times.npy"

// Folder holds the paths of the files that make up a sorting.
type Folder struct {
	// Times has each spike's sample number, and Clusters its cluster.
	Times, Clusters string

	params string   // empty if there is no params.py
	tables []string // the most trusted first
}

// Open finds the files of the sorting in a folder. It reads none of them.
func Open(dir string) (Folder, error) {
	present := func(names ...string) (paths []string) {
		for _, name := range names {
			// Lstat, so that a broken link is an error when it is read.
			if _, err := os.Lstat(filepath.Join(dir, name)); err == nil {
				paths = append(paths, filepath.Join(dir, name))
			}
		}
		return paths
	}
	// Until Phy has saved, older versions of Kilosort have only the templates.
	times, clusters := present(timesFile), present("spike_clusters.npy", "spike_templates.npy")
	if times == nil {
		return Folder{}, errNoSorting(dir)
	}
	if clusters == nil {
		return Folder{}, fault.Inputf("%s has neither spike_clusters.npy nor spike_templates.npy, so its spikes have no units; copy the sorter's whole folder", dir)
	}
	f := Folder{Times: times[0], Clusters: clusters[0], tables: present("cluster_group.tsv", "cluster_groups.csv", "cluster_KSLabel.tsv", "cluster_info.tsv")}
	if params := present("params.py"); params != nil {
		f.params = params[0]
	}
	return f, nil
}

func errNoSorting(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fault.Inputf("cannot read the folder: %w", err)
	}
	for _, entry := range entries {
		if inner := filepath.Join(dir, entry.Name()); holdsSorting(inner) {
			return fault.Inputf("%s has no %s, but %s has; name that folder", dir, timesFile, inner)
		}
	}
	return fault.Inputf("%s is a folder with no %s; name a Kilosort or Phy folder, or a file of spikes", dir, timesFile)
}

func holdsSorting(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, timesFile))
	return err == nil
}

// IsPart reports whether path is one of the files of a sorting.
func IsPart(path string) bool {
	f, err := Open(filepath.Dir(path))
	return err == nil && slices.Contains(f.Files(), filepath.Clean(path))
}

// Files returns the paths of all the files that decide what is read, in a fixed order.
func (f Folder) Files() []string {
	files := append([]string{f.Times, f.Clusters}, f.tables...)
	if f.params != "" {
		files = append(files, f.params)
	}
	return files
}
