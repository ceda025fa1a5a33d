package recording

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// choose keeps the units that spikes.units, spikes.groups and spikes.labels all
// allow. Noise is left out unless it is asked for by name or by label.
func (s *spikeFile) choose(all []candidate, labelColumn int) ([]candidate, error) {
	o := s.options
	groupColumns := s.columnsIn(siteRole, groupRole)
	groups, err := s.qualifiedGroups(groupColumns)
	if err != nil {
		return nil, err
	}
	labels := slices.Clone(o.Labels)
	for i := range labels {
		labels[i] = strings.ToLower(labels[i])
	}
	if len(labels) > 0 && labelColumn < 0 {
		return nil, fault.Keyf("spikes.labels", "%s has no labels that can be read; name their column in spikes.label_column, or choose by name with spikes.units", o.File)
	}
	chosen := slices.Clone(all)
	for _, key := range []struct {
		name   string
		wanted []string
		of     func(candidate) []string
	}{
		{"units", o.Units, func(c candidate) []string { return []string{c.name} }},
		{"groups", groups, func(c candidate) []string { return s.groupsOf(c.cells, groupColumns) }},
		{"labels", labels, func(c candidate) []string { return []string{c.label} }},
	} {
		if len(key.wanted) == 0 {
			continue
		}
		present, wanted := map[string]bool{}, map[string]bool{}
		for _, c := range all {
			for _, value := range key.of(c) {
				present[value] = true
			}
		}
		for _, value := range key.wanted {
			// A sorting need not have all of the usual labels.
			usual := key.name == "labels" && isSorterLabel(value)
			if wanted[value] = true; !present[value] && !usual {
				return nil, fault.Keyf("spikes."+key.name, "no unit of %s has %s; choose from %s", o.File, text.Quote(value), text.List(slices.Sorted(maps.Keys(present))))
			}
		}
		chosen = slices.DeleteFunc(chosen, func(c candidate) bool {
			return !slices.ContainsFunc(key.of(c), func(value string) bool { return wanted[value] })
		})
	}
	if len(o.Units)+len(groups)+len(labels) > 0 {
		s.notef("spikes.units, spikes.groups and spikes.labels choose %d of %s", len(chosen), text.Count(len(all), "unit"))
	}
	if len(o.Units)+len(labels) == 0 && !slices.ContainsFunc(o.Groups, isNoise) {
		chosen = s.withoutNoise(chosen)
	}
	if len(chosen) == 0 {
		return nil, fault.Inputf("%s: none of its %s (%s) is left; change spikes.units, spikes.groups or spikes.labels, which leaves out noise unless it is listed", o.File, text.Count(len(all), "unit"), tally(all))
	}
	if len(labels) == 0 && labelColumn >= 0 && slices.ContainsFunc(chosen, func(c candidate) bool { return c.label != "good" }) {
		s.notef("by %s, the units used are %s; spikes.labels chooses among them", s.quoted(labelColumn), tally(chosen))
	}
	return chosen, nil
}

func (s *spikeFile) withoutNoise(units []candidate) []candidate {
	var names []string
	units = slices.DeleteFunc(units, func(c candidate) bool {
		if isNoise(c.label) {
			names = append(names, c.name)
		}
		return isNoise(c.label)
	})
	if names != nil {
		s.notef("left out %s labelled noise (%s); spikes.labels lists the labels to use", text.Count(len(names), "unit"), text.List(names))
	}
	return units
}

// tally counts the units of each label, as in `7 "good", 2 "mua"`.
func tally(units []candidate) string {
	const most = 10
	counts := map[string]int{}
	for _, c := range units {
		counts[c.label]++
	}
	var parts []string
	for _, label := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[label], text.Quote(label)))
	}
	if len(parts) > most {
		parts = append(parts[:most], "and others")
	}
	return strings.Join(parts, ", ")
}

// groupsOf returns a unit's groups as COLUMN=VALUE.
func (s *spikeFile) groupsOf(cells []string, columns []int) (groups []string) {
	for _, column := range columns {
		groups = append(groups, s.headings[column].Text+"="+cells[column])
	}
	return groups
}

// qualifiedGroups returns spikes.groups with each bare value written as
// COLUMN=VALUE. Only one of the columns may have that value.
func (s *spikeFile) qualifiedGroups(columns []int) ([]string, error) {
	groups := slices.Clone(s.options.Groups)
	if len(groups) > 0 && len(columns) == 0 {
		return nil, fault.Keyf("spikes.groups", "%s has no groups that can be read; name their column in spikes.group_columns, or choose by name with spikes.units", s.options.File)
	}
	for i, value := range groups {
		var matches []string
		for _, column := range columns {
			if slices.ContainsFunc(s.trains, func(tr *train) bool { return tr.cells[column] == value }) {
				matches = append(matches, s.headings[column].Text+"="+value)
			}
		}
		if len(matches) > 1 {
			return nil, fault.Keyf("spikes.groups", "%s is in several columns; write one of %s", text.Quote(value), text.List(matches))
		}
		if len(matches) == 1 {
			groups[i] = matches[0]
		}
	}
	return groups, nil
}
