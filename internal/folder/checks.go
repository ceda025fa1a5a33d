package folder

import (
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/ammon/ammon/internal/fault"
)

// checkOptions refuses what is wrong whatever results the folder holds.
func (f *Folder) checkOptions() error {
	o := f.options
	switch {
	case o.Resume && o.Force:
		return fault.Inputf("--resume keeps earlier results and --force removes them; give one of the two")
	case o.Resume && o.Dir == "":
		return fault.Inputf("--resume needs the folder to go on in; add --out DIR")
	}
	if err := CheckNames(o.Outputs); err != nil || o.Dir == "" {
		return err
	}
	if exists(o.Dir) && !isFolder(o.Dir) {
		return fault.Inputf("%s is a file; give --out a folder", o.Dir)
	}
	for _, above := range pathsTo(o.Dir) {
		if filepath.Base(above) == stateName {
			return fault.Inputf("%s is inside %s, which Ammon keeps for itself and clears; choose another --out", o.Dir, above)
		}
	}
	state := State(o.Dir)
	if input := f.inputs.at(state); input != "" {
		return fault.Inputf("the input file %s is in %s, which Ammon keeps for itself and clears; move the file, or choose another --out", input, state)
	}
	if entries, _ := os.ReadDir(state); len(entries) > 0 && !exists(State(o.Dir, lockName)) && !exists(State(o.Dir, listName)) {
		return fault.Inputf("%s holds files that Ammon did not write, and Ammon needs that name for itself; move it, or choose another --out", state)
	}
	return nil
}

// checkContents refuses a folder in which the command would harm an input, or
// replace anything without leave. Inputs come first, so that no advice leads to their loss.
func (f *Folder) checkContents() error {
	o := f.options
	names := slices.AppendSeq(slices.Clone(o.Outputs), maps.Keys(f.owned))
	for _, pattern := range o.Patterns {
		entries, _ := os.ReadDir(f.path(path.Dir(pattern))) // a folder that is not there holds no input
		for _, entry := range entries {
			if name := path.Join(path.Dir(pattern), entry.Name()); matches(fold(name), pattern) {
				names = append(names, name)
			}
		}
	}
	for _, name := range names {
		if err := f.checkNotInput(name); err != nil {
			return err
		}
	}
	for _, name := range slices.Concat(o.Outputs, o.Patterns) {
		if dir := f.path(path.Dir(name)); path.Dir(name) != "." && exists(dir) && !isFolder(dir) {
			return fault.Inputf("%s is a file, and Ammon needs that name for a folder; move it, or choose another --out", dir)
		}
	}
	if err := f.checkEarlierResults(); err != nil {
		return err
	}
	for _, name := range o.Outputs {
		if err := f.checkNotInTheWay(name); err != nil {
			return err
		}
	}
	return nil
}

// checkEarlierResults refuses results that the options neither continue nor replace.
func (f *Folder) checkEarlierResults() error {
	switch {
	case f.options.Force || f.Replacing || f.Resumed:
		return nil
	case len(f.owned) > 0 && f.options.CannotResume:
		return fault.Inputf("%s already holds results; add --force to replace them, or choose another --out", f.Dir)
	case len(f.owned) > 0:
		return fault.Inputf("%s already holds results; add --resume to continue them or --force to replace them, or choose another --out", f.Dir)
	}
	for _, name := range []string{"results.csv", "summary.csv", "claims.csv", "config.toml", "report.html", "manifest.json"} {
		if exists(f.path(name)) {
			return fault.Inputf("%s already holds %s and nothing to resume from; add --force to replace it, or choose another --out", f.Dir, name)
		}
	}
	return nil
}

func (f *Folder) checkNotInput(name string) error {
	if input := f.inputs.at(f.path(name)); input != "" {
		return fault.Inputf("the output %s would replace or remove the input file %s; choose another --out, or move the input", f.path(name), input)
	}
	return nil
}

// checkNotInTheWay refuses to replace a folder, or without Force a file that Ammon did not write.
func (f *Folder) checkNotInTheWay(name string) error {
	info, err := os.Lstat(f.path(name))
	_, ours := f.owned[name]
	switch {
	case err != nil:
		return nil
	case info.IsDir():
		return fault.Inputf("%s is a folder, and Ammon needs that name for a file; move it, or choose another --out", f.path(name))
	case ours || f.options.Force:
		return nil
	case len(f.owned) > 0 && !f.options.CannotResume:
		return fault.Inputf("%s is in the way and Ammon did not write it; move it and add --resume, or add --force", f.path(name))
	}
	return fault.Inputf("%s is in the way and Ammon did not write it; move it, or add --force, or choose another --out", f.path(name))
}
