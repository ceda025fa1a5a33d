package recording

import (
	"encoding/csv"
	"io"
	"path/filepath"
	"strconv"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/cell"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/text"
)

// The run's own files.
const (
	unitsFile   = "units.csv"
	decodedFile = "decoded.csv"
	mapsFile    = "rate_maps.npz"
)

// save writes the run's own files.
func (a *analysis) save(dir string) error {
	for _, file := range []struct {
		name  string
		write func(io.Writer) error
	}{{unitsFile, a.unitTable().WriteCSV}, {decodedFile, a.writeDecoded}, {mapsFile, a.writeMaps}} {
		if err := folder.WriteWhole(filepath.Join(dir, file.name), file.write); err != nil {
			return err
		}
	}
	return nil
}

func (a *analysis) unitTable() experiments.Table {
	table := experiments.Table{
		Labels:   []string{"unit"},
		Measures: []string{"bits_per_spike", "bits_per_spike_corrected", "spikes", "rate_hz", "peak_hz", "sparsity"},
	}
	for i, t := range a.tunings {
		m := a.maps.Map(i)
		peak, _ := a.smoothed.Map(i).Peak()
		table.Add([]string{a.units[i].name}, t.raw, t.corrected, float64(t.spikes), m.Mean(), peak, m.Sparsity())
	}
	return table
}

// writeDecoded writes row by row, since there may be millions. The times keep
// the digits that a clock far from zero needs.
func (a *analysis) writeDecoded(w io.Writer) error {
	out := csv.NewWriter(w)
	out.Write([]string{"t", "x", "y", "decoded_x", "decoded_y", "error_cm"}) // Error reports a failure.
	for i, window := range a.windows {
		at := a.bins.Centre(a.decoded[i])
		out.Write([]string{
			strconv.FormatFloat(text.Tidy((window.start+window.end)/2), 'f', -1, 64),
			cell.Number(window.at.X), cell.Number(window.at.Y), cell.Number(at.X), cell.Number(at.Y), cell.Number(a.errorCM(i, a.decoded)),
		})
	}
	out.Flush()
	return out.Error()
}

func (a *analysis) errorCM(window int, bins []int) float64 {
	return 100 * a.bins.Arena().Distance(a.windows[window].at, a.bins.Centre(bins[window]))
}

func (a *analysis) writeMaps(w io.Writer) error {
	var names []string
	for _, u := range a.units {
		names = append(names, u.name)
	}
	return decode.WriteMaps(w, names, a.maps, a.smoothed)
}
