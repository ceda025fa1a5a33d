package folder

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// inputSet knows a command's inputs, and the folders that lead to them, by
// identity. No other name, link or spelling of them gets past it.
type inputSet []protected

type protected struct {
	info  fs.FileInfo // of the input or of a folder above it
	input string
}

func newInputSet(inputs []string) (set inputSet) {
	seen := map[string]bool{}
	for _, input := range inputs {
		for _, path := range pathsTo(input) {
			if seen[path] {
				continue
			}
			seen[path] = true
			if info, err := os.Stat(path); err == nil {
				set = append(set, protected{info, input})
			}
		}
	}
	return set
}

// at returns an input that is at path or below it, or "".
func (set inputSet) at(path string) string {
	if info, err := os.Stat(path); err == nil {
		for _, p := range set {
			if os.SameFile(info, p.info) {
				return p.input
			}
		}
	}
	return ""
}

// pathsTo returns path and every folder above it, as written and with links resolved.
func pathsTo(path string) (paths []string) {
	forms := []string{Absolute(path)}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		forms = append(forms, Absolute(resolved))
	}
	for _, form := range forms {
		for ; form != filepath.Dir(form); form = filepath.Dir(form) {
			paths = append(paths, form)
		}
	}
	return paths
}

// Absolute returns a path that leads to the same place from any working folder.
// Unlike filepath.Abs, it is right for ".." in a working folder that was reached through a link.
func Absolute(path string) string {
	if strings.HasPrefix(filepath.Clean(path), "..") {
		if working, err := filepath.EvalSymlinks(Absolute(".")); err == nil {
			return filepath.Join(working, path)
		}
	}
	absolute, _ := filepath.Abs(path) // without a working folder there is only the path as given
	return cmp.Or(absolute, path)
}

// Same reports whether two paths lead to one file or folder.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
