package testenv

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

// Snapshot is everything that was in a folder at one time.
type Snapshot struct {
	dir     string
	entries map[string]string // by path: a file's bytes, or where a link leads
}

// Tree returns a snapshot of dir.
func Tree(t testing.TB, dir string) Snapshot {
	t.Helper()
	s := Snapshot{dir, map[string]string{}}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		var data []byte
		if s.entries[path], _ = os.Readlink(path); err == nil && entry.Type().IsRegular() {
			data, err = os.ReadFile(path)
			s.entries[path] = string(data)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Unchanged fails the test for each path that has come, gone or changed since the snapshot.
func (s Snapshot) Unchanged(t testing.TB) {
	t.Helper()
	now := Tree(t, s.dir).entries
	for path, was := range s.entries {
		if is, there := now[path]; !there || is != was {
			t.Errorf("%s is gone or has changed", path)
		}
		delete(now, path)
	}
	for path := range now {
		t.Errorf("%s is new", path)
	}
}
