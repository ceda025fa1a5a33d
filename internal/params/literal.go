package params

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ammon/ammon/internal/fault"
)

// locateInText returns an error about a place in a string of the file as one about a
// line and column of the file. It returns nil for any other error.
func (v *Values) locateInText(in *fault.Input) error {
	problem, ok := errors.AsType[*fault.InText](in.Err)
	start, fromFile := v.literals[in.Key]
	if !ok || !fromFile || v.lines[in.Key] == 0 {
		return nil
	}
	line, column := fault.LineAndColumn(v.source, start+offsetInLiteral(v.source[start:], problem.Offset))
	return fmt.Errorf("%s, line %d, column %d: %w", v.file, line, column, fault.Keyf(in.Key, "%s", problem.Problem()))
}

// offsetInLiteral returns where, in the valid TOML string that source starts with, a byte of its value is written.
func offsetInLiteral(source string, offset int) int {
	at, escapes := 1, source[0] == '"'
	if strings.HasPrefix(source, strings.Repeat(source[:1], 3)) {
		at = len(source) - len(strings.TrimPrefix(strings.TrimPrefix(source[3:], "\r"), "\n"))
	}
	for at+1 < len(source) {
		written, value := 1, 1
		if escapes && source[at] == '\\' {
			written, value = escapeLength(source[at:])
		}
		if value > offset {
			break
		}
		at, offset = at+written, offset-value
	}
	return min(at, len(source))
}

// escapeLength returns the bytes that the escape at the start of s takes, and the bytes that it stands for.
func escapeLength(s string) (written, value int) {
	if rest := strings.TrimLeft(s[1:], " \t\r\n"); len(rest) < len(s)-1 { // it joins lines
		return len(s) - len(rest), 0
	}
	digits := map[byte]int{'x': 2, 'u': 4, 'U': 8}[s[1]]
	code, _ := strconv.ParseUint(s[2:min(len(s), 2+digits)], 16, 32)
	return 2 + digits, max(1, utf8.RuneLen(rune(code)))
}
