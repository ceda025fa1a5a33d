package circuit

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// names lists the items of one array of tables.
type names struct {
	table string
	list  []string
}

// add takes the next item's name, and returns the item's key. Names become parts
// of keys and of file names, which in some file systems ignore case.
func (n *names) add(name string) (key string, err error) {
	n.list = append(n.list, name)
	key = n.table + "." + cmp.Or(name, strconv.Itoa(len(n.list)))
	odd := func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) && r != '_' && r != '-' }
	switch {
	case name == "":
		err = fault.Keyf("name", "is missing")
	case strings.ContainsFunc(name, odd) || name[0] == '_' || name[0] == '-' || utf8.RuneCountInString(name) > 40:
		err = fault.Keyf("name", "%s must be up to 40 letters, digits, _ and -, and start with a letter or digit", text.Quote(name))
	case slices.IndexFunc(n.list, func(other string) bool { return strings.EqualFold(other, name) }) < len(n.list)-1:
		err = fault.Keyf("name", "%q is used twice; give each its own", name)
	}
	return key, fault.Under(key, err)
}

// find returns the position of the item with a name.
func (n *names) find(name string) (int, error) {
	if i := slices.Index(n.list, name); i >= 0 {
		return i, nil
	}
	if len(n.list) == 0 {
		return 0, fault.Inputf("%s is not among the %s, as there are none; add it under [[%[2]s]]", text.Quote(name), n.table)
	}
	return 0, fault.Inputf("%s is not among the %s; did you mean %s? They are %s", text.Quote(name), n.table, text.Nearest(name, n.list), strings.Join(n.list, ", "))
}

// findAll returns the positions of the named items, or of all if none is named.
func (n *names) findAll(wanted []string) ([]int, error) {
	if len(wanted) == 0 {
		wanted = n.list
	}
	var found []int
	for _, name := range wanted {
		i, err := n.find(name)
		if err == nil && slices.Contains(found, i) {
			err = fault.Inputf("names %q twice; remove one", name)
		}
		if err != nil {
			return nil, err
		}
		found = append(found, i)
	}
	return found, nil
}
