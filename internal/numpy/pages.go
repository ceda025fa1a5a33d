package numpy

import (
	"io"
	"slices"
)

// pageBytes is about how much of an array is held at a time.
const pageBytes = 1 << 16

// pages holds a stretch of an array's data one page at a time. It is quick to
// read in order, and starts again from the file to go back.
type pages struct {
	// open returns the array's data from an offset on.
	open func(offset int) (io.Reader, error)
	// first and end bound the stretch, which is made of records of recordSize bytes.
	first, end, recordSize int
	// last is true if the stretch ends the array.
	last bool

	reader io.Reader
	page   []byte
	start  int   // the offset of the page
	err    error // the first that reading met
}

// from returns the data from an offset to at least the end of its record. After
// an error they are meaningless.
func (p *pages) from(offset int) []byte {
	if p.page == nil || offset < p.start {
		p.page, p.start = p.page[:0], p.first
		if p.err == nil {
			p.reader, p.err = p.open(p.first)
		}
	}
	for offset >= p.start+len(p.page) {
		p.start += len(p.page)
		size := min(max(1, pageBytes/p.recordSize)*p.recordSize, p.end-p.start)
		if p.page = slices.Grow(p.page[:0], size)[:size]; p.err == nil {
			p.err = p.fill()
		}
	}
	return p.page[offset-p.start:]
}

func (p *pages) fill() error {
	if _, err := io.ReadFull(p.reader, p.page); err != nil {
		return errCutShort(err)
	}
	if p.last && p.start+len(p.page) == p.end {
		return checkEnd(p.reader)
	}
	return nil
}
