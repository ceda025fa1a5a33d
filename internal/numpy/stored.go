package numpy

import (
	"fmt"
	"io"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// Stored is an array in the type that it was saved in. Unlike an Array it can
// hold text, and integers that a float64 would round.
type Stored struct {
	Shape []int

	header header
	data   []byte
	// open, if the data were left in the file, returns them from an offset on.
	open func(offset int) (io.Reader, error)
}

// ReadStored reads an .npy file of at most maxValues numbers or strings.
func ReadStored(f *text.File, maxValues int) (Stored, error) {
	s, err := readStored(f, f.Size, maxValues)
	if err != nil {
		return Stored{}, fault.Inputf("%s: %w", f.Path, err)
	}
	return s, nil
}

// ReadStored reads the named array, of at most maxValues numbers or strings.
func (a *Archive) ReadStored(name string, maxValues int) (s Stored, err error) {
	err = a.open(name, func(r io.Reader, size int64) error {
		s, err = readStored(r, size, maxValues)
		return err
	})
	return s, err
}

// OpenStored is ReadStored for a long array whose columns are read in order. It
// leaves the data in the file, which must stay open, unless that is a pipe.
// Column.Err reports any damage that is met later.
func OpenStored(f *text.File, maxValues int) (Stored, error) {
	if f.Size < 0 {
		return ReadStored(f, maxValues)
	}
	h, err := readStoredHeader(f, f.Size, maxValues)
	if err != nil {
		return Stored{}, fault.Inputf("%s: %w", f.Path, err)
	}
	return Stored{Shape: h.shape, header: h, open: func(offset int) (io.Reader, error) {
		return io.NewSectionReader(f, int64(h.size+offset), f.Size), nil
	}}, nil
}

// OpenStored opens the named array as the function OpenStored opens a file.
func (a *Archive) OpenStored(name string, maxValues int) (Stored, error) {
	var h header
	err := a.open(name, func(r io.Reader, size int64) (err error) {
		h, err = readStoredHeader(r, size, maxValues)
		return err
	})
	return Stored{Shape: h.shape, header: h, open: func(offset int) (io.Reader, error) {
		r, err := a.members[slices.Index(a.Names, name)].Open() // It holds nothing that needs closing.
		if err == nil {
			_, err = io.CopyN(io.Discard, r, int64(h.size+offset))
		}
		if err != nil {
			return nil, errCutShort(err)
		}
		return r, nil
	}}, err
}

// Describe returns the shape of the named array without reading its data, and
// whether ReadStored could read them. It cannot read Python objects, which
// NumPy pickles.
func (a *Archive) Describe(name string) (shape []int, readable bool, err error) {
	err = a.open(name, func(r io.Reader, _ int64) error {
		h, err := readHeader(r)
		shape, readable = h.shape, h.readable()
		return err
	})
	return shape, readable, err
}

// readStoredHeader reads the header of a file of size bytes, and checks its claims.
func readStoredHeader(r io.Reader, size int64, maxValues int) (header, error) {
	h, err := readHeader(r)
	if err != nil {
		return h, err
	}
	if !h.readable() {
		return h, fmt.Errorf("the array holds %s, not plain numbers or text, and Python objects are never unpickled; convert it with .astype(float) or .astype(str) and save it again", text.Quote(h.descr))
	}
	if err := h.checkSize(size, len(h.fields), maxValues); err != nil {
		return h, err
	}
	if h.items()*float64(h.itemSize) > MaxBytes {
		return h, fmt.Errorf("the shape %v of %s is beyond the limit of %d GiB", h.shape, text.Quote(h.descr), MaxBytes>>30)
	}
	return h, nil
}

func readStored(r io.Reader, size int64, maxValues int) (Stored, error) {
	h, err := readStoredHeader(r, size, maxValues)
	if err != nil {
		return Stored{}, err
	}
	// A zip directory can lie as a header can, so memory follows the data that
	// really arrive.
	var data []byte
	for total := int(h.items()) * h.itemSize; len(data) < total; {
		start, more := len(data), min(total-len(data), 15*len(data)+maxHeader)
		data = slices.Grow(data, more)[:start+more]
		if _, err := io.ReadFull(r, data[start:]); err != nil {
			return Stored{}, errCutShort(err)
		}
	}
	return Stored{Shape: h.shape, header: h, data: data}, checkEnd(r)
}
