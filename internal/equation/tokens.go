package equation

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ammon/ammon/internal/fault"
)

// Limits on what a user may write.
const (
	MaxTextBytes = 1 << 16 // under one key
	MaxNesting   = 100     // of brackets, signs and powers
	MaxNames     = 500     // that one text declares
	// MaxOperations bounds the work of writing out all of a part's shorthands.
	MaxOperations = 200_000
)

// Place is a place in the text that a key holds.
type Place struct {
	Key, Text string
	Offset    int
}

// Errorf returns an input error about the place.
func (p Place) Errorf(format string, args ...any) error {
	return &fault.Input{Key: p.Key, Err: &fault.InText{Text: p.Text, Offset: p.Offset, Err: fmt.Errorf(format, args...)}}
}

type tokenKind int

const (
	endToken       tokenKind = iota
	separatorToken           // a semicolon, or the end of a line outside brackets
	numberToken
	nameToken // which may have dots, as rat.x does
	symbolToken
)

type token struct {
	kind tokenKind
	text string
	at   Place
}

func (t token) String() string {
	switch {
	case t.kind == endToken:
		return "the end of the text"
	case t.text == "\n":
		return "the end of the line"
	}
	return fmt.Sprintf("%.40q", t.text)
}

// tokenise cuts a text into tokens, the last of which is an endToken. With oneExpression, the end of a line is only space.
func tokenise(key, text string, oneExpression bool) ([]token, error) {
	if len(text) > MaxTextBytes {
		return nil, fault.Keyf(key, "is %d bytes long, above the limit of %d; shorten it", len(text), MaxTextBytes)
	}
	var tokens []token
	open := 0
	for offset := 0; offset < len(text); {
		rest, at := text[offset:], Place{key, text, offset}
		first, length := utf8.DecodeRuneInString(rest)
		kind := symbolToken
		switch {
		case first == '#':
			comment, _, _ := strings.Cut(rest, "\n")
			offset += len(comment)
			continue
		case first == '\\' && strings.HasPrefix(strings.TrimLeft(rest[1:], " \t\r"), "\n"):
			offset += strings.IndexByte(rest, '\n') + 1
			continue
		case first == ';', first == '\n' && open == 0 && !oneExpression:
			kind = separatorToken
		case unicode.IsSpace(first), unicode.Is(unicode.Cf, first): // the latter are invisible, and come with pasted text
			offset += length
			continue
		case isDigit(rest, 0), first == '.' && isDigit(rest, 1):
			kind, length = numberToken, numberLength(rest)
		case unicode.IsLetter(first) || first == '_':
			kind, length = nameToken, len(rest)-len(strings.TrimLeftFunc(rest, func(r rune) bool { return isNamePart(r) || r == '.' }))
		default:
			if length = symbolLength(rest); length == 0 {
				return nil, at.Errorf("%s", foreignSymbol(first))
			}
			open = max(0, open+strings.Count(rest[:1], "(")-strings.Count(rest[:1], ")"))
		}
		tokens, offset = append(tokens, token{kind, rest[:length], at}), offset+length
	}
	return append(tokens, token{kind: endToken, at: Place{key, text, len(strings.TrimRightFunc(text, unicode.IsSpace))}}), nil
}

func isNamePart(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }

func isDigit(s string, i int) bool { return i < len(s) && s[i] >= '0' && s[i] <= '9' }

func numberLength(s string) int {
	n := len(s) - len(strings.TrimLeft(s, "0123456789._"))
	if n < len(s) && (s[n] == 'e' || s[n] == 'E') {
		digits := n + 1
		if digits < len(s) && (s[digits] == '-' || s[digits] == '+') {
			digits++
		}
		for ; isDigit(s, digits); digits++ {
			n = digits + 1
		}
	}
	return n
}

func symbolLength(s string) int {
	for symbol := range strings.FieldsSeq("** // <= >= == != += -= *= /= + - * / % < > = ( ) , :") {
		if strings.HasPrefix(s, symbol) {
			return len(symbol)
		}
	}
	return 0
}

// foreignSymbol says what to write in place of a character that the language lacks.
func foreignSymbol(r rune) string {
	for _, slip := range []struct{ symbols, remedy string }{
		{"^", "write a power with **, as in x**2"}, {"²³", "write a power with **, as in x**2"},
		{"&", "write and"}, {"|", "write or, or abs(x)"}, {"!~", "write not"}, {"?", "write where(test, a, b)"},
		{"−–—", "write a plain -"}, {"×·", "write *"}, {"[]{}", "use round brackets"}, {"'", "write a derivative as dx/dt"},
	} {
		if strings.ContainsRune(slip.symbols, r) {
			return fmt.Sprintf("%q is not an operator; %s", r, slip.remedy)
		}
	}
	return fmt.Sprintf("%q has no meaning here; remove it", r)
}
