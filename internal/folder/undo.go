package folder

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// history is how to put the folder back as the command found it.
type history struct {
	steps   []func() error  // to be taken last first
	changed map[string]bool // the paths that replace has a step for
	backups int             // the files in the subfolder replacedName
	final   bool            // nothing can be undone any more
}

func (h *history) onUndo(step func() error) {
	if !h.final {
		h.steps = append(h.steps, step)
	}
}

// Discard undoes a start that came to nothing: it removes what the command made
// and puts back what it replaced. It stops at a step that fails, and does
// nothing once DropReplaced has made the changes final.
func (f *Folder) Discard() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, step := range slices.Backward(f.history.steps) {
		if step() != nil {
			break
		}
	}
	f.history = history{final: true}
}

// DropReplaced says that the start has succeeded, and frees the space of what it
// replaced. After it, Discard undoes only a command that found no earlier work.
func (f *Folder) DropReplaced() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.history.final || f.history.backups == 0 && !f.Resumed {
		return nil
	}
	f.history = history{final: true}
	return RemoveState(f.Dir, replacedName)
}

// replace moves the file from to path, in one step.
func (f *Folder) replace(path, from string) error {
	if err := f.makeFolders(filepath.Dir(path)); err != nil {
		return WriteError(path, err)
	}
	if h := &f.history; !h.final && !h.changed[path] {
		if !exists(path) {
			h.onUndo(func() error { return os.RemoveAll(path) })
		} else if err := f.backUp(path, linkOrMove); err != nil {
			return WriteError(path, err)
		}
		if h.changed == nil {
			h.changed = map[string]bool{}
		}
		h.changed[path] = true
	}
	return WriteError(path, os.Rename(from, path))
}

// linkOrMove leaves the file in place too, if the file system has hard links.
func linkOrMove(from, to string) error {
	if os.Link(from, to) == nil {
		return nil
	}
	return os.Rename(from, to)
}

// setAside removes a file or folder, keeping it for Discard if that can still be called.
func (f *Folder) setAside(path string) error {
	if f.history.final {
		return os.RemoveAll(path)
	}
	return f.backUp(path, os.Rename)
}

// backUp has transfer put path into the subfolder replacedName.
func (f *Folder) backUp(path string, transfer func(from, to string) error) error {
	backup := State(f.Dir, replacedName, strconv.Itoa(f.history.backups))
	if err := f.makeFolders(filepath.Dir(backup)); err != nil {
		return WriteError(backup, err)
	}
	if err := transfer(path, backup); err != nil {
		return err
	}
	f.history.backups++
	f.history.onUndo(func() error {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := os.Rename(backup, path); err != nil {
			return err
		}
		return os.RemoveAll(backup) // renaming leaves both names if they are links to one file
	})
	return nil
}

// makeFolders makes dir and any missing folders above it.
func (f *Folder) makeFolders(dir string) error {
	if isFolder(dir) {
		return nil
	}
	if above := filepath.Dir(dir); above != dir {
		if err := f.makeFolders(above); err != nil {
			return err
		}
	}
	if err := f.makeFolder(dir); !isFolder(dir) { // another command may have made it meanwhile
		return err
	}
	return nil
}

func (f *Folder) makeFolder(dir string) error {
	err := os.Mkdir(dir, 0o777)
	if err == nil {
		f.history.onUndo(func() error {
			os.Remove(dir) // fails, as it should, if another's file is in it
			return nil
		})
	}
	return err
}
