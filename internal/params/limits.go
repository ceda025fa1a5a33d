package params

import (
	"fmt"
	"strings"
)

// The limits of a parameter file, and of a key and value that are set.
const (
	// maxKeys bounds the parser's time, which grows with the square of the keys.
	// Tables count too, those that a dotted key implies among them.
	maxKeys = 20_000
	// maxListValues bounds the parser's memory, some 300 bytes for each value in a list.
	maxListValues = 200_000
	// maxDepth bounds the parts of a dotted key, and the nesting of lists and inline tables.
	maxDepth = 32
	// maxKeyBytes bounds a key, and the name of an item, which becomes part of keys.
	maxKeyBytes = 1000
)

// checkLimits returns an error, with its line, if TOML text is beyond a limit. It
// looks only at the punctuation outside strings and comments, and leaves
// the syntax to the parser.
func checkLimits(text string) (line int, err error) {
	var keys, values, depth int
	var start, dots int // of the key or value that is being read
	inHeader, afterEquals := false, false
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch c {
		case '"', '\'':
			i = endOfString(text, i)
			continue
		case '#':
			length := strings.IndexByte(text[i:], '\n')
			if length < 0 {
				return 0, nil
			}
			i, c = i+length, '\n'
		case '.':
			dots++
		}
		isKey := c == '=' || c == ']' && inHeader
		switch c {
		case '=':
			afterEquals = true
		case '[':
			inHeader = depth == 0 && !afterEquals || inHeader
			depth++
		case '{':
			keys, depth = keys+1, depth+1
		case ']', '}':
			inHeader, depth = false, max(0, depth-1)
		case ',':
			values++
		case '\n':
			afterEquals = false
		}
		if isKey {
			keys += 1 + dots
		}
		switch {
		case dots >= maxDepth:
			err = fmt.Errorf("a dotted key has more than %d parts", maxDepth)
		case isKey && len(strings.TrimSpace(text[start:i])) > maxKeyBytes:
			err = fmt.Errorf("a key is longer than %d bytes", maxKeyBytes)
		case depth > maxDepth:
			err = fmt.Errorf("lists and tables are nested more than %d deep", maxDepth)
		case keys > maxKeys:
			err = fmt.Errorf("there are more than %d keys and tables", maxKeys)
		case values > maxListValues:
			err = fmt.Errorf("lists hold more than %d values", maxListValues)
		}
		if err != nil {
			return 1 + strings.Count(text[:i], "\n"), err
		}
		if strings.IndexByte("=[]{},\n", c) >= 0 {
			start, dots = i+1, 0
		}
	}
	return 0, nil
}

// endOfString returns the index of the last byte of the TOML string that opens
// at start. One that is not closed ends with its line, or with the text if it
// opens with three quotes.
func endOfString(text string, start int) int {
	quote := text[start : start+1]
	if triple := strings.Repeat(quote, 3); strings.HasPrefix(text[start:], triple) {
		quote = triple
	}
	for i := start + len(quote); i < len(text); i++ {
		switch {
		case text[i] == '\\' && quote[0] == '"':
			i++
		case text[i] == '\n' && len(quote) == 1:
			return i - 1
		case strings.HasPrefix(text[i:], quote):
			// Up to two more quotes may stand before a closing three.
			for extra := 0; len(quote) == 3 && extra < 2 && strings.HasPrefix(text[i+1:], quote); extra++ {
				i++
			}
			return i + len(quote) - 1
		}
	}
	return len(text) - 1
}
