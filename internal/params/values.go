package params

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/ammon/ammon/internal/fault"
)

// Values is a parameter struct, with the line that each key came from.
type Values struct {
	root  reflect.Value
	kinds Kinds
	file  string
	lines map[string]int // 0 for a key that was set later
	// source is the file's text, and literals where in it each key's string starts. Only Load changes them.
	source   string
	literals map[string]int
}

// Of returns the values of the struct that p points to. Changes reach the struct.
func Of(p any) *Values {
	root := reflect.ValueOf(p).Elem()
	return &Values{root: root, kinds: kindsIn(root), lines: map[string]int{}}
}

// Pointer returns the pointer to the struct.
func (v *Values) Pointer() any { return v.root.Addr().Interface() }

// Clone returns a copy that shares no parameter with v.
func (v *Values) Clone() *Values {
	root := reflect.New(v.root.Type()).Elem()
	root.Set(v.root)
	unshare(root)
	return &Values{root: root, kinds: v.kinds, file: v.file, lines: maps.Clone(v.lines), source: v.source, literals: v.literals}
}

// unshare replaces whatever v points to by a copy.
func unshare(v reflect.Value) {
	copyOf := func(x reflect.Value) reflect.Value {
		c := reflect.New(x.Type()).Elem()
		c.Set(x)
		unshare(c)
		return c
	}
	switch kind := v.Kind(); {
	case isChoice(v.Type()):
		tables := v.Field(0).Addr().Interface().(*givenTables)
		*tables = slices.Clone(*tables)
		for i, table := range *tables {
			(*tables)[i].pointer = copyOf(table.pointer)
		}
	case kind == reflect.Struct:
		for f, x := range v.Fields() {
			if holdsParameters(f) {
				unshare(x)
			}
		}
	case kind == reflect.Pointer && !v.IsNil():
		v.Set(copyOf(v.Elem()).Addr())
	case kind == reflect.Map && !v.IsNil():
		m := reflect.MakeMap(v.Type())
		for k, x := range v.Seq2() {
			m.SetMapIndex(k, copyOf(x))
		}
		v.Set(m)
	case kind == reflect.Slice && !v.IsNil():
		v.Set(reflect.AppendSlice(reflect.MakeSlice(v.Type(), 0, v.Len()), v))
		fallthrough
	case kind == reflect.Array:
		for i := range v.Len() {
			unshare(v.Index(i))
		}
	}
}

// holdsParameters reports whether a field is a parameter, or a struct that lends its own.
func holdsParameters(f reflect.StructField) bool {
	tag := f.Tag.Get("toml")
	return tag != "" && tag != "-" && f.IsExported() || f.Anonymous && f.Type.Kind() == reflect.Struct
}

// Setting is one key with its value.
type Setting struct {
	Key string
	// Value is written as in TOML, except that a string has no quotes.
	Value string
	// Unit is the value's unit, if it has one.
	Unit string
	// File says that the value is the path of an input file.
	File bool
}

func (kinds Kinds) newSetting(key string, f field, x reflect.Value) Setting {
	s := Setting{Key: key, Unit: f.tag.Get("unit")}
	if x.Kind() == reflect.String {
		s.Value, s.File = x.String(), f.isFile() && x.String() != ""
	} else {
		s.Value = kinds.format(x)
	}
	return s
}

// Settings lists every key that is set, in the order of the file.
func (v *Values) Settings() []Setting {
	var settings []Setting
	v.kinds.walk("", field{}, v.root, func(key string, f field, x reflect.Value) {
		settings = append(settings, v.kinds.newSetting(key, f, x))
	})
	return settings
}

// Check returns an error for the first value that is not finite, out of range
// or none of its choices.
func (v *Values) Check() error {
	var err error
	v.kinds.walk("", field{}, v.root, func(key string, f field, x reflect.Value) {
		if err == nil {
			err = check(key, f, x)
		}
	})
	return v.Locate(err)
}

func check(key string, f field, v reflect.Value) error {
	var x float64
	switch {
	case v.Kind() == reflect.Slice || v.Kind() == reflect.Array:
		for i := range v.Len() {
			if err := check(key, f, v.Index(i)); err != nil {
				return err
			}
		}
		return nil
	case v.Kind() == reflect.String:
		if choices := f.choices(); choices != nil && !slices.Contains(choices, v.String()) {
			return fault.Keyf(key, "%.60q is not a choice; use %s", v.String(), f.allowed())
		}
		return nil
	case v.CanInt():
		x = float64(v.Int())
	case v.CanUint():
		x = float64(v.Uint())
	case v.CanFloat():
		x, _ = strconv.ParseFloat(formatNumber(v), 64) // a float32 as it was typed
	default:
		return nil
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return fault.Keyf(key, "%v is not a finite number; give one", x)
	}
	if choices := f.choices(); choices != nil && !slices.Contains(choices, formatNumber(v)) {
		return fault.Keyf(key, "%s is not a choice; use %s", formatNumber(v), f.allowed())
	}
	if !f.interval().holds(x) {
		return fault.Keyf(key, "%s is out of range; it must be %s", formatNumber(v), f.allowed())
	}
	return nil
}

// Locate adds the file and line to an input error whose key came from a file.
// A key that the file leaves out gets the line of its table.
func (v *Values) Locate(err error) error {
	var in *fault.Input
	if !errors.As(err, &in) {
		return err
	}
	if located := v.locateInText(in); located != nil {
		return located
	}
	for key := in.Key; key != ""; key = key[:max(0, strings.LastIndexAny(key, ".["))] {
		if line, ok := v.lines[key]; ok {
			return at(v.file, line, err)
		}
	}
	return err
}

func at(file string, line int, err error) error {
	if line == 0 {
		return err
	}
	return fmt.Errorf("%s, line %d: %w", file, line, err)
}
