// Package journal keeps finished work in a folder of append-only files.
//
// Every process appends to a file of its own, so none needs a lock, even across
// machines. A record is one line: its CRC-32 and its identity in hexadecimal, a
// mark ('+' for success, '-' for failure) and JSON, with spaces between. A line
// that a kill or a full disk cut short fails its CRC and counts as never written.
package journal

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/ammon/ammon/internal/folder"
)

// ID identifies a piece of work.
type ID = [16]byte

// Where the parts of a line start.
const (
	idAt   = 9
	markAt = idAt + 33
	dataAt = markAt + 2
)

// Writer appends records, from any goroutine.
type Writer struct {
	path string

	mu     sync.Mutex
	file   *os.File // nil until the first record
	synced time.Time
}

// NewWriter returns a writer of a new file in dir.
func NewWriter(dir string) *Writer {
	name := time.Now().UTC().Format("20060102-150405.000000-") + rand.Text()[:8] + ".log"
	return &Writer{path: filepath.Join(dir, name), synced: time.Now()}
}

// Append adds a record. It outlives the process at once, and reaches the disk
// with the first record that comes a second after the last such time.
func (w *Writer) Append(id ID, ok bool, record any) error {
	data, err := json.Marshal(record)
	if err != nil {
		return err
	}
	mark := '-'
	if ok {
		mark = '+'
	}
	body := fmt.Appendf(nil, "%x %c %s", id, mark, data)
	line := fmt.Appendf(nil, "%08x %s\n", crc32.ChecksumIEEE(body), body)
	w.mu.Lock()
	defer w.mu.Unlock()
	return folder.WriteError(w.path, w.write(line))
}

func (w *Writer) write(line []byte) error {
	if w.file == nil {
		if err := os.MkdirAll(filepath.Dir(w.path), 0o777); err != nil {
			return err
		}
		file, err := os.OpenFile(w.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return err
		}
		w.file = file
	}
	if _, err := w.file.Write(line); err != nil || time.Since(w.synced) < time.Second {
		return err
	}
	w.synced = time.Now()
	return w.file.Sync()
}

// Close writes the file through to the disk.
func (w *Writer) Close() error {
	if w.file == nil {
		return nil
	}
	return folder.WriteError(w.path, errors.Join(w.file.Sync(), w.file.Close()))
}

// Index finds the records in a folder. It holds where each is, not what it says.
type Index struct {
	paths   []string
	entries []entry // by identity, and for each the successes and then the newest first
	open    map[int32]*os.File
}

type entry struct {
	id     ID
	offset int64
	size   uint32
	file   int32
	ok     bool
}

// Scan indexes the files in dir, which need not exist.
func Scan(dir string) (*Index, error) {
	files, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	x := &Index{open: map[int32]*os.File{}}
	for _, file := range files {
		if err := x.scan(filepath.Join(dir, file.Name())); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(x.entries, func(a, b entry) int {
		order := bytes.Compare(a.id[:], b.id[:])
		switch {
		case order != 0:
			return order
		case a.ok == b.ok:
			return cmp.Compare(b.file, a.file)
		case a.ok:
			return -1
		}
		return 1
	})
	return x, nil
}

func (x *Index) scan(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	e := entry{file: int32(len(x.paths))}
	x.paths = append(x.paths, path)
	for lines, offset := bufio.NewReader(file), int64(0); ; {
		line, err := lines.ReadBytes('\n')
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if body := bytes.TrimRight(line, "\r\n"); len(body) > dataAt && sound(body) {
			if _, err := hex.Decode(e.id[:], body[idAt:markAt-1]); err == nil {
				e.ok, e.offset, e.size = body[markAt] == '+', offset+dataAt, uint32(len(body)-dataAt)
				x.entries = append(x.entries, e)
			}
		}
		offset += int64(len(line))
	}
}

func sound(line []byte) bool {
	return fmt.Sprintf("%08x ", crc32.ChecksumIEEE(line[idAt:])) == string(line[:idAt])
}

func (x *Index) find(id ID) (entry, bool) {
	i, found := slices.BinarySearchFunc(x.entries, id, func(e entry, id ID) int { return bytes.Compare(e.id[:], id[:]) })
	if !found {
		return entry{}, false
	}
	return x.entries[i], true
}

// Done reports whether the work has a record of success.
func (x *Index) Done(id ID) bool {
	e, _ := x.find(id)
	return e.ok
}

// Has reports whether the work has a record, of success or of failure.
func (x *Index) Has(id ID) bool {
	_, found := x.find(id)
	return found
}

// Read fills record from the work's success or else its latest failure, and reports whether there is either.
func (x *Index) Read(id ID, record any) (bool, error) {
	e, found := x.find(id)
	if !found {
		return false, nil
	}
	if x.open[e.file] == nil {
		if len(x.open) == 128 { // well below any system's limit
			x.Close()
		}
		file, err := os.Open(x.paths[e.file])
		if err != nil {
			return true, err
		}
		x.open[e.file] = file
	}
	data := make([]byte, e.size)
	if _, err := x.open[e.file].ReadAt(data, e.offset); err != nil {
		return true, err
	}
	return true, json.Unmarshal(data, record)
}

// Close closes the files that Read opened.
func (x *Index) Close() {
	for _, file := range x.open {
		file.Close()
	}
	clear(x.open)
}
