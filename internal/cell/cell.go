// Package cell writes the cells of every CSV file.
package cell

import (
	"math"
	"strconv"
	"strings"
)

// Number writes x with 9 significant digits. What is not finite is undefined, and gives an empty cell.
func Number(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return ""
	}
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'g', 9, 64)
}

// Value reads a cell that Number wrote. Any other text is NaN.
func Value(s string) float64 {
	x, err := strconv.ParseFloat(s, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// Text puts an apostrophe before text that a spreadsheet would take for a formula. Numbers pass unchanged.
func Text(s string) string {
	start := strings.TrimLeft(s, " ")
	if start != "" && strings.ContainsAny(start[:1], "=+-@\t\r\n") && math.IsNaN(Value(s)) {
		return "'" + s
	}
	return s
}

// Short writes x for people to read, with this number of significant digits or all its whole part.
func Short(x float64, digits int) string {
	if size := math.Abs(x); size >= math.Pow10(digits-1) && size < 1e12 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x+0, 'g', digits, 64)
}
