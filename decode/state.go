package decode

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/ammon/ammon/internal/state"
)

// A version leads the saved form of a Score or of RateMaps.
const (
	stateVersion = 1
	// timedScoreVersion is that of a Score whose samples came with times.
	timedScoreVersion = 2
)

var errState = errors.New("decode: the saved state is damaged, or is for other bins or another version")

// scoreHeader leads a saved Score. The cells of the confusion matrix follow, and
// then a cell for each class of errors, all little-endian.
type scoreHeader struct{ Version, Bins, Pairs uint32 }

// timedHeader leads a saved Score whose samples came with times. The latest
// visit to each bin follows, then the repeats, then the rest as version 1 has it.
type timedHeader struct {
	Version, Bins, Repeats uint32
	Crossings              crossings
}

// MarshalBinary saves the counts.
func (s *Score) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	c := state.Writer(&data)
	if s.visits != nil {
		state.Fixed(c, timedHeader{timedScoreVersion, uint32(s.bins.Count()), uint32(len(s.repeats.cells())), s.crossings})
		state.Fixed(c, s.visits)
		state.Fixed(c, s.repeats.cells())
	}
	state.Fixed(c, scoreHeader{stateVersion, uint32(s.bins.Count()), uint32(len(s.pairs.cells()))})
	state.Fixed(c, s.pairs.cells())
	for class, count := range s.errors {
		if count > 0 {
			state.Fixed(c, cell{Row: uint16(class), Count: count})
		}
	}
	return data.Bytes(), c.Err()
}

// UnmarshalBinary restores the counts into a Score that has the same bins.
func (s *Score) UnmarshalBinary(data []byte) error {
	restored := NewScore(s.bins)
	data, err := restored.readVisits(data)
	if err == nil {
		err = restored.readCounts(data)
	}
	if err != nil {
		return err
	}
	if restored.visits == nil {
		restored.crossings.Count = uint32(restored.samples)
	}
	*s = *restored
	return nil
}

// readVisits reads what version 2 has ahead of the counts, if it is there, and returns the rest.
func (s *Score) readVisits(data []byte) ([]byte, error) {
	rest := bytes.NewBuffer(data)
	c := state.Reader(rest)
	var header timedHeader
	if state.Fixed(c, &header); header.Version != timedScoreVersion {
		return data, nil
	}
	if int(header.Bins) != s.bins.Count() || int(header.Repeats) > rest.Len() {
		return nil, errState
	}
	s.crossings = header.Crossings
	s.visits, s.repeats.merged = make([]visit, header.Bins), make([]cell, header.Repeats)
	state.Fixed(c, s.visits)
	state.Fixed(c, s.repeats.merged)
	if c.Err() != nil || slices.ContainsFunc(s.repeats.merged, s.outside) {
		return nil, errState
	}
	return rest.Bytes(), nil
}

func (s *Score) outside(c cell) bool { return int(max(c.Row, c.Column)) >= s.bins.Count() }

func (s *Score) readCounts(data []byte) error {
	var header scoreHeader
	used, err := binary.Decode(data, binary.LittleEndian, &header)
	if err != nil || header.Version != stateVersion || int(header.Bins) != s.bins.Count() {
		return errState
	}
	data = data[used:]
	cells := make([]cell, len(data)/binary.Size(cell{}))
	if used, err = binary.Decode(data, binary.LittleEndian, cells); err != nil || used != len(data) || int(header.Pairs) > len(cells) {
		return errState
	}
	s.pairs.merged = cells[:header.Pairs]
	for _, c := range cells[:header.Pairs] {
		if s.outside(c) {
			return errState
		}
		s.samples += int(c.Count)
	}
	measured := 0
	for _, c := range cells[header.Pairs:] {
		if c.Row >= errorClasses {
			return errState
		}
		s.errors[c.Row] += c.Count
		measured += int(c.Count)
	}
	if measured != s.samples {
		return errState
	}
	return nil
}

// MarshalBinary saves the version, the occupancy and the totals as 64-bit floats.
func (r *RateMaps) MarshalBinary() ([]byte, error) {
	return binary.Append(nil, binary.LittleEndian, slices.Concat([]float64{stateVersion}, r.seconds, r.totals))
}

// UnmarshalBinary restores RateMaps that have the same bins and units.
func (r *RateMaps) UnmarshalBinary(data []byte) error {
	values := make([]float64, 1+len(r.seconds)+len(r.totals))
	if n, err := binary.Decode(data, binary.LittleEndian, values); err != nil || n != len(data) || values[0] != stateVersion {
		return errState
	}
	copy(r.seconds, values[1:])
	copy(r.totals, values[1+len(r.seconds):])
	return nil
}
