package fault

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// InText is an error at a place in the text that a key holds, such as an equation.
type InText struct {
	Text   string
	Offset int // in bytes
	Err    error
}

// Error gives the place within the text. Whoever read the text from a file gives the place in the file instead, and then Problem.
func (e *InText) Error() string {
	line, column := LineAndColumn(e.Text, e.Offset)
	return fmt.Sprintf("line %d, column %d: %s", line, column, e.Problem())
}

func (e *InText) Unwrap() error { return e.Err }

// Problem returns the message, above the line at fault and a mark at the place.
func (e *InText) Problem() string {
	const shown = 60 // characters on either side
	before := []rune(e.Text[strings.LastIndex(e.Text[:e.Offset], "\n")+1 : e.Offset])
	rest, _, _ := strings.Cut(e.Text[e.Offset:], "\n")
	after := []rune(rest)
	before, after = before[max(0, len(before)-shown):], after[:min(len(after), shown)]
	line := strings.Map(func(r rune) rune { return max(r, ' ') }, string(before)+string(after))
	return fmt.Sprintf("%v\n    %s\n    %s^", e.Err, line, strings.Repeat(" ", len(before)))
}

// LineAndColumn returns the place of a byte in a text, counting lines and characters from 1.
func LineAndColumn(text string, offset int) (line, column int) {
	before := text[:offset]
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:]) + 1
}
