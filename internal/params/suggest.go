package params

import (
	"math"
	"reflect"
	"strings"

	"github.com/ammon/ammon/internal/fault"
)

// Keys lists every key that can be set, optional ones included.
func (v *Values) Keys() []string { return v.kinds.knownKeys("", v.root, math.MaxInt) }

// suggestedItems is how many items of each array or map lend their keys to a
// message, so that an error in a file with thousands of them is still quick.
const suggestedItems = 50

// knownKeys lists the keys below v, which is at key, in the first maxItems items of each array or map.
func (kinds Kinds) knownKeys(key string, v reflect.Value, maxItems int) []string {
	var keys []string
	switch {
	case v.Kind() == reflect.Pointer && v.IsNil():
		return kinds.knownKeys(key, fresh(v.Type().Elem()).Elem(), maxItems)
	case v.Kind() == reflect.Pointer:
		return kinds.knownKeys(key, v.Elem(), maxItems)
	case v.Kind() == reflect.Struct:
		for _, f := range kinds.fieldsOf(v.Type()) {
			keys = append(keys, kinds.knownKeys(join(key, f.key), f.in(v), maxItems)...)
		}
	case isTables(v.Type()) && v.Len() > 0:
		for i := range min(v.Len(), maxItems) {
			if item := reflect.Indirect(v.Index(i)); item.IsValid() {
				keys = append(keys, kinds.knownKeys(join(key, itemName(item, i)), item, maxItems)...)
			}
		}
	case v.Kind() == reflect.Map && v.Len() > 0:
		for _, k := range sortedKeys(v)[:min(v.Len(), maxItems)] {
			keys = append(keys, kinds.knownKeys(join(key, k.String()), v.MapIndex(k), maxItems)...)
		}
	default:
		return []string{key}
	}
	return keys
}

func unknown(key string, known []string) error {
	return fault.Keyf(key, "unknown key; did you mean %s?", Nearest(key, known))
}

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
