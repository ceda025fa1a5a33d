package recording

import (
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/phy"
	"github.com/ammon/ammon/internal/text"
)

// readSorterFolder reads a Kilosort or Phy folder.
func (s *spikeFile) readSorterFolder() error {
	o := &s.options
	folder, err := phy.Open(o.File)
	switch {
	case err != nil:
		return err
	case len(o.Columns) > 0:
		return fault.Keyf("spikes.columns", "%s is a Kilosort or Phy folder, whose columns are known; remove the key", o.File)
	case o.TimeUnits != "auto":
		return fault.Keyf("spikes.time_units", "%s is a Kilosort or Phy folder, whose times count samples; remove the key", o.File)
	}
	if err := s.settleSampleRate(folder); err != nil {
		return err
	}
	properties, err := folder.Properties()
	if err != nil {
		return err
	}
	for _, p := range properties {
		s.properties = append(s.properties, property{p.Name, p.Values})
	}
	// Once any cluster has been labelled in Phy, the others are unsorted, whatever Kilosort thought of them.
	curated := slices.ContainsFunc(properties, func(p phy.Property) bool { return p.Name == "group" })
	if curated && o.LabelColumn == "" && !slices.Contains(slices.Concat(o.IgnoreColumns, o.GroupColumns), "group") {
		o.LabelColumn = "group"
	}
	s.sorted = true
	var columns []numpy.Column
	for _, path := range []string{folder.Clusters, folder.Times} {
		f, err := text.Open(path, maxSpikeBytes)
		if err != nil {
			return err
		}
		defer f.Close()
		column, err := readWholeNumbers(f)
		if err != nil {
			return err
		}
		columns = append(columns, column)
	}
	if columns[0].Len != columns[1].Len {
		return fault.Inputf("%s has %d values but %s has %d; they must come from the same sorting", folder.Clusters, columns[0].Len, folder.Times, columns[1].Len)
	}
	return s.addColumns(text.Row{Cells: []string{"cluster_id", "sample"}}.Headings(), columns, 0, 1)
}

// settleSampleRate takes the rate from params.py unless the user gives one, as
// after calibrating a probe's clock.
func (s *spikeFile) settleSampleRate(folder phy.Folder) error {
	o := &s.options
	stated, err := folder.SampleRate()
	switch {
	case o.SampleRate > 0 && stated > 0 && stated != o.SampleRate:
		s.notef("spikes.sample_rate (%g) is used in place of the sample_rate in params.py (%g)", o.SampleRate, stated)
	case o.SampleRate > 0:
	case err != nil:
		return err
	case stated == 0:
		return fault.Inputf("%s has no params.py that gives sample_rate; set spikes.sample_rate", o.File)
	default:
		o.SampleRate = stated
	}
	return nil
}

// readWholeNumbers reads an .npy file with a whole number for each spike.
func readWholeNumbers(f *text.File) (numpy.Column, error) {
	a, err := numpy.OpenStored(f, maxSpikes)
	if err != nil {
		return numpy.Column{}, err
	}
	column, ok := a.Vector()
	if !ok || !column.IsNumber() || firstFraction(column) >= 0 {
		return column, fault.Inputf("%s, of shape %v, is not one whole number for each spike, as Kilosort writes it; restore the file, or %s", f.Path, a.Shape, spikeForm)
	}
	return column, nil
}
