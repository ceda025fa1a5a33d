package numpy

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// Value is a type that arrays can be written in.
type Value interface {
	float32 | float64 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | bool
}

func dtype[T Value]() string {
	var zero T
	kind := 'u'
	switch any(zero).(type) {
	case float32, float64:
		kind = 'f'
	case int32, int64:
		kind = 'i'
	case bool:
		kind = 'b'
	}
	return fmt.Sprintf("<%c%d", kind, binary.Size(zero))
}

// encodeHeader returns a version 1.0 header. With up to two dimensions its
// length is always 128, so that a Stream can write it again in place.
func encodeHeader(descr string, shape []int) []byte {
	var dims strings.Builder
	for _, n := range shape {
		fmt.Fprintf(&dims, "%d, ", n)
	}
	dict := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, strings.TrimSpace(dims.String()))
	const prefix = len(magic) + 4
	size := (prefix+len(dict))/128*128 + 128 - prefix
	out := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(size))
	return fmt.Appendf(out, "%-*s\n", size-1, dict)
}

// Write writes row-major data as an .npy file. With no shape it is a vector.
func Write[T Value](w io.Writer, data []T, shape ...int) error {
	if len(shape) == 0 {
		shape = []int{len(data)}
	}
	size := 1
	for _, n := range shape {
		size *= n
	}
	if size != len(data) {
		return fmt.Errorf("numpy: %d values do not fill the shape %v", len(data), shape)
	}
	if _, err := w.Write(encodeHeader(dtype[T](), shape)); err != nil {
		return err
	}
	for chunk := range slices.Chunk(data, 1<<14) {
		if err := binary.Write(w, binary.LittleEndian, chunk); err != nil {
			return err
		}
	}
	return nil
}

// Entry is a named array on its way into an .npz file.
type Entry struct {
	name  string
	write func(io.Writer) error
}

// Values returns an entry of row-major data. With no shape it is a vector.
func Values[T Value](name string, data []T, shape ...int) Entry {
	return Entry{name, func(w io.Writer) error { return Write(w, data, shape...) }}
}

// Rows is an entry for a matrix of at least one row. The rows are joined only while it is written.
func Rows[T Value](name string, rows [][]T) Entry {
	return Entry{name, func(w io.Writer) error { return Write(w, slices.Concat(rows...), len(rows), len(rows[0])) }}
}

// Strings returns an entry that is a vector of text. It loads without pickle.
func Strings(name string, data []string) Entry {
	return Entry{name, func(w io.Writer) error {
		width := 1
		for _, s := range data {
			width = max(width, utf8.RuneCountInString(s))
		}
		_, err := w.Write(encodeHeader(fmt.Sprintf("<U%d", width), []int{len(data)}))
		for i := 0; i < len(data) && err == nil; i++ {
			runes := make([]rune, width)
			copy(runes, []rune(data[i]))
			err = binary.Write(w, binary.LittleEndian, runes)
		}
		return err
	}}
}

// FromFile returns an entry that copies an .npy file, such as a closed
// Stream's, in constant memory.
func FromFile(name, path string) Entry {
	return Entry{name, func(w io.Writer) error {
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		_, err = io.Copy(w, f)
		return err
	}}
}

// WriteArchive writes an .npz file. The same entries give the same bytes: the
// date is fixed and nothing is compressed.
func WriteArchive(w io.Writer, entries ...Entry) error {
	archive := zip.NewWriter(w)
	for _, e := range entries {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: e.name + ".npy", Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err == nil {
			err = e.write(member)
		}
		if err != nil {
			return fmt.Errorf("array %s: %w", e.name, err)
		}
	}
	return archive.Close()
}
