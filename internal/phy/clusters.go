package phy

import (
	"slices"
	"strconv"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

const maxTableBytes = 64 << 20

// Property is a column of the tables that describe the clusters, such as "group"
// (the label given in Phy), "KSLabel" (Kilosort's) or "sh" (the shank).
type Property struct {
	Name string
	// Values holds the cells that are not empty, by the cluster's number.
	Values map[string]string
}

// Properties reads the tables of clusters. A column that several of them have is
// taken from the one that Phy itself loads, not from the summary cluster_info.tsv.
func (f Folder) Properties() ([]Property, error) {
	var all []Property
	for _, path := range f.tables {
		properties, err := readProperties(path)
		if err != nil {
			return nil, err
		}
		for _, p := range properties {
			if len(p.Values) > 0 && !slices.ContainsFunc(all, func(known Property) bool { return known.Name == p.Name }) {
				all = append(all, p)
			}
		}
	}
	return all, nil
}

func idColumn(headings []text.Heading) int {
	return slices.IndexFunc(headings, func(h text.Heading) bool { return h.Is("clusterid", "id") })
}

func readProperties(path string) ([]Property, error) {
	file, err := text.Open(path, maxTableBytes)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	table, err := text.NewTable(file)
	if err != nil || len(table.Head) == 0 {
		return nil, err
	}
	header, ok := table.FindHeader(func(headings []text.Heading) bool { return idColumn(headings) >= 0 })
	if !ok {
		return nil, fault.Inputf("%s has no column cluster_id; save it again from Phy, or remove it", path)
	}
	id := idColumn(header.Headings)
	var properties []Property
	for _, h := range header.Headings {
		properties = append(properties, Property{h.Text, map[string]string{}})
	}
	for row, err := range table.Rows(header.Line) {
		if err != nil {
			return nil, err
		}
		if !row.Data() || header.Repeats(row) {
			continue
		}
		cluster := text.WholeName(row.Cell(id))
		if _, err := strconv.ParseFloat(cluster, 64); err != nil {
			return nil, table.Errorf(row.Line, "%s is not the number of a cluster; mend or delete the row", text.Quote(cluster))
		}
		for i, p := range properties {
			if !text.Missing(row.Cell(i)) {
				p.Values[cluster] = text.WholeName(row.Cell(i))
			}
		}
	}
	return slices.Delete(properties, id, id+1), nil
}
