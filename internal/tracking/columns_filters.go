package tracking

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// rowFilter picks one animal or body part from a table in long format, which has a
// row for each of them in every frame and a column of their names.
type rowFilter struct {
	column int    // of the names
	key    string // individualKey or pointKey
	want   string // the option's value, or empty if the user has not chosen
}

// findRowFilters looks for a column of animals' names and a column of body parts'
// names, which only text tables have. If the user listed the columns, such a column
// is ignored unless they also chose a name.
func findRowFilters(t *table, o Options) (filters []rowFilter) {
	if t.lines == nil {
		return nil
	}
	individual := t.column("track", "trackid", "individual", "individuals", "animal", "animalid", "subject", "subjectid", "identity", "rat", "ratid", "mouse", "mouseid")
	// A column "id" names animals if its first value comes again. Otherwise it
	// only numbers the rows.
	if id, rows := t.column("id"), t.lines.first; individual == absent && id != absent && len(rows) > 1 &&
		slices.ContainsFunc(rows[1:], func(r text.Row) bool { return r.Cell(id) == rows[0].Cell(id) }) {
		individual = id
	}
	if individual != absent && (len(o.Columns) == 0 || o.Individual != "") {
		filters = append(filters, rowFilter{individual, individualKey, o.Individual})
	}
	if bodyPart := t.column("node", "bodypart", "bodyparts", "keypoint"); bodyPart != absent && (len(o.Columns) == 0 || o.Point != "") {
		filters = append(filters, rowFilter{bodyPart, pointKey, o.Point})
	}
	return filters
}

// maxNames is the most names that a nameMatcher remembers.
const maxNames = 1000

// nameMatcher applies a rowFilter to a table's rows, and remembers the names that it
// meets so that they can be offered to the user.
type nameMatcher struct {
	rowFilter
	seen []string
}

// matches reports whether a row has the wanted name or, if the user chose none,
// whether there has been only one name so far.
func (m *nameMatcher) matches(row text.Row, positionIsMissing bool) bool {
	name := row.Cell(m.column)
	if name == "" && positionIsMissing { // A frame in which no animal was found.
		return m.want == "" && len(m.seen) <= 1
	}
	if name == "" {
		name = "untracked"
	}
	if len(m.seen) < maxNames && !slices.Contains(m.seen, name) {
		m.seen = append(m.seen, strings.Clone(name))
	}
	return name == m.want || m.want == "" && len(m.seen) == 1
}

// questions asks for a name if, after the last row, the file has turned out to hold
// several and the user chose none, or to lack the one that they chose.
func (m *nameMatcher) questions() (q questions) {
	switch {
	case m.want == "" && len(m.seen) > 1:
		q.askWhich(m.key, m.seen)
	case m.want != "" && len(m.seen) < maxNames && !slices.Contains(m.seen, m.want):
		q.askForAnother(m.key, m.want, m.seen)
	}
	return q
}
