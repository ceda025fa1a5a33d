package folder

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/ammon/ammon/internal/fault"
)

// SafeName turns any text into a plain file name.
func SafeName(text string) string {
	name := strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || r == '_' || r == '.' {
			return r
		}
		return '-'
	}, text)
	return cmp.Or(strings.Trim(name[:min(len(name), 100)], "-."), "unnamed")
}

// CheckNames refuses names that cannot all be files in one output folder, on any system.
func CheckNames(names []string) error {
	taken := map[string]string{}
	for _, name := range names {
		folded := fold(name)
		if first, _, _ := strings.Cut(folded, "/"); !filepath.IsLocal(name) || first == stateName || strings.Contains(name, "\n") {
			return fault.Inputf("an output cannot be called %q; rename what it is named after", name)
		}
		if other, ok := taken[folded]; ok {
			return errSharedName(other, name)
		}
		taken[folded] = name
	}
	return nil
}

func errSharedName(a, b string) error {
	const remedy = "rename the phase, layer or other part that one is named after"
	if a == b {
		return fault.Inputf("two outputs would share the name %s; %s", a, remedy)
	}
	return fault.Inputf("the outputs %s and %s would share a name where letter case is ignored; %s", a, b, remedy)
}

// fold returns the same text for names that macOS or Windows takes for one.
func fold(name string) string { return cases.Fold().String(norm.NFC.String(name)) }

// matches reports whether the name fits any of the patterns, as in path.Match.
func matches(name string, patterns ...string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		ok, _ := path.Match(pattern, name) // a malformed pattern matches nothing
		return ok
	})
}
