package spool

import (
	"cmp"
	"errors"
	"io"

	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/state"
)

// Weights holds samples of a projection's weights. Its files are open only from a write until Close.
type Weights struct {
	// Scratch starts the paths of the files.
	Scratch string
	// Synapses is the number of weights in a sample.
	Synapses int

	samples int // on disk, for a checkpoint

	files   scratchFiles
	times   *numpy.Stream[float64]
	weights *numpy.Stream[float32]
}

func (s *Weights) open() (err error) {
	if s.files != nil {
		return nil
	}
	s.times = openScratch[float64](&s.files, scratchPath(s.Scratch, "t"), 0, s.samples, &err)
	if s.Synapses > 0 {
		s.weights = openScratch[float32](&s.files, scratchPath(s.Scratch, "weight"), s.Synapses, s.samples, &err)
	}
	if err != nil {
		return errors.Join(err, s.Close())
	}
	return nil
}

// StartSample begins a sample, whose weights Add must then give.
func (s *Weights) StartSample(seconds float64) error {
	if err := s.open(); err != nil {
		return err
	}
	s.samples++
	return s.times.Append(seconds)
}

// Add adds the next weights of the sample.
func (s *Weights) Add(weights []float32) error {
	if len(weights) == 0 {
		return nil
	}
	return s.weights.Append(weights...)
}

// Sync puts all samples on the disk.
func (s *Weights) Sync() error { return s.files.each(scratchFile.Sync) }

// Close lets go of the files and their buffers. Samples since the last Sync may be lost.
func (s *Weights) Close() error {
	err := s.files.each(scratchFile.Close)
	s.files, s.times, s.weights = nil, nil, nil
	return err
}

// Write completes the files, and packs them as the arrays t, source, target and weight (t, synapse).
func (s *Weights) Write(w io.Writer, sources, targets []int32) error {
	if err := s.open(); err != nil {
		return err
	}
	if err := cmp.Or(s.files.each(scratchFile.Finish), s.Close()); err != nil {
		return err
	}
	weights := numpy.FromFile("weight", scratchPath(s.Scratch, "weight"))
	if s.Synapses == 0 {
		weights = numpy.Values("weight", []float32{}, s.samples, 0)
	}
	return numpy.WriteArchive(w, numpy.FromFile("t", scratchPath(s.Scratch, "t")), numpy.Values("source", sources), numpy.Values("target", targets), weights)
}

// MarshalBinary puts the samples on the disk, and saves how many they are.
func (s *Weights) MarshalBinary() ([]byte, error) {
	if err := s.Sync(); err != nil {
		return nil, err
	}
	return state.Marshal(s.saveOrLoad)
}

// UnmarshalBinary makes the samples go on from where they were saved.
func (s *Weights) UnmarshalBinary(data []byte) error {
	return cmp.Or(s.Close(), state.Unmarshal(data, s.saveOrLoad))
}

func (s *Weights) saveOrLoad(c *state.Coder) { c.Int(&s.samples) }
