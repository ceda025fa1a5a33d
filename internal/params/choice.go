package params

import (
	"reflect"
	"slices"

	"github.com/ammon/ammon/internal/fault"
)

// Choice is a set of optional tables, one for each kind of T, of which a file
// gives at most one. The kinds are not part of the type: the root of the
// parameters lists them, in a field of type Kinds.
type Choice[T any] struct {
	Given givenTables
}

// givenTables is the tables of a Choice that have been set, in the order of their kinds.
type givenTables []givenTable

type givenTable struct {
	rank    int // of its kind
	key     string
	pointer reflect.Value // a variable that points to the table, or is nil if that was unset again
}

// Kind is one of the tables that a Choice offers.
type Kind struct {
	key, doc string
	choice   reflect.Type
	table    reflect.Type // a struct
}

// KindOf returns the kind of a Choice[T] whose table has the type Table: a struct
// of parameters, or a pointer to one. Either it or a pointer to it must be a T.
func KindOf[T, Table any](key, doc string) Kind {
	return Kind{key, doc, reflect.TypeFor[Choice[T]](), bare(reflect.TypeFor[Table]())}
}

// Kinds is the kinds of all the choices in a parameter struct.
type Kinds []Kind

// kindsIn returns the field of type Kinds in a root struct or the structs within it.
func kindsIn(v reflect.Value) Kinds {
	for f, x := range v.Fields() {
		if kinds, ok := reflect.TypeAssert[Kinds](exported(f, x)); ok {
			return kinds
		}
		if f.Type.Kind() == reflect.Struct && f.IsExported() {
			if kinds := kindsIn(x); kinds != nil {
				return kinds
			}
		}
	}
	return nil
}

// exported returns a field's value, or a blank one if it may not be read.
func exported(f reflect.StructField, x reflect.Value) reflect.Value {
	if f.IsExported() {
		return x
	}
	return reflect.Zero(f.Type)
}

// KeysOf lists the keys that a Choice[T] offers.
func KeysOf[T any](kinds Kinds) (keys []string) {
	for _, f := range kinds.fieldsOf(reflect.TypeFor[Choice[T]]()) {
		keys = append(keys, f.key)
	}
	return keys
}

// MustHaveDistinctKeys panics if two parameters of any table in the struct that p points to share a key.
func MustHaveDistinctKeys(p any) {
	root := reflect.ValueOf(p).Elem()
	kindsIn(root).mustHaveDistinctKeys("", root.Type())
}

func (kinds Kinds) mustHaveDistinctKeys(table string, t reflect.Type) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Map {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return
	}
	fields := kinds.fieldsOf(t)
	for i, f := range fields {
		if slices.ContainsFunc(fields[:i], func(other field) bool { return other.key == f.key }) {
			panic("params: the key " + join(table, f.key) + " is declared twice; give one of them another")
		}
		kinds.mustHaveDistinctKeys(join(table, f.key), f.typ)
	}
}

// Chosen returns the key of the one table that is given, and a pointer to a
// shallow copy of it. If there is none, the key is empty.
func (c Choice[T]) Chosen() (key string, table T, err error) {
	for _, given := range c.Given {
		if given.pointer.IsNil() {
			continue
		}
		if key != "" {
			return key, table, fault.Keyf(given.key, "cannot be given together with %s; keep one of them", key)
		}
		duplicate := reflect.New(given.pointer.Type().Elem())
		duplicate.Elem().Set(given.pointer.Elem())
		key, table = given.key, duplicate.Interface().(T)
	}
	return key, table, nil
}

func isChoice(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && t.NumField() == 1 && t.Field(0).Type == reflect.TypeFor[givenTables]()
}

// optionsOf returns a field for each kind that a Choice offers.
func (kinds Kinds) optionsOf(choice reflect.Type) (fields []field) {
	for rank, k := range kinds {
		if k.choice == choice {
			fields = append(fields, field{key: k.key, index: []int{0}, typ: reflect.PointerTo(k.table), doc: k.doc, isOption: true, rank: rank})
		}
	}
	return fields
}

// find returns the position of an option's table, or where it would go.
func (tables givenTables) find(option field) (int, bool) {
	return slices.BinarySearchFunc(tables, option.rank, func(t givenTable, rank int) int { return t.rank - rank })
}

// in returns a field's value in a table, to be read.
func (f field) in(table reflect.Value) reflect.Value {
	x := table.FieldByIndex(f.index)
	if !f.isOption {
		return x
	}
	tables := x.Interface().(givenTables)
	if i, found := tables.find(f); found {
		return tables[i].pointer
	}
	return reflect.Zero(f.typ)
}

// settableIn returns a field's value in a table, to be changed.
func (f field) settableIn(table reflect.Value) reflect.Value {
	if f.isOption {
		tables := table.FieldByIndex(f.index).Addr().Interface().(*givenTables)
		if i, found := tables.find(f); !found {
			*tables = slices.Insert(*tables, i, givenTable{f.rank, f.key, reflect.New(f.typ).Elem()})
		}
	}
	return f.in(table)
}
