package phy

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

const (
	maxParamsBytes = 1 << 20
	highestRate    = 1e9
)

var (
	// notCode matches Python's strings and comments.
	notCode = regexp.MustCompile(`(?s)""".*?"""|'''.*?'''|"[^"\n]*"|'[^'\n]*'|#[^\n]*`)
	// rateAssignment matches a statement that changes sample_rate. It captures
	// any operator before the equals sign, and the value.
	rateAssignment = regexp.MustCompile(`^\s*sample_rate\s*(?::\s*\w+\s*)?([-+*/]*)=(.*)`)
	// plainNumber matches a number, perhaps in brackets or a call such as float().
	plainNumber = regexp.MustCompile(`^(?:(?:float|int|np\.(?:float|int)\d*)?\(\s*([^()\s]+)\s*\)|([^()\s]+))$`)
)

// SampleRate returns the rate in Hz that params.py gives, or 0 if there is no
// such file or line. The file is Python, but is only read as text, so a rate
// that has to be computed is an error.
func (f Folder) SampleRate() (float64, error) {
	if f.params == "" {
		return 0, nil
	}
	source, err := text.ReadFile(f.params, maxParamsBytes)
	if err != nil {
		return 0, err
	}
	code := notCode.ReplaceAllStringFunc(string(source), func(s string) string { return strings.Repeat("\n", strings.Count(s, "\n")) })
	rate := 0.0
	for i, line := range strings.Split(code, "\n") {
		for statement := range strings.SplitSeq(line, ";") {
			m := rateAssignment.FindStringSubmatch(statement)
			if m == nil {
				continue
			}
			if rate = numberIn(strings.TrimSpace(m[2])); m[1] != "" || !(rate > 0 && rate <= highestRate) {
				return 0, fault.Inputf("%s:%d: sample_rate is not a plain number above 0, and the file is never run; write the number there, or set spikes.sample_rate", f.params, i+1)
			}
		}
	}
	return rate, nil
}

// numberIn returns the value of a Python number, or 0 for any other expression.
func numberIn(expression string) float64 {
	m := plainNumber.FindStringSubmatch(expression)
	if m == nil {
		return 0
	}
	v, _ := strconv.ParseFloat(strings.ReplaceAll(m[1]+m[2], "_", ""), 64)
	return v
}
