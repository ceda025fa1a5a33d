// Package tracking reads an animal's path from a tracking file. It does the work
// of trajectory.ReadTrack.
//
// A file flows one way through four stages. Each stage has a type for its result
// and uses only the results of the stages before it:
//
//	stage    result   files        what it finds out
//	bytes    source   bytes.go     whether the file is text, .npy or .npz
//	table    table    table*.go    the format, its headings, metadata and rows
//	columns  columns  columns*.go  which columns are time, x, y and confidence;
//	                               their units and values; the plane of the floor
//	samples  Samples  samples.go   times and positions in seconds and metres,
//	                               less the rows in which the animal was lost
//
// The rows stream from the table to the samples, so a text file is never held in
// memory. Only a file with three coordinates has its values held, until they
// show which coordinate is the height.
package tracking

import "slices"

// Options says which file to read and how. The fields are those of
// trajectory.Options, which documents and checks them. Here an empty Units,
// TimeUnits or Plane leaves the choice to the file.
type Options struct {
	File           string
	Units          string
	PixelsPerMetre float64
	TimeUnits      string
	FPS            float64
	Point          string
	Individual     string
	Columns        []string
	Plane          string
	Lost           []float64
	MinConfidence  float64
	MaxGap         float64
}

// maxSamples is the most samples that a file may hold.
const maxSamples = 50_000_000

// Read reads the file that the options name, whose format it recognises from the
// content.
func Read(o Options) (*Samples, error) {
	source, err := openSource(o.File)
	if err != nil {
		return nil, err
	}
	defer source.file.Close()

	table, err := readTable(source, o.Columns)
	if err != nil {
		return nil, err
	}

	columns := chooseColumns(table, o)
	rows := &rowReader{table: table, columns: columns}
	floor, err := chooseFloor(table, columns, rows.all, o)
	if err != nil {
		return nil, err
	}

	samples, err := collectSamples(table, columns, floor, o)
	if err != nil {
		return nil, err
	}
	// The row reader's epoch and notes are complete only now that every row is read.
	samples.Epoch = rows.epoch
	samples.Notes = slices.Concat(table.notes, columns.notes, rows.notes, floor.notes, samples.Notes)
	return samples, nil
}
