// Package machine finds how much memory this process may use.
package machine

import (
	"fmt"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

// Memory returns the largest estimate, in bytes, that this process has room for.
func Memory() float64 { return min(physical(), Capped()) }

// Check returns an error, which reads "needs about …", if an estimate is more than
// the budget, or with a budget of 0 more than the machine has. No budget lifts a
// cap on address space.
func Check(estimate, budget float64) error {
	has := "the budget is"
	if budget == 0 {
		budget, has = physical(), "this machine allows"
	}
	if capped := Capped(); capped < budget {
		budget, has = capped, "the cap on address space (ulimit -v or -d) leaves room for"
	}
	if estimate <= budget && budget > 0 { // With no room at all, even the report would not fit.
		return nil
	}
	return fmt.Errorf("needs about %s of memory and %s %s", Size(estimate), has, Size(budget))
}

// physical returns the bytes of memory that the machine has, or the limit of the
// process's control group if that is lower.
func physical() float64 { return min(installed(), groupLimit("/proc/self/cgroup", "/sys/fs/cgroup")) }

// groupLimit returns the lowest memory limit of the control groups listed in
// the file and of their parents, in either version of the hierarchy under root.
func groupLimit(list, root string) float64 {
	limit := math.Inf(1)
	groups, _ := os.ReadFile(list) // a system without the file has no limit
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(parts) < 3 || parts[1] != "" && parts[1] != "memory" {
			continue
		}
		name := "memory.max"
		if parts[1] == "memory" {
			name = "memory.limit_in_bytes"
		}
		for group := path.Join("/", parts[2]); ; group = path.Dir(group) {
			value, _ := os.ReadFile(path.Join(root, parts[1], group, name))
			if bytes, err := strconv.ParseFloat(strings.TrimSpace(string(value)), 64); err == nil {
				limit = min(limit, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// Size writes a number of bytes for people to read.
func Size(bytes float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB", "PB"}
	for len(units) > 1 && bytes >= 999.5 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
