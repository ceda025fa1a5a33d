//go:build linux

package main

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"unicode/utf8"
)

func TestAWorkingFolderWhoseNameIsNotUTF8(t *testing.T) {
	slow(t)
	dir := filepath.Join(t.TempDir(), "M\xfcller")
	path := "t,x,y\n0,0,0\n1,0.5,0.1\n2,0.6,0.6\n3,0.1,0.5\n4,0.2,0.1\n5,0.5,0.3\n"
	if err := errors.Join(os.Mkdir(dir, 0o777), os.WriteFile(filepath.Join(dir, "path.csv"), []byte(path), 0o666)); err != nil {
		t.Fatal(err)
	}
	const rat = smallRat + "--set steps=200 --set trajectory.max_gap=2 "
	for _, line := range []string{"run" + rat + "--trajectory path.csv", "sweep" + rat + "--vary trajectory.file=path.csv"} {
		out, again := t.TempDir(), t.TempDir()
		t.Chdir(dir)
		start(t, line, "--out", out).ends(t, 0, "")
		t.Chdir(again)
		start(t, "run --resume --runs 2 --out", out).ends(t, 0, "1 of 2 runs are already finished")
		start(t, "run --out .", filepath.Join(out, "config.toml")).ends(t, 0, "")
		sameResults(t, again, out)
		if table, _ := os.ReadFile(filepath.Join(out, "results.csv")); !utf8.Valid(table) {
			t.Error("results.csv is not UTF-8")
		}
	}
}
