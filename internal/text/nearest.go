package text

import "strings"

// Nearest returns the name that word is most likely a slip for. It also tries
// the first and last parts of a dotted name, for a misspelt table and for a
// key that was given outside its table.
func Nearest(word string, names []string) string {
	const compared = 200 // bytes of each name
	word = strings.ToLower(word[:min(len(word), compared)])
	depth := strings.Count(word, ".") + 1
	best, least := "", 0
	for _, name := range names {
		parts := strings.Split(strings.ToLower(name[:min(len(name), compared)]), ".")
		n := min(depth, len(parts))
		head, tail := strings.Join(parts[:n], "."), strings.Join(parts[len(parts)-n:], ".")
		cost := min(2*distance(word, strings.Join(parts, ".")), 2*distance(word, head)+1, 2*distance(word, tail)+1)
		if len(word) > 2 && strings.Contains(strings.ToLower(name), word) {
			cost = min(cost, 3)
		}
		if best == "" || cost < least {
			best, least = name, cost
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps that turn a into b.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
