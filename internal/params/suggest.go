package params

import (
	"math"
	"reflect"

	"github.com/ammon/ammon/internal/text"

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
	return fault.Keyf(key, "unknown key; did you mean %s?", text.Nearest(key, known))
}
