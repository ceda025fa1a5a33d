package experiments

import (
	"os"
	"strings"
	"unicode/utf8"

	"github.com/ammon/ammon/internal/params"
)

// A parameter file is UTF-8 text, but the folders above an input file may have
// any bytes in their names. In a file, each byte of such a path that is not
// UTF-8 is written as the private-use character escapeBase plus the byte.
const escapeBase = 0xEF00

func isEscape(r rune) bool { return r >= escapeBase+0x80 && r <= escapeBase+0xFF }

// escapePath returns the UTF-8 text that stands for a path.
func escapePath(path string) string {
	var text []rune
	for path != "" {
		r, size := utf8.DecodeRuneInString(path)
		if r == utf8.RuneError && size == 1 {
			r = escapeBase + rune(path[0])
		}
		text, path = append(text, r), path[size:]
	}
	return string(text)
}

// unescapePath is the reverse of escapePath, unless a file really has the text as its path.
func unescapePath(text string) string {
	if !strings.ContainsFunc(text, isEscape) {
		return text
	}
	if _, err := os.Lstat(text); err == nil {
		return text
	}
	var path []byte
	for _, r := range text {
		if isEscape(r) {
			path = append(path, byte(r-escapeBase))
		} else {
			path = utf8.AppendRune(path, r)
		}
	}
	return string(path)
}

// convertPath applies convert to a setting of v if it is the path of an input file.
func convertPath(v *params.Values, s Setting, convert func(string) string) (Setting, error) {
	if !s.File || convert(s.Value) == s.Value {
		return s, nil
	}
	return v.Set(s.Key, ".", convert(s.Value)) // a value must be UTF-8, but the folder that it is taken from need not be
}

// convertPaths applies convert to the path of every input file in v.
func convertPaths(v *params.Values, convert func(string) string) error {
	for _, s := range v.Settings() {
		if _, err := convertPath(v, s, convert); err != nil {
			return err
		}
	}
	return nil
}
