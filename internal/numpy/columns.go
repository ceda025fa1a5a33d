package numpy

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/text"
)

// Stored is an array in the type that it was saved in. Unlike an Array it can
// hold text, and integers that a float64 would round.
type Stored struct {
	Shape []int

	header header
	data   []byte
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

func readStored(r io.Reader, size int64, maxValues int) (Stored, error) {
	h, err := readHeader(r)
	if err != nil {
		return Stored{}, err
	}
	if !h.readable() {
		return Stored{}, fmt.Errorf("the array holds %s, not plain numbers or text, and Python objects are never unpickled; convert it with .astype(float) or .astype(str) and save it again", text.Quote(h.descr))
	}
	if err := h.checkSize(size, len(h.fields), maxValues); err != nil {
		return Stored{}, err
	}
	if h.items()*float64(h.itemSize) > MaxBytes {
		return Stored{}, fmt.Errorf("the shape %v of %s is beyond the limit of %d GiB", h.shape, text.Quote(h.descr), MaxBytes>>30)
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
	return Stored{h.shape, h, data}, checkEnd(r)
}

// IsRecords reports whether the array's items have named fields.
func (s Stored) IsRecords() bool { return s.header.fields[0].name != "" }

// VectorLength returns the length of an array of this shape, or -1 if it
// extends along more than one dimension. n, n by 1 and 1 by n are vectors.
func VectorLength(shape []int) int {
	long := slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
	switch len(long) {
	case 0:
		return 1
	case 1:
		return long[0]
	}
	return -1
}

// Vector returns the array as one column, if it is a vector of plain items.
func (s Stored) Vector() (Column, bool) {
	n := VectorLength(s.Shape)
	return Column{Len: n, field: s.header.fields[0], data: s.data, stride: s.header.itemSize}, n >= 0 && !s.IsRecords()
}

// maxColumns is the width of the widest matrix that is divided into columns.
const maxColumns = 1000

// Columns divides a vector of records into its fields and a matrix into its
// columns. A plain vector is one column. It returns nil for any other shape.
func (s Stored) Columns() (columns []Column) {
	h := s.header
	switch n := VectorLength(s.Shape); {
	case n >= 0 && (s.IsRecords() || len(s.Shape) < 2):
		for _, f := range h.fields {
			columns = append(columns, Column{Name: f.name, Len: n, field: f, data: s.data, stride: h.itemSize})
		}
	case len(s.Shape) == 2 && !s.IsRecords() && s.Shape[1] <= maxColumns:
		step, stride := h.itemSize, s.Shape[1]*h.itemSize
		if h.fortran {
			step, stride = s.Shape[0]*h.itemSize, h.itemSize
		}
		for i := range s.Shape[1] {
			columns = append(columns, Column{Len: s.Shape[0], field: h.fields[0], data: s.data[min(i*step, len(s.data)):], stride: stride})
		}
	}
	return columns
}

// Transposed returns the array with its dimensions reversed. It copies no data.
func (s Stored) Transposed() Stored {
	s.Shape = slices.Clone(s.Shape)
	slices.Reverse(s.Shape)
	s.header.fortran = !s.header.fortran
	return s
}

// Column is a series of values within a Stored array.
type Column struct {
	Name string // of a field of records, and otherwise empty
	Len  int

	field  field
	data   []byte
	stride int
}

// Zeros returns a column of n zeros, which takes no memory.
func Zeros(n int) Column { return Column{Len: n, field: field{kind: 'u', size: 1}, data: []byte{0}} }

// IsNumber reports whether the values are integers, floats or booleans.
func (c Column) IsNumber() bool { return c.field.isNumber() }

// IsText reports whether the values are strings or bytes. A column of dates,
// complex numbers or arrays is neither text nor numbers, and cannot be read.
func (c Column) IsText() bool { return c.field.isText() }

// ExactBelow returns the size below which the column's type keeps all whole
// numbers apart. It is infinite unless the values are floats.
func (c Column) ExactBelow() float64 {
	if c.field.kind != 'f' {
		return math.Inf(1)
	}
	return map[int]float64{2: 1 << 11, 4: 1 << 24, 8: 1 << 53}[c.field.size]
}

// IsFloat reports whether the values are floats.
func (c Column) IsFloat() bool { return c.field.kind == 'f' }

// Number returns the i-th value. Text is parsed, and is NaN if it is no number.
func (c Column) Number(i int) float64 {
	if c.field.isNumber() {
		return c.field.number(c.data[i*c.stride:])
	}
	if v, err := strconv.ParseFloat(c.Text(i), 64); err == nil {
		return v
	}
	return math.NaN()
}

// Text returns the i-th value as AppendText writes it.
func (c Column) Text(i int) string { return string(c.AppendText(nil, i)) }

// AppendText appends the i-th value as UTF-8: an integer with all its digits, a
// whole float as an integer, and text without the space around it.
func (c Column) AppendText(dst []byte, i int) []byte {
	f, item := c.field, c.data[i*c.stride:]
	switch f.kind {
	case opaque:
		return dst
	case 'i':
		return strconv.AppendInt(dst, f.signed(item), 10)
	case 'u', 'b':
		return strconv.AppendUint(dst, f.bits(item), 10)
	case 'f':
		return strconv.AppendFloat(dst, f.number(item), 'f', -1, 64)
	}
	start, stored := len(dst), item[f.offset:f.offset+f.size]
	switch {
	case f.kind == 'U':
		var order binary.ByteOrder = binary.LittleEndian
		if f.big {
			order = binary.BigEndian
		}
		for ; len(stored) > 0; stored = stored[4:] {
			dst = utf8.AppendRune(dst, rune(order.Uint32(stored)))
		}
	case utf8.Valid(stored):
		dst = append(dst, stored...)
	default:
		dst = append(dst, text.FromWindows1252(string(stored))...)
	}
	return append(dst[:start], bytes.TrimSpace(bytes.TrimRight(dst[start:], "\x00"))...)
}
