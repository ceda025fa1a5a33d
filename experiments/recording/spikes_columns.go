package recording

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// role is what a column of a file of spikes is used for.
type role int

const (
	unusedRole  role = iota // not used, but named to the user if it differs within a unit
	ignoredRole             // not looked at
	unitRole
	timeRole
	countRole
	// A site (a tetrode, say) and a group (a region, say) both tell apart units of
	// one name. When names clash, every site becomes part of them, and a group
	// only if it is needed.
	siteRole
	groupRole
	labelRole // named by spikes.label_column
)

// tellsApart reports whether rows that differ in such a column are of different units.
func (r role) tellsApart() bool {
	return r == unitRole || r == siteRole || r == groupRole || r == labelRole
}

// property is a column that a format gives once for each unit, and not for each spike.
type property struct {
	name   string
	values map[string]string // by the unit's name
}

// spikeLayout says what each column is for.
type spikeLayout struct {
	// headings and roles are those of the rows' columns, and then of the properties.
	headings   []text.Heading
	roles      []role
	properties []property
	// These are indices of columns. count is -1 if each row is one spike.
	unit, time, count int
	// assumedOrder is true if only its place says that a column is the unit's.
	assumedOrder bool
	// sorted is true if the format holds nothing but sorted spikes.
	sorted bool
}

// rowWidth is the number of columns that each row has.
func (l *spikeLayout) rowWidth() int { return len(l.headings) - len(l.properties) }

// quoted returns a column's name for a message.
func (l *spikeLayout) quoted(column int) string { return text.Quote(l.headings[column].Text) }

// columnsIn returns the columns that have any of the roles.
func (l *spikeLayout) columnsIn(roles ...role) (columns []int) {
	for i, r := range l.roles {
		if slices.Contains(roles, r) {
			columns = append(columns, i)
		}
	}
	return columns
}

// spikeColumns finds the unit and the time among headings, or gives -1. The
// time is also -1 if two columns are equally likely to be it.
func spikeColumns(headings []text.Heading) (unit, t int) {
	unit, t = -1, -1
	for _, names := range [][]string{
		{"unit", "units", "unitid", "unitname", "unitindex", "unitnumber"},
		{"cell", "cells", "cellid", "cellname", "neuron", "neurons", "neuronid", "cluster", "clusters", "clusterid", "spikeclusters"},
		{"id", "i", "name", "sender", "senders"},
	} {
		if unit < 0 {
			unit = slices.IndexFunc(headings, func(h text.Heading) bool { return h.Is(names...) })
		}
	}
	best := 0
	for i, h := range headings {
		rank := 2 * h.TimeRank()
		if rank == 0 && countsSamples(h) {
			rank = 1
		}
		if rank > best {
			t, best = i, rank
		} else if rank == best {
			t = -1
		}
	}
	return unit, t
}

// findColumns finds the unit and the time as spikes.columns names them, or else
// by their headings. Either is -1 if it is not found.
func (o spikeOptions) findColumns(headings []text.Heading) (unit, t int) {
	switch len(o.Columns) {
	case 0:
		return spikeColumns(headings)
	case 2:
		if unit, t = text.FindColumn(headings, o.Columns[0]), text.FindColumn(headings, o.Columns[1]); unit != t {
			return unit, t
		}
	}
	return -1, -1
}

// errNoColumns says that the unit and the time are not among the headings.
func (o spikeOptions) errNoColumns(place string, headings []text.Heading) error {
	names := text.List(text.Texts(headings))
	if len(o.Columns) > 0 {
		return fault.Keyf("spikes.columns", "list two columns, the unit's and then the time's, by name or numbered from 1; %s has %s", place, names)
	}
	return fault.Inputf("%s: among %s there is not just one column each for the unit and the time; name them unit and t, or list them in spikes.columns. "+
		"Traces or counts with a column for each cell are not spikes", place, names)
}

// setColumns gives every column its role, before any row is added. The user's
// keys come before what the names suggest.
func (s *spikeFile) setColumns(headings []text.Heading, unit, t int) error {
	s.headings, s.unit, s.time = slices.Clone(headings), unit, t
	for _, p := range s.properties {
		s.headings = append(s.headings, text.ParseHeading(p.name))
	}
	s.roles = make([]role, len(s.headings))
	s.roles[unit], s.roles[t] = unitRole, timeRole
	o := s.options
	for _, key := range []struct {
		name    string
		columns []string
		role    role
	}{
		{"ignore_columns", o.IgnoreColumns, ignoredRole}, {"group_columns", o.GroupColumns, groupRole},
		{"label_column", listOf(o.LabelColumn), labelRole}, {"count_column", listOf(o.CountColumn), countRole},
	} {
		for _, name := range key.columns {
			i := text.FindColumn(s.headings, name)
			if i < 0 || s.roles[i] != unusedRole || key.role == countRole && i >= s.rowWidth() {
				return fault.Keyf("spikes."+key.name, "%s must be a column with no other use; %s has %s", text.Quote(name), o.File, text.List(text.Texts(s.headings)))
			}
			s.roles[i] = key.role
		}
	}
	for i, h := range s.headings {
		perUnit := i >= s.rowWidth()
		switch {
		case s.roles[i] != unusedRole:
		case perUnit && h.Is("ch"): // Phy's channel of largest amplitude, which is no group.
		case namesKind(h, "tetrode tt shank probe layer electrode channel chan ch trode ntrode"):
			s.roles[i] = siteRole
		case namesKind(h, "group groups spikegroup region regions brainregion subregion area brainarea structure subfield hemisphere "+
			"animal rat mouse subject tetrodes tet shanks sh probes electrodes channels"), perUnit && h.Is("location"):
			s.roles[i] = groupRole
		case !perUnit && !slices.Contains(s.roles, countRole) && h.Is("count", "counts", "spikecount", "spikecounts", "nspikes", "numspikes", "multiplicity"):
			s.roles[i] = countRole
		}
	}
	s.count = slices.Index(s.roles, countRole)
	return nil
}

func listOf(name string) []string {
	if name == "" {
		return nil
	}
	return []string{name}
}

// namesKind reports whether a heading is one of the space-separated kinds, alone
// or with an ending as in "tetrode_id".
func namesKind(h text.Heading, kinds string) bool {
	for _, ending := range []string{"", "id", "number", "num", "no", "nr", "index", "idx", "name", "group"} {
		if kind, ok := strings.CutSuffix(strings.Join(h.Words, ""), ending); ok && slices.Contains(strings.Fields(kinds), kind) {
			return true
		}
	}
	return false
}
