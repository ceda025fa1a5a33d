package text

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Heading is the name of a column, taken apart so that "X (cm)", "x_cm" and
// "xCm" are the same.
type Heading struct {
	Text  string   // as written
	Name  string   // as written, less the unit
	Words []string // of Name, in lower case
	// Unit is one of m, cm, mm, um, in, px, s, ms, us, ns, min, h and frames,
	// anything else that stood in brackets, or empty.
	Unit string
}

// ParseHeading takes a column's name apart.
func ParseHeading(s string) Heading {
	h := Heading{Text: s, Name: s}
	if open := strings.LastIndexAny(s, "(["); open > 0 && strings.ContainsAny(s[len(s)-1:], ")]") {
		h.Name, h.Unit = strings.TrimSpace(s[:open]), strings.TrimSpace(s[open+1:len(s)-1])
		if unit := Unit(h.Unit); unit != "" {
			h.Unit = unit
		}
	}
	words := splitWords(h.Name)
	if n := len(words); h.Unit == "" && n > 0 {
		if h.Unit = Unit(words[n-1]); h.Unit != "" && n > 1 {
			keep := n - 1
			if keep > 1 && strings.EqualFold(words[keep-1], "in") {
				keep--
			}
			for ; len(words) > keep; words = words[:len(words)-1] {
				h.Name = h.Name[:strings.LastIndex(h.Name, words[len(words)-1])]
			}
			h.Name = strings.TrimRightFunc(h.Name, isSeparator)
		}
	}
	for _, word := range words {
		h.Words = append(h.Words, strings.ToLower(word))
	}
	return h
}

// Is reports whether the heading's words, run together, are one of the names.
func (h Heading) Is(names ...string) bool { return slices.Contains(names, strings.Join(h.Words, "")) }

// Has reports whether any of these words is in the heading.
func (h Heading) Has(words ...string) bool {
	return slices.ContainsFunc(h.Words, func(w string) bool { return slices.Contains(words, w) })
}

