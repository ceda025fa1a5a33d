package circuit

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/layers"
)

// arrayFile is a [layers.Array] whose rows are still in a file.
type arrayFile struct {
	layers.Array
	File    string `toml:"file" file:"true" doc:"A table or NumPy file with a column for each unit. After the last row it starts again"`
	Hold    int    `toml:"hold" unit:"steps" range:"[1,)" doc:"How long a row lasts"`
	Spiking bool   `toml:"spiking" doc:"The values are 1 for a spike and otherwise 0"`
}

func (a *arrayFile) SetDefaults() { a.Hold = 1 }

// Prepare implements layers.Preparer.
func (a arrayFile) Prepare() (layers.Layer, error) {
	rows, err := readRows(a.File)
	return layers.Array{Rows: rows, Hold: a.Hold, Spiking: a.Spiking}, fault.Under("file", err)
}

// mostValues is the largest file of activity or patterns.
const mostValues = 50_000_000

func readRows(path string) (layers.Rows, error) {
	if path == "" {
		return nil, fault.Inputf("is missing; name a table or a NumPy file")
	}
	table, err := numpy.ReadMatrix(path, mostValues)
	if err != nil {
		return nil, err
	}
	values, rows := make([]float32, len(table.Data)), make(layers.Rows, table.Shape[0])
	for i, x := range table.Data {
		if values[i] = float32(x); values[i]*0 != 0 {
			return nil, fault.Inputf("%s: %g in row %d is too large; scale the values down", path, x, i/table.Shape[1]+1)
		}
	}
	for i := range rows {
		rows[i] = values[i*table.Shape[1]:][:table.Shape[1]]
	}
	return rows, nil
}
