// Package params reads, changes, checks and writes parameter structs.
//
// A field is a parameter if it has a toml tag. Package experiments documents
// the tags and the types that a field may have.
package params

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// field is one parameter of a struct.
type field struct {
	key   string
	index []int
	typ   reflect.Type
	tag   reflect.StructTag
	doc   string
	// An option is one of the tables of the Choice at index. Its rank is its kind's place in the list.
	isOption bool
	rank     int
}

// fieldsOf lists a struct's parameters in order. Embedded structs, and those
// tagged ",inline", lend it their own.
func (kinds Kinds) fieldsOf(t reflect.Type) []field {
	if isChoice(t) {
		return kinds.optionsOf(t)
	}
	fields := make([]field, 0, t.NumField())
	for i := range t.NumField() {
		f := t.Field(i)
		key, option, _ := strings.Cut(f.Tag.Get("toml"), ",")
		switch {
		case key == "" && (f.Anonymous || option == "inline") && f.Type.Kind() == reflect.Struct:
			for _, inner := range kinds.fieldsOf(f.Type) {
				inner.index = append([]int{f.Index[0]}, inner.index...)
				fields = append(fields, inner)
			}
		case key != "" && key != "-" && f.IsExported():
			fields = append(fields, field{key: key, index: f.Index, typ: f.Type, tag: f.Tag, doc: f.Tag.Get("doc")})
		}
	}
	return fields
}

// plainFields lists a struct's parameters, without the options of its choices.
func plainFields(t reflect.Type) []field { return Kinds(nil).fieldsOf(t) }

func (f field) isFile() bool { return f.tag.Get("file") == "true" }

// isExpression reports whether a number may stand for the field's text.
func (f field) isExpression() bool { return f.tag.Get("expression") == "true" }

// choices returns the values allowed, or nil if any is.
func (f field) choices() []string {
	list := f.tag.Get("choices")
	if list == "" {
		return nil
	}
	choices := strings.Split(list, ",")
	for i := range choices {
		choices[i] = strings.TrimSpace(choices[i])
	}
	return choices
}

// allowed describes the range or the choices in words.
func (f field) allowed() string {
	if choices := f.choices(); choices != nil {
		return "one of " + strings.Join(slices.DeleteFunc(choices, func(c string) bool { return c == "" }), ", ")
	}
	return f.interval().String()
}

// interval is a range tag such as "(0,1]" or "[1,)".
type interval struct {
	low, high         float64
	openLow, openHigh bool
}

func (f field) interval() interval {
	r := interval{low: math.Inf(-1), high: math.Inf(1)}
	tag := f.tag.Get("range")
	if tag == "" {
		return r
	}
	low, high, ok := strings.Cut(strings.Trim(tag, "[]()"), ",")
	ok = ok && strings.ContainsAny(tag[:1], "[(") && strings.ContainsAny(tag[len(tag)-1:], "])")
	bound := func(s string, none float64) float64 {
		if s = strings.TrimSpace(s); s == "" {
			return none
		}
		x, err := strconv.ParseFloat(s, 64)
		ok = ok && err == nil
		return x
	}
	r = interval{bound(low, r.low), bound(high, r.high), tag[0] == '(', tag[len(tag)-1] == ')'}
	if !ok {
		panic(fmt.Sprintf("params: key %s has range %q; write one such as (0,1] or [1,)", f.key, tag))
	}
	return r
}

func (r interval) holds(x float64) bool {
	return (x > r.low || x == r.low && !r.openLow) && (x < r.high || x == r.high && !r.openHigh)
}

func (r interval) String() string {
	var parts []string
	bound := func(x float64, open bool, ifOpen, ifClosed string) {
		switch {
		case math.IsInf(x, 0):
		case open:
			parts = append(parts, ifOpen+" "+formatFloat(x, 64))
		default:
			parts = append(parts, ifClosed+" "+formatFloat(x, 64))
		}
	}
	bound(r.low, r.openLow, "above", "at least")
	bound(r.high, r.openHigh, "below", "at most")
	if len(parts) == 2 && !r.openLow && !r.openHigh {
		return "from " + formatFloat(r.low, 64) + " to " + formatFloat(r.high, 64)
	}
	return strings.Join(parts, " and ")
}

// fresh returns a pointer to a new item or optional table, with its defaults.
func fresh(t reflect.Type) reflect.Value {
	p := reflect.New(t)
	if d, ok := p.Interface().(interface{ SetDefaults() }); ok {
		d.SetDefaults()
	} else if t.Kind() == reflect.Struct {
		for _, f := range plainFields(t) {
			if f.typ.Kind() == reflect.Struct {
				f.in(p.Elem()).Set(fresh(f.typ).Elem())
			}
		}
	}
	return p
}

// bare returns the type that an optional value has when it is set.
func bare(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

func isTable(t reflect.Type) bool { return bare(t).Kind() == reflect.Struct }

func isTables(t reflect.Type) bool { return t.Kind() == reflect.Slice && isTable(t.Elem()) }

// itemName is how keys reach item i of an array of tables: by its name, or
// without one by its position, counted from 1.
func itemName(item reflect.Value, i int) string {
	item = reflect.Indirect(item)
	for _, f := range plainFields(item.Type()) {
		if f.key == "name" && f.typ.Kind() == reflect.String && f.in(item).String() != "" {
			return f.in(item).String()
		}
	}
	return strconv.Itoa(i + 1)
}

func join(table, key string) string {
	if table == "" {
		return key
	}
	return table + "." + key
}

func sortedKeys(m reflect.Value) []reflect.Value {
	keys := m.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	return keys
}

// walk visits every value that is set and is no table, in the order of the file.
func (kinds Kinds) walk(key string, f field, v reflect.Value, visit func(key string, f field, v reflect.Value)) {
	switch {
	case v.Kind() == reflect.Pointer:
		if !v.IsNil() {
			kinds.walk(key, f, v.Elem(), visit)
		}
	case v.Kind() == reflect.Struct:
		for _, inner := range kinds.fieldsOf(v.Type()) {
			kinds.walk(join(key, inner.key), inner, inner.in(v), visit)
		}
	case v.Kind() == reflect.Map:
		for _, k := range sortedKeys(v) {
			kinds.walk(join(key, k.String()), f, v.MapIndex(k), visit)
		}
	case isTables(v.Type()):
		for i := range v.Len() {
			kinds.walk(join(key, itemName(v.Index(i), i)), f, v.Index(i), visit)
		}
	default:
		visit(key, f, v)
	}
}
