package recording

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/text"
)

// unlabelled is the label of a unit that has none. It is Phy's word.
const unlabelled = "unsorted"

// candidate is a unit that the keys may choose.
type candidate struct {
	unit
	cells []string
	label string // in lower case
}

// chooseUnits names the trains and keeps those that the keys choose: the numbered
// ones in numerical order, then the others by name.
func (s *spikeFile) chooseUnits() error {
	labelColumn := s.labelColumn()
	var all []candidate
	for i, name := range s.unitNames() {
		c := candidate{unit{name, s.trains[i].times}, s.trains[i].cells, unlabelled}
		if labelColumn >= 0 && !text.Missing(c.cells[labelColumn]) {
			c.label = strings.ToLower(c.cells[labelColumn])
		}
		all = append(all, c)
	}
	order := func(name string) float64 {
		if v := numberOf(name); !math.IsNaN(v) {
			return v
		}
		return math.Inf(1)
	}
	slices.SortFunc(all, func(a, b candidate) int {
		if byName := cmp.Or(cmp.Compare(order(a.name), order(b.name)), cmp.Compare(a.name, b.name)); byName != 0 {
			return byName
		}
		return slices.Compare(a.times, b.times)
	})
	chosen, err := s.choose(all, labelColumn)
	if err != nil {
		return err
	}
	for _, c := range chosen {
		s.units = append(s.units, c.unit)
	}
	return nil
}

// unitNames returns a name for each train. Sorters often number the cells of
// each tetrode or shank anew; if a name is used twice, all become group/name.
func (s *spikeFile) unitNames() []string {
	// with returns the names with these columns before them, and how many differ.
	with := func(columns []int) (names []string, distinct int) {
		for _, tr := range s.trains {
			name := ""
			for _, column := range slices.Sorted(slices.Values(columns)) {
				name += tr.cells[column] + "/"
			}
			names = append(names, name+tr.cells[s.unit])
		}
		return names, len(slices.Compact(slices.Sorted(slices.Values(names))))
	}
	names, plain := with(nil)
	if plain == len(names) {
		return names
	}
	columns := s.columnsIn(siteRole)
	names, distinct := with(columns)
	for _, column := range s.columnsIn(groupRole, labelRole) {
		if longer, n := with(append(slices.Clone(columns), column)); n > distinct {
			columns, names, distinct = append(columns, column), longer, n
		}
	}
	var headings []string
	for _, column := range slices.Sorted(slices.Values(columns)) {
		headings = append(headings, s.headings[column].Text)
	}
	s.notef("used %s to tell %s apart, as in %s, since they share %s; if that cuts one cell into several, list the column in spikes.ignore_columns",
		text.List(headings), text.Count(len(names), "unit"), text.Quote(names[0]), text.Count(plain, "name"))
	return names
}

func isNoise(label string) bool {
	return slices.Contains([]string{"noise", "artifact", "artefact"}, strings.ToLower(label))
}

// isSorterLabel reports whether a label is one that Kilosort or Phy gives.
func isSorterLabel(label string) bool {
	return slices.Contains([]string{"good", "mua", "noise", unlabelled}, strings.ToLower(label))
}

// labelColumn returns the column of labels, or -1. Unless the user names it, it
// is the one, whatever it is called, that marks noise, or else that has a
// sorter's other labels, or else that has a name such as "label".
func (s *spikeFile) labelColumn() int {
	if column := slices.Index(s.roles, labelRole); column >= 0 {
		return column
	}
	best, bestRank := -1, 0
	for _, column := range s.columnsIn(unusedRole, groupRole) {
		if slices.Contains(s.varying, column) {
			continue
		}
		rank := 0
		if s.headings[column].Has("label", "labels", "kslabel", "quality") {
			rank = 1
		}
		for _, tr := range s.trains {
			if label := tr.cells[column]; isNoise(label) {
				rank = 3
			} else if isSorterLabel(label) {
				rank = max(rank, 2)
			}
		}
		if rank > bestRank {
			best, bestRank = column, rank
		}
	}
	return best
}
