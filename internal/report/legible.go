package report

import (
	"strings"
	"unicode"
)

// legible replaces by U+FFFD whatever XML or HTML does not allow in a document,
// escaped or not: control characters other than tabs and line ends,
// noncharacters, and bytes that are not UTF-8.
func legible(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r' || r >= 0xFDD0 && unicode.Is(unicode.Noncharacter_Code_Point, r) {
			return unicode.ReplacementChar
		}
		return r // Map itself replaces bytes that are not UTF-8.
	}, s)
}

// Legible returns text as the page's template must show it.
func (Page) Legible(s string) string { return legible(s) }
