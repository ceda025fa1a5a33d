package equation

import (
	"fmt"
	"slices"
	"strings"
)

// isUnit reports whether a name is one of Brian2's physical units.
func isUnit(name string) bool {
	units := strings.Fields("second seconds sec volt amp ampere siemens farad ohm hertz Hz metre meter")
	if slices.Contains(units, name) {
		return true
	}
	for _, prefix := range strings.Fields("p n u µ m c k M G") {
		if unit, ok := strings.CutPrefix(name, prefix); ok && (slices.Contains(units, unit) || slices.Contains(strings.Fields("s V A S F m M"), unit)) {
			return true
		}
	}
	return false
}

func unitRemedy(name string) string {
	return fmt.Sprintf("%s looks like a unit, and there are none: times are in seconds (write 0.005 for 5*ms), rates are in Hz, and all else is in consistent units of your choice; remove it", name)
}
