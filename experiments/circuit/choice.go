package circuit

import (
	"reflect"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/params"
)

// required returns the table that a file has to choose, and its key.
func required[T any](choice params.Choice[T], kinds params.Kinds) (key string, table T, err error) {
	if key, table, err = choice.Chosen(); key != "" {
		return key, table, err
	}
	keys := params.KeysOf[T](kinds)
	return key, table, fault.Inputf("needs one of these tables, which may be empty, as in %s = {}: %s", keys[0], strings.Join(keys, ", "))
}

// slot is a field of a part that the reader fills from a key outside the part's own table.
type slot struct {
	name  string // of the field, in lower case
	value reflect.Value
}

// slotOf finds the field tagged circuit:"tag" in the struct that a part points to.
func slotOf[Part any](part Part, tag string) (s slot, found bool) {
	table := reflect.ValueOf(part).Elem()
	for _, f := range reflect.VisibleFields(table.Type()) {
		if f.Tag.Get("circuit") == tag && f.IsExported() {
			return slot{strings.ToLower(f.Name), table.FieldByIndex(f.Index)}, true
		}
	}
	return slot{}, false
}

// fill sets the field to a value, or to what that points to, and reports whether its type allows that.
func fill[T any](s slot, value T) bool {
	for _, x := range []reflect.Value{reflect.Indirect(reflect.ValueOf(value)), reflect.ValueOf(value)} {
		if x.Type().AssignableTo(s.value.Type()) {
			s.value.Set(x)
			return true
		}
	}
	return false
}
