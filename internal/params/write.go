package params

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode"
)

// TOML writes every key that is set.
func (v *Values) TOML() string {
	w := writer{kinds: v.kinds}
	w.table("", v.root, false, "")
	return w.String()
}

// Commented writes every key under its meaning, unit, range and source. Keys
// that are not set stand in comments.
func (v *Values) Commented() string {
	w := writer{kinds: v.kinds}
	w.table("", v.root, true, "")
	return strings.TrimLeft(w.String(), "\n")
}

type writer struct {
	strings.Builder
	kinds Kinds
}

// table writes a struct's plain keys and then its tables, each line after lead.
func (w *writer) table(path string, v reflect.Value, comments bool, lead string) {
	var tables []field
	for _, f := range w.kinds.fieldsOf(v.Type()) {
		x := f.in(v)
		if isTable(f.typ) || isTables(f.typ) && x.Len() > 0 {
			tables = append(tables, f)
			continue
		}
		if comments {
			w.WriteString("\n" + Comment(f.describe()))
		}
		if x.Kind() == reflect.String && strings.Contains(x.String(), "\n") && lead == "" {
			fmt.Fprintf(w, "%s = %s\n", f.key, quoteLines(x.String()))
		} else if !isUnset(x) {
			fmt.Fprintf(w, "%s%s = %s\n", lead, f.key, w.kinds.format(x))
		} else if comments {
			fmt.Fprintf(w, "# %s = (not set)\n", f.key)
		}
	}
	for _, f := range tables {
		x, inner := f.in(v), join(path, f.key)
		open := func(header string, x reflect.Value, comments bool, lead string) {
			w.WriteString("\n")
			if comments {
				w.WriteString(Comment(f.describe()))
			}
			w.WriteString(lead + header + "\n")
			w.table(inner, reflect.Indirect(x), comments, lead)
		}
		switch {
		case isTables(f.typ):
			for i := range x.Len() {
				open("[["+inner+"]]", x.Index(i), comments && i == 0, lead)
			}
		case !isUnset(x):
			open("["+inner+"]", x, comments, lead)
		case comments:
			open("["+inner+"]", fresh(f.typ.Elem()), true, "# ")
		}
	}
}

func isUnset(v reflect.Value) bool { return v.Kind() == reflect.Pointer && v.IsNil() }

// describe puts a field's tags into sentences.
func (f field) describe() string {
	var sentences []string
	add := func(lead, s string) {
		if s != "" {
			sentences = append(sentences, sentence(lead+s))
		}
	}
	add("", f.doc)
	add("Unit: ", f.tag.Get("unit"))
	add("", f.allowed())
	add("Source: ", f.tag.Get("source"))
	return strings.Join(sentences, " ")
}

// sentence gives s a full stop, and a capital unless it starts with a symbol such as b1 or kWTA.
func sentence(s string) string {
	first, _, _ := strings.Cut(s, " ")
	if s == "" {
		return s
	}
	if strings.Trim(first, "abcdefghijklmnopqrstuvwxyz'-,:") == "" && (len(first) > 1 || first == "a") {
		s = strings.ToUpper(s[:1]) + s[1:]
	}
	return strings.TrimSuffix(s, ".") + "."
}

// Comment wraps text into TOML comment lines.
func Comment(text string) string {
	var out, line string
	for word := range strings.FieldsSeq(text) {
		if line != "" && len(line)+len(word) > 96 {
			out, line = out+"#"+line+"\n", ""
		}
		line += " " + word
	}
	if line == "" {
		return ""
	}
	return out + "#" + line + "\n"
}

// format writes a value on one line of TOML.
func (kinds Kinds) format(v reflect.Value) string {
	var items []string
	switch v.Kind() {
	case reflect.Pointer:
		return kinds.format(v.Elem())
	case reflect.String:
		return Quote(v.String())
	case reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			items = append(items, kinds.format(v.Index(i)))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case reflect.Map:
		for _, k := range sortedKeys(v) {
			items = append(items, Quote(k.String())+" = "+kinds.format(v.MapIndex(k)))
		}
		return "{" + strings.Join(items, ", ") + "}"
	case reflect.Struct:
		for _, f := range kinds.fieldsOf(v.Type()) {
			if !isUnset(f.in(v)) {
				items = append(items, f.key+" = "+kinds.format(f.in(v)))
			}
		}
		return "{" + strings.Join(items, ", ") + "}"
	}
	return formatNumber(v)
}

func formatNumber(v reflect.Value) string {
	if v.CanFloat() {
		return formatFloat(v.Float(), v.Type().Bits())
	}
	if v.CanUint() {
		return strconv.FormatUint(v.Uint(), 10)
	}
	return strconv.FormatInt(v.Int(), 10)
}

// formatFloat writes the shortest decimal that reads back as x.
func formatFloat(x float64, bits int) string {
	if size := math.Abs(x); size == 0 || size >= 1e-5 && size < 1e15 {
		return strconv.FormatFloat(x+0, 'f', -1, bits)
	}
	return strconv.FormatFloat(x, 'g', -1, bits)
}

// Quote writes s as a TOML string.
func Quote(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}

// quoteLines writes s as a TOML string of several lines.
func quoteLines(s string) string {
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		quoted := Quote(line)
		lines[i] = quoted[1 : len(quoted)-1]
	}
	return `"""` + "\n" + strings.Join(lines, "\n") + `"""`
}

// Markdown returns a table of every key of the struct that p points to, with
// its default. NAME stands for the name of an item in an array or a map of tables.
func Markdown(p any) string {
	var b strings.Builder
	b.WriteString("| Key | Default | Meaning | Unit | Allowed | Source |\n|---|---|---|---|---|---|\n")
	root := reflect.ValueOf(p).Elem()
	kindsIn(root).markdownRows(&b, "", root)
	return b.String()
}

func (kinds Kinds) markdownRows(b *strings.Builder, path string, v reflect.Value) {
	escape := strings.NewReplacer("|", `\|`, "<", "&lt;", "*", `\*`).Replace
	for _, f := range kinds.fieldsOf(v.Type()) {
		key, x := join(path, f.key), f.in(v)
		row := func(key, value string) {
			fmt.Fprintf(b, "| `%s` | %s | %s | %s | %s | %s |\n", key, value,
				escape(sentence(f.doc)), escape(f.tag.Get("unit")), f.allowed(), escape(f.tag.Get("source")))
		}
		switch {
		case isTables(f.typ):
			row("[["+key+"]]", "")
			kinds.markdownRows(b, key+".NAME", fresh(bare(f.typ.Elem())).Elem())
		case f.typ.Kind() == reflect.Map && isTable(f.typ.Elem()):
			row("["+key+"]", "")
			kinds.markdownRows(b, key+".NAME", fresh(bare(f.typ.Elem())).Elem())
		case isTable(f.typ) && isUnset(x):
			row("["+key+"]", "not set")
			kinds.markdownRows(b, key, fresh(f.typ.Elem()).Elem())
		case isTable(f.typ):
			kinds.markdownRows(b, key, reflect.Indirect(x))
		case isUnset(x):
			row(key, "not set")
		default:
			row(key, "`"+kinds.format(x)+"`")
		}
	}
}
