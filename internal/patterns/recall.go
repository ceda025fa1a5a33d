package patterns

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/internal/report"
)

// Stage is the patterns that were tested, at one point on their way through a memory.
type Stage struct {
	// Name is a word such as "stored", "cued" or "recalled".
	Name string
	Rows [][]float32
}

// CheckWidth returns an error unless patterns with this number of units can be drawn in rows of this width.
func CheckWidth(width, units int) error {
	if width > units {
		return fault.Keyf("width", "%d is more than the %d units of a pattern; lower it", width, units)
	}
	return nil
}

// Picture shows the first few patterns side by side, with a row for each stage.
// Each is folded into lines of width units, or with 0 into a near square.
func Picture(width int, stages ...Stage) report.Figure {
	const mostShown = 8
	count, units := len(stages[0].Rows), len(stages[0].Rows[0])
	shown := min(count, mostShown)
	if width == 0 {
		width = int(math.Ceil(math.Sqrt(float64(units))))
	}
	panel := report.Panel{ImageColumns: shown, Z: report.Axis{Label: "Rate"}}
	for _, stage := range stages {
		for i, row := range stage.Rows[:shown] {
			panel.Images = append(panel.Images, fold(fmt.Sprintf("%s %d", stage.Name, i+1), row, width))
		}
	}
	return report.Figure{
		Name: "patterns", Title: "Stored, cued and recalled patterns", Panels: []report.Panel{panel},
		Caption: fmt.Sprintf("%d of the %d patterns tested in the first run, in lines of %d units from the top left. Each picture has its own scale.", shown, count, width),
	}
}

func fold(title string, pattern []float32, width int) report.Map {
	lines := (len(pattern) + width - 1) / width
	values := slices.Repeat([]float64{math.NaN()}, lines*width)
	for i, x := range pattern {
		values[(lines-1-i/width)*width+i%width] = float64(x)
	}
	return report.Map{Title: title, Columns: width, Values: values}
}

// File is the name of the file that Save writes.
const File = "patterns.npz"

// Save writes patterns.npz into a folder, with an array for each stage. It does
// nothing if the folder's name is empty.
func Save(dir string, stages ...Stage) error {
	if dir == "" {
		return nil
	}
	var arrays []numpy.Entry
	for _, s := range stages {
		arrays = append(arrays, numpy.Rows(s.Name, s.Rows))
	}
	return folder.WriteWhole(filepath.Join(dir, File), func(w io.Writer) error { return numpy.WriteArchive(w, arrays...) })
}

// Source makes patterns, as a layers.Patterns does.
type Source interface {
	Pattern(dst []float32, index int, key uint64)
}

// Draw returns the first count patterns of a source, each with the given number of units.
func Draw(source Source, count, units int, key uint64) [][]float32 {
	rows := make([][]float32, count)
	for i := range rows {
		rows[i] = make([]float32, units)
		source.Pattern(rows[i], i, random.At(key, i))
	}
	return rows
}
