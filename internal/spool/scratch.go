package spool

import (
	"cmp"

	"github.com/ammon/ammon/internal/numpy"
)

// scratchFile is a numpy.Stream of any type.
type scratchFile interface {
	Sync() error
	Finish() error
	Close() error
}

// scratchFiles is the files that are open together. It is nil while they are closed.
type scratchFiles []scratchFile

// each does something to every file, and returns the first error.
func (files scratchFiles) each(do func(scratchFile) error) (err error) {
	for _, file := range files {
		err = cmp.Or(err, do(file))
	}
	return err
}

// openScratch opens an array after its first rows, and adds it to files. It keeps the first error in failure.
func openScratch[T numpy.Value](files *scratchFiles, path string, columns, rows int, failure *error) *numpy.Stream[T] {
	stream, err := numpy.OpenStream[T](path, columns, rows)
	if *failure = cmp.Or(*failure, err); err == nil {
		*files = append(*files, stream)
	}
	return stream
}

func scratchPath(start, array string) string { return start + "." + array + ".npy" }
