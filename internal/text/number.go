package text

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Missing reports whether a cell is one of the usual ways to write "no value".
func Missing(cell string) bool {
	if len(cell) > 9 || cell != "" && '0' <= cell[0] && cell[0] <= '9' {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "-", "--", "–", "—", ".", "?", "nan", "-nan", "-nan(ind)", "n. def.", "na", "n/a", "#n/a", "<na>", "nat", "null", "none", `\n`:
		return true
	}
	return false
}

// IsNumber reports whether a cell is a finite number with either decimal mark.
func IsNumber(cell string) bool {
	_, ok := parse(cell, '.')
	if !ok {
		_, ok = parse(cell, ',')
	}
	return ok
}

// marks says which decimal marks a table is known to use.
type marks struct{ point, comma bool }

func findMarks(rows []Row) (m marks) {
	for _, row := range rows {
		if row.Comment {
			continue
		}
		for _, cell := range row.Cells {
			_, point := parse(cell, '.')
			_, comma := parse(cell, ',')
			m.point = m.point || point && !comma && strings.Contains(cell, ".")
			m.comma = m.comma || comma && !point && strings.Contains(cell, ",")
		}
	}
	return m
}

// Number reads a finite number, with a decimal point or comma and perhaps with
// its digits grouped. A cell such as 1,234 is read as the table's other numbers
// show, and is an error if they do not. The error does not name the line.
func (t *Table) Number(cell string) (float64, error) {
	first, second := byte('.'), byte(',')
	hasComma := strings.IndexByte(cell, ',') >= 0
	if t.marks.comma && (hasComma || !t.marks.point) || hasComma && !t.marks.point && t.delimiter == ';' {
		first, second = second, first
	}
	v, ok := parse(cell, first)
	if ok && hasComma && t.marks == (marks{}) && t.delimiter != ';' {
		if other, ok := parse(cell, second); ok {
			return 0, fmt.Errorf("%s may mean %g or %g; save the file with decimal points and no digit grouping", Quote(cell), other, v)
		}
	}
	if !ok {
		v, ok = parse(cell, second)
	}
	if !ok {
		return 0, fmt.Errorf("%s is not a finite number", Quote(cell))
	}
	return v, nil
}

// parse reads a finite decimal number whose decimal mark is given.
func parse(s string, mark byte) (float64, bool) {
	for i := range len(s) {
		if c := s[i]; (c < '0' || c > '9') && c != '-' && c != '+' && c != 'e' && c != 'E' && (c != '.' || mark != '.') {
			s = respell(s, mark)
			break
		}
	}
	if s == "" {
		return 0, false
	}
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil && !math.IsInf(v, 0)
}

// respell writes s with a decimal point and no grouping. It returns "" if s
// holds anything foreign, or groups that are not of three digits.
func respell(s string, mark byte) string {
	out := make([]byte, 0, len(s))
	digits, grouped, whole := 0, false, true
	for _, r := range s {
		switch {
		case '0' <= r && r <= '9':
			digits++
			out = append(out, byte(r))
		case r == '-' || r == '−':
			out = append(out, '-')
		case r == '+':
			out = append(out, '+')
		case r == rune(mark) || r == 'e' || r == 'E':
			if whole && grouped && digits != 3 {
				return ""
			}
			if whole = false; r == rune(mark) {
				r = '.'
			}
			out = append(out, byte(r))
		case whole && strings.ContainsRune(".,'’\u00a0\u202f ", r):
			if grouped && digits != 3 || digits == 0 || digits > 3 || !grouped && out[len(out)-digits] == '0' {
				return ""
			}
			digits, grouped = 0, true
		default:
			return ""
		}
	}
	if whole && grouped && digits != 3 {
		return ""
	}
	return string(out)
}

// WholeName writes a whole number that was saved as a float, such as 3.0 or
// 3.000e+00, as 3. Names such as 3.10 and 007 stay as they are.
func WholeName(cell string) string {
	mark := strings.IndexAny(cell, ".,")
	if mark < 0 || strings.Trim(cell[mark+1:], "0") != "" && !strings.Contains(cell, "+") {
		return cell
	}
	if v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil && v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return cell
}

// Quote returns a user's text in quotes for a message, cut if it is long.
func Quote(s string) string {
	if utf8.RuneCountInString(s) > 60 {
		return fmt.Sprintf("%.57q...", s)
	}
	return strconv.Quote(s)
}

// Count returns a number with a noun for a message, such as "1 row" or "2 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List returns names for a message: quoted, with commas, and cut if many.
func List(names []string) string {
	const most = 40
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
