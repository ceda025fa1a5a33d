package numpy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ammon/ammon/internal/text"
)

const (
	magic     = "\x93NUMPY"
	maxHeader = 1 << 16
)

// header is what an .npy file says of itself.
type header struct {
	size    int // bytes before the data
	descr   string
	fortran bool
	shape   []int
	// fields has one with no name, unless the array is of records. It is empty
	// if the items are Python objects.
	fields   []field
	itemSize int
}

var (
	descrPattern = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|(\[.*\]))`)
	orderPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapePattern = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	errHeader    = errors.New("the NumPy header is damaged; save the array again")
)

func readHeader(r io.Reader) (header, error) {
	var start [12]byte
	if _, err := io.ReadFull(r, start[:10]); err != nil || string(start[:6]) != magic || start[6] < 1 || start[6] > 3 {
		return header{}, errHeader
	}
	h := header{size: 10}
	if start[6] > 1 { // Versions 2 and 3 give the length in four bytes.
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return h, errHeader
		}
		h.size = 12
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if length > maxHeader {
		return h, errHeader
	}
	raw := make([]byte, length)
	if _, err := io.ReadFull(r, raw); err != nil {
		return h, errHeader
	}
	h.size += len(raw)
	dict := string(raw)
	if start[6] < 3 && !utf8.Valid(raw) { // Before version 3, NumPy writes names in Latin-1.
		dict = text.FromWindows1252(dict)
	}
	descr, order, shape := descrPattern.FindStringSubmatch(dict), orderPattern.FindStringSubmatch(dict), shapePattern.FindStringSubmatch(dict)
	if descr == nil || order == nil || shape == nil {
		return h, errHeader
	}
	h.descr, h.fortran = descr[1]+descr[2], order[1] == "True"
	for _, dim := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.Atoi(strings.TrimSuffix(dim, "L"))
		if err != nil || n < 0 || len(h.shape) == 64 {
			return h, errHeader
		}
		h.shape = append(h.shape, n)
	}
	h.fields, h.itemSize = parseFields(h.descr)
	return h, nil
}

// readable reports whether the items hold any numbers or text.
func (h header) readable() bool {
	return slices.ContainsFunc(h.fields, func(f field) bool { return f.kind != opaque })
}

// items returns the product of the shape, as a float64 so that no claim
// overflows it.
func (h header) items() float64 {
	if slices.Contains(h.shape, 0) {
		return 0
	}
	n := 1.0
	for _, dim := range h.shape {
		n *= float64(dim)
	}
	return n
}

// checkSize returns an error if the header claims more than a file of size bytes
// holds, or more than maxValues with valuesPerItem in each item. A size of -1 is
// not known.
func (h header) checkSize(size int64, valuesPerItem, maxValues int) error {
	if need := h.items() * float64(h.itemSize); size >= 0 && need > float64(size-int64(h.size)) {
		return fmt.Errorf("the header claims the shape %v, which takes %.0f bytes, but only %d follow; the file is cut short or damaged", h.shape, need, size-int64(h.size))
	}
	if h.items()*float64(valuesPerItem) > float64(maxValues) {
		return fmt.Errorf("the shape %v is beyond the limit of %d values", h.shape, maxValues)
	}
	return nil
}