func isSeparator(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// splitWords divides at punctuation and where a capital follows a small letter.
func splitWords(s string) (words []string) {
	for _, field := range strings.FieldsFunc(s, isSeparator) {
		start, small := 0, false
		for i, r := range field {
			if small && unicode.IsUpper(r) {
				words, start = append(words, field[start:i]), i
			}
			small = unicode.IsLower(r)
		}
		words = append(words, field[start:])
	}
	return words
}

// Unit returns the short name of a unit of length or time, or "" if s is none.
func Unit(s string) string {
	s = strings.ToLower(strings.Trim(s, "()[]. "))
	for _, names := range []string{
		"m metre metres meter meters",
		"cm centimetre centimetres centimeter centimeters",
		"mm millimetre millimetres millimeter millimeters",
		"um µm μm micrometres micrometers microns",
		"in inch inches",
		"px pix pixel pixels",
		"s sec secs second seconds",
		"ms msec msecs millis millisec millisecond milliseconds",
		"us µs μs usec micros microsecond microseconds",
		"ns nsec nanos nanosecond nanoseconds",
		"min mins minute minutes",
		"h hr hour hours",
		"frames frame",
	} {
		for name := range strings.SplitSeq(names, " ") {
			if name == s {
				short, _, _ := strings.Cut(names, " ")
				return short
			}
		}
	}
	return ""
}

// Headings reads a row as a header. A unit that spaces have parted from its
// name is joined to it again, and a comment may have a delimiter of its own.
func (r Row) Headings() []Heading {
	cells := r.Cells[:r.Width()]
	if r.Comment && len(cells) > 0 {
		if joined := strings.Join(cells, " "); strings.ContainsAny(joined, ",;") {
			cells = strings.Split(strings.ReplaceAll(joined, ";", ","), ",")
		} else if len(cells) == 1 {
			cells = strings.Fields(joined)
		}
		if len(cells) > 0 && strings.Contains(cells[0], ":") { // "# columns: t x y"
			_, first, _ := strings.Cut(cells[0], ":")
			if cells = cells[1:]; first != "" {
				cells = append([]string{first}, cells...)
			}
		}
	}
	var headings []Heading
	for _, cell := range cells {
		cell = strings.TrimSpace(cell)
		if n := len(headings); n > 0 && strings.IndexAny(cell, "([") == 0 && headings[n-1].Unit == "" && Unit(cell) != "" {
			cell, headings = headings[n-1].Text+" "+cell, headings[:n-1]
		}
		headings = append(headings, ParseHeading(cell))
	}
	return headings
}

// Texts returns the headings as they were written.
func Texts(headings []Heading) []string {
	texts := make([]string, len(headings))
	for i, h := range headings {
		texts[i] = h.Text
	}
	return texts
}

// FindColumn returns the column that a user named, in any case and with or
// without its unit, or numbered from 1. It returns -1 if there is none.
func FindColumn(headings []Heading, name string) int {
	i := slices.IndexFunc(headings, func(h Heading) bool {
		return strings.EqualFold(h.Text, name) || strings.EqualFold(h.Name, name)
	})
	if n, err := strconv.Atoi(name); i < 0 && err == nil && n >= 1 && n <= len(headings) {
		return n - 1
	}
	return i
}

// Numbered returns the headings "1", "2" and so on, for columns with no names.
func Numbered(width int) []Heading {
	headings := make([]Heading, width)
	for i := range headings {
		name := strconv.Itoa(i + 1)
		headings[i] = Heading{Text: name, Name: name}
	}
	return headings
}

// Header is a row of column names.
type Header struct {
	Headings []Heading
	// Line is the header's last line: that of its row of units, if it has one.
	Line int
}

// FindHeader returns the first row of Head whose names are accepted and which
// has numbers or nothing below it. A comment counts if nothing else does, and
// if it is as wide as the row below. A row of units is folded into the names.
func (t *Table) FindHeader(accept func([]Heading) bool) (Header, bool) {
	for _, comments := range []bool{false, true} {
		for i, row := range t.Head {
			if row.Comment != comments || row.Width() == 0 || !comments && IsValue(row.Cell(0)) {
				continue
			}
			h := Header{row.Headings(), row.Line}
			if !accept(h.Headings) {
				continue
			}
			below := slices.DeleteFunc(slices.Clone(t.Head[i+1:]), func(r Row) bool { return !r.Data() })
			if len(below) > 0 && h.takeUnits(below[0]) {
				below = below[1:]
			}
			switch {
			case len(below) == 0:
				return h, true
			case comments && (below[0].Width() != len(h.Headings) || slices.ContainsFunc(t.Head[:i], hasValues)):
			case !hasValues(below[0]) && accept(below[0].Headings()): // This row was a title.
			case len(below) > 1 && below[0].Width() == len(h.Headings)+1 && below[0].Cell(0) == "1" && below[1].Cell(0) == "2":
				h.Headings = slices.Insert(h.Headings, 0, Heading{}) // R gives its row numbers no heading.
				return h, true
			default:
				return h, true
			}
		}
	}
	return Header{}, false
}

func hasValues(r Row) bool { return r.Data() && slices.ContainsFunc(r.Cells, IsValue) }

// IsValue reports whether a cell is a number, a date or a time of day.
func IsValue(cell string) bool { return IsNumber(cell) || IsClockTime(cell) }

func (h *Header) takeUnits(row Row) bool {
	if hasValues(row) || !slices.ContainsFunc(row.Cells, func(cell string) bool { return Unit(cell) != "" }) {
		return false
	}
	for i := range h.Headings {
		if unit := Unit(row.Cell(i)); unit != "" {
			h.Headings[i].Unit = unit
		} else if !Missing(row.Cell(i)) {
			h.Headings[i].Unit = row.Cell(i)
		}
	}
	h.Line = row.Line
	return true
}

// Repeats reports whether a row is the header again, as in joined files.
func (h Header) Repeats(row Row) bool {
	return h.Line > 0 && slices.EqualFunc(h.Headings, row.Cells[:row.Width()], func(h Heading, cell string) bool { return h.Text == cell })
}
