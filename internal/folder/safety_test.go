package folder

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/testenv"
)

// put writes files under dir that hold their own names, and for "NAME>TARGET" a symbolic link.
func put(t *testing.T, dir string, entries ...string) {
	t.Helper()
	for _, entry := range entries {
		name, target, link := strings.Cut(entry, ">")
		path := filepath.Join(dir, name)
		err := os.MkdirAll(filepath.Dir(path), 0o777)
		if !link {
			err = errors.Join(err, os.WriteFile(path, []byte(name), 0o666))
		} else if err := os.Symlink(filepath.Join(dir, target), path); err != nil {
			testenv.Missing(t, "symbolic links")
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestNoNameOrLinkGetsPastAnInput(t *testing.T) {
	for _, c := range []struct{ name, files, out, input string }{
		{"the same name", "out/units.csv", "out", "out/units.csv"},
		{"another spelling", "out/units.csv x/y", "x/../out", "out/./units.csv"},
		{"a link as the input", "out/units.csv in>out/units.csv", "out", "in"},
		{"a link as the output", "in out/units.csv>in", "out", "in"},
		{"a linked output folder", "data/units.csv out>data", "out", "data/units.csv"},
		{"a linked input folder", "out/units.csv data>out", "out", "data/units.csv"},
		{"an output that leads to the input's folder", "data/in out/units.csv>data", "out", "out/units.csv/in"},
		{"a figure", "out/figures/a.svg", "out", "out/figures/a.svg"},
		{"a figure in capitals", "out/figures/A.SVG", "out", "out/figures/A.SVG"},
		{"linked figures", "data/a.svg out/figures>data", "out", "data/a.svg"},
		{"the state", "out/ammon-state/lock out/ammon-state/runs/in", "out", "out/ammon-state/runs/in"},
		{"a link into the state", "out/ammon-state/lock out/ammon-state/in in>out/ammon-state/in", "out", "in"},
		{"a link out of the state", "out/ammon-state/lock in out/ammon-state/in>in", "out", "out/ammon-state/in"},
		{"a linked state", "data/in out/ammon-state>data", "out", "data/in"},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			put(t, dir, strings.Fields(c.files)...)
			t.Chdir(dir)
			before := testenv.Tree(t, dir)
			for _, o := range []Options{{}, {Force: true}, {Resume: true}} {
				o.Dir, o.Inputs, o.Outputs, o.Patterns = c.out, []string{c.input}, []string{"units.csv"}, []string{"figures/*.svg"}
				refused(t, o, "the input file "+c.input)
			}
			before.Unchanged(t)
		})
	}
}

func TestAnInputIsSafeFromAnOutputThatWasNotAnnounced(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "in", "figures/spikes.csv")
	if err := os.Link(filepath.Join(dir, "in"), filepath.Join(dir, "linked")); err != nil {
		t.Fatal(err)
	}
	f := open(t, Options{Dir: dir, Force: true, Patterns: []string{"figures/*.svg"},
		Inputs: []string{filepath.Join(dir, "in"), filepath.Join(dir, "figures", "spikes.csv")}})
	for _, name := range []string{"in", "linked", "figures/spikes.csv", "../in", "ammon-state/lock"} {
		if err := f.Write(name, Bytes(nil)); !fault.IsInput(err) {
			t.Errorf("writing %s gave %v", name, err)
		}
	}
	if err := f.Write("figures/a.svg", Bytes(nil)); err != nil || content(dir, "in") != "in" {
		t.Errorf("got %v, and the input holds %q", err, content(dir, "in"))
	}
}

func TestWhatIsInTheWayIsRefusedAtOnce(t *testing.T) {
	for files, want := range map[string]string{
		"out/units.csv/mine":                    "is a folder",
		"out/figures":                           "is a file",
		"out/ammon-state/notes":                 "did not write",
		"mine/x out/ammon-state>mine":           "did not write",
		"x/ammon-state/y/z out>x/ammon-state/y": "keeps for itself",
	} {
		dir := t.TempDir()
		put(t, dir, strings.Fields(files)...)
		before := testenv.Tree(t, dir)
		refused(t, Options{Dir: filepath.Join(dir, "out"), Force: true, Outputs: []string{"units.csv"}, Patterns: []string{"figures/*"}}, want)
		before.Unchanged(t)
	}
}

func TestNoTwoOutputsShareAName(t *testing.T) {
	for _, pair := range [][]string{{"a.npz", "a.npz"}, {"CA1.npz", "ca1.npz"}, {"\u00e9", "E\u0301"}} {
		refused(t, Options{Dir: t.TempDir(), Outputs: pair}, "share")
		f := open(t, Options{Dir: t.TempDir(), Force: true})
		f.Write(pair[0], Bytes([]byte("first")))
		if err := f.Write(pair[1], Bytes(nil)); !fault.IsInput(err) || content(f.Dir, pair[0]) != "first" {
			t.Errorf("%q gave %v", pair, err)
		}
	}
}

// used returns a folder with results, state and a file of the user's.
func used(t *testing.T) string {
	f := open(t, Options{Dir: t.TempDir()})
	old := Bytes([]byte("old"))
	if err := errors.Join(f.Write("results.csv", old), f.Write("figures/a.svg", old), f.WriteState("journal/1", old), f.Close()); err != nil {
		t.Fatal(err)
	}
	put(t, f.Dir, "config.toml")
	return f.Dir
}

func TestAFailedStartIsUndone(t *testing.T) {
	empty := t.TempDir()
	for root, o := range map[string]Options{used(t): {Force: true, Outputs: []string{"config.toml"}}, used(t): {Resume: true}, empty: {}} {
		if o.Dir = root; root == empty {
			o.Dir = filepath.Join(root, "a", "b")
		}
		before, data := testenv.Tree(t, root), Bytes([]byte("new"))
		o.Start = func(f *Folder) error {
			if err := errors.Join(f.RemoveStale("figures/*"), f.Write("results.csv", data), f.Write("more/b", data),
				f.WriteState("journal/1", data), f.WriteState("slurm/job.sh", data)); err != nil {
				t.Error(err)
			}
			return fault.Inputf("no")
		}
		refused(t, o, "no")
		before.Unchanged(t)
	}
}

func TestAForcedStartThatWasKilledIsCarriedThrough(t *testing.T) {
	killed := t.TempDir()
	open(t, Options{Dir: used(t), Force: true, Start: func(f *Folder) error {
		return errors.Join(f.Write("summary.csv", Bytes(nil)), os.CopyFS(killed, os.DirFS(f.Dir)))
	}})
	f := open(t, Options{Dir: killed, Resume: true})
	f.Close()
	if entries, _ := os.ReadDir(State(killed)); f.Resumed || !f.Replacing || len(f.Names()) > 0 || len(entries) != 2 {
		t.Errorf("got %+v with the state %v", f, entries)
	}
}

func TestAbsoluteFollowsALinkedWorkingFolder(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "real/inner/x", "real/out/x", "link>real/inner")
	t.Chdir(filepath.Join(dir, "link"))
	if got := Absolute("../out"); !Same(got, filepath.Join(dir, "real", "out")) {
		t.Errorf("got %s", got)
	}
}
