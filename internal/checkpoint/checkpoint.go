// Package checkpoint keeps the state of an unfinished run in a file.
//
// The file is the 16 bytes "ammon checkpoint", the format's version as 4
// little-endian bytes, the 16 bytes that identify the run, the revision of the
// results as 4 more, the state, and the SHA-256 of all that. Version 1 has no
// revision, which is then 0.
package checkpoint

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/folder"
)

const (
	magic      = "ammon checkpoint"
	version    = 2
	headerSize = len(magic) + 4 + 16
)

// File is the checkpoint of one run. It need not exist yet.
type File struct {
	// Revision is that of the experiment's results. Load lowers it to the
	// file's, since the run then holds work of that revision.
	Revision int

	path     string
	id       [16]byte
	interval time.Duration
	last     time.Time
}

// New returns the checkpoint at path of the run with this identity, to be saved at the interval.
func New(path string, id [16]byte, interval time.Duration) *File {
	return &File{path: path, id: id, interval: interval, last: time.Now()}
}

// Due reports whether the interval has passed since the start or the last save.
func (f *File) Due() bool { return time.Since(f.last) >= f.interval }

// Save replaces the checkpoint with the state that write gives. On an error the old one stays.
func (f *File) Save(write func(io.Writer) error) error {
	defer func() { f.last = time.Now() }()
	return folder.WriteWhole(f.path, func(w io.Writer) error {
		sum := sha256.New()
		summed := bufio.NewWriter(io.MultiWriter(w, sum))
		header := append(binary.LittleEndian.AppendUint32([]byte(magic), version), f.id[:]...)
		summed.Write(binary.LittleEndian.AppendUint32(header, uint32(f.Revision))) // Flush reports a failure
		if err := write(summed); err != nil {
			return err
		}
		if err := summed.Flush(); err != nil {
			return err
		}
		_, err := w.Write(sum.Sum(nil))
		return err
	})
}

// Load checks the whole file and then calls read with the state. If there is no file it does nothing.
func (f *File) Load(read func(io.Reader) error) error {
	file, err := os.Open(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	end := info.Size() - sha256.Size
	format, problem := f.inspect(file, end)
	if problem != "" {
		return f.refuse(problem)
	}
	state := io.NewSectionReader(file, int64(headerSize), end-int64(headerSize))
	var revision uint32
	if format >= 2 && binary.Read(state, binary.LittleEndian, &revision) != nil {
		return f.refuse(damaged)
	}
	f.Revision = min(f.Revision, int(revision))
	if err := read(bufio.NewReader(state)); err != nil {
		return f.refuse("cannot be used (" + err.Error() + ")")
	}
	return nil
}

const damaged = "is truncated or damaged"

// inspect returns the version of a file whose checksum starts at end, or says what is wrong with it.
func (f *File) inspect(file *os.File, end int64) (format uint32, problem string) {
	header := make([]byte, headerSize)
	n, _ := file.ReadAt(header, 0) // a short header is reported below
	switch format = binary.LittleEndian.Uint32(header[len(magic):]); {
	case !bytes.HasPrefix([]byte(magic), header[:min(n, len(magic))]):
		return 0, "is not an Ammon checkpoint"
	case n < headerSize || end < int64(headerSize):
		return 0, damaged
	case format < 1 || format > version:
		return 0, "has the format of another version of Ammon"
	}
	sum, stored := sha256.New(), make([]byte, sha256.Size)
	_, err := io.Copy(sum, io.NewSectionReader(file, 0, end))
	if err == nil {
		_, err = file.ReadAt(stored, end)
	}
	switch {
	case err != nil:
		return 0, "cannot be read (" + err.Error() + ")"
	case !bytes.Equal(stored, sum.Sum(nil)):
		return 0, damaged
	case !bytes.HasSuffix(header, f.id[:]):
		return 0, "belongs to a run with other parameters, seed or input files"
	}
	return format, ""
}

func (f *File) refuse(problem string) error {
	return fault.Inputf("the checkpoint %s %s; delete it and resume to do that run from its start", f.path, problem)
}
