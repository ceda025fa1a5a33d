// Package spool streams a recording to scratch files in constant memory, and
// packs them into .npz files at the end.
package spool

import (
	"cmp"
	"errors"
	"io"

	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/state"
)

// Recording holds samples of a path and, for some units, either samples of their
// activity or all their spikes. Its files are open only from a write until Close.
type Recording struct {
	// Scratch starts the paths of the files.
	Scratch string
	// Units numbers the units, in the order of their values.
	Units   []int32
	Spiking bool

	// samples and spikes count the rows on disk, for a checkpoint.
	samples, spikes int

	files                        scratchFiles
	times, positions, spikeTimes *numpy.Stream[float64]
	activity                     *numpy.Stream[float32]
	spikeUnits                   *numpy.Stream[int32]
}

func (r *Recording) open() (err error) {
	if r.files != nil {
		return nil
	}
	r.times = openScratch[float64](&r.files, r.path("t"), 0, r.samples, &err)
	r.positions = openScratch[float64](&r.files, r.path("pos"), 2, r.samples, &err)
	if r.Spiking {
		r.spikeTimes = openScratch[float64](&r.files, r.path("spike-t"), 0, r.spikes, &err)
		r.spikeUnits = openScratch[int32](&r.files, r.path("spike-unit"), 0, r.spikes, &err)
	} else {
		r.activity = openScratch[float32](&r.files, r.path("activity"), len(r.Units), r.samples, &err)
	}
	if err != nil {
		return errors.Join(err, r.Close())
	}
	return nil
}

func (r *Recording) path(name string) string { return scratchPath(r.Scratch, name) }

// AddSpikes adds a spike of each of the units at these places in Units.
func (r *Recording) AddSpikes(seconds float64, places []int32) error {
	if err := r.open(); err != nil {
		return err
	}
	for _, i := range places {
		if err := cmp.Or(r.spikeTimes.Append(seconds), r.spikeUnits.Append(r.Units[i])); err != nil {
			return err
		}
		r.spikes++
	}
	return nil
}

// AddSample adds a position and, unless the units spike, their activity.
func (r *Recording) AddSample(seconds, x, y float64, activity []float32) error {
	err := r.open()
	if err != nil {
		return err
	}
	if r.samples++; !r.Spiking {
		err = r.activity.Append(activity...)
	}
	return cmp.Or(err, r.times.Append(seconds), r.positions.Append(x, y))
}

// Finish completes the files, so that they can be packed.
func (r *Recording) Finish() error {
	if err := r.open(); err != nil {
		return err
	}
	return cmp.Or(r.files.each(scratchFile.Finish), r.Close())
}

// Sync puts all rows on the disk.
func (r *Recording) Sync() error { return r.files.each(scratchFile.Sync) }

// Close lets go of the files and their buffers. Rows since the last Sync may be lost.
func (r *Recording) Close() error {
	err := r.files.each(scratchFile.Close)
	r.files, r.times, r.positions, r.spikeTimes, r.activity, r.spikeUnits = nil, nil, nil, nil, nil, nil
	return err
}

// WriteActivity writes the arrays unit and t of the spikes, or unit, t and activity.
func (r *Recording) WriteActivity(w io.Writer) error {
	if r.Spiking {
		return numpy.WriteArchive(w, numpy.FromFile("unit", r.path("spike-unit")), numpy.FromFile("t", r.path("spike-t")))
	}
	return WriteTogether(w, []string{"activity"}, r)
}

// WriteTogether writes the arrays unit and t of recordings that have them in
// common, and each one's activity under its name.
func WriteTogether(w io.Writer, names []string, recordings ...*Recording) error {
	entries := []numpy.Entry{numpy.Values("unit", recordings[0].Units), numpy.FromFile("t", recordings[0].path("t"))}
	for i, r := range recordings {
		entries = append(entries, numpy.FromFile(names[i], r.path("activity")))
	}
	return numpy.WriteArchive(w, entries...)
}

// WritePath writes the arrays t and pos, and period if there is one.
func (r *Recording) WritePath(w io.Writer, period []float64) error {
	entries := []numpy.Entry{numpy.FromFile("t", r.path("t")), numpy.FromFile("pos", r.path("pos"))}
	if period != nil {
		entries = append(entries, numpy.Values("period", period))
	}
	return numpy.WriteArchive(w, entries...)
}

// MarshalBinary puts what was recorded on the disk, and saves how much that is.
func (r *Recording) MarshalBinary() ([]byte, error) {
	if err := r.Sync(); err != nil {
		return nil, err
	}
	return state.Marshal(r.saveOrLoad)
}

// UnmarshalBinary makes the recording go on from where it was saved.
func (r *Recording) UnmarshalBinary(data []byte) error {
	return cmp.Or(r.Close(), state.Unmarshal(data, r.saveOrLoad))
}

func (r *Recording) saveOrLoad(c *state.Coder) {
	c.Int(&r.samples)
	c.Int(&r.spikes)
}
