// Package recording scores recorded cells with the measures that score the
// simulated ones: rate maps, spatial information, and Bayesian decoding of
// position on held-out data. It is the command "ammon decode".
package recording

import (
	"cmp"
	"fmt"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/machine"
	"github.com/ammon/ammon/trajectory"
)

type parameters struct {
	Spikes     spikeOptions       `toml:"spikes" doc:"The recorded spikes"`
	Trajectory trajectory.Options `toml:"trajectory" doc:"The recorded path, on the same clock"`
	Arena      arenaOptions       `toml:"arena" doc:"The space that is cut into bins"`
	Decode     decodeOptions      `toml:"decode" doc:"Rate maps and the decoder"`
}

type arenaOptions struct {
	Shape string `toml:"shape" choices:"box,torus" doc:"On a torus, which needs a size, interpolation, smoothing and errors wrap"`
	trajectory.ArenaOptions
}

type decodeOptions struct {
	Window      float64  `toml:"window" unit:"s" range:"[0.001,3600]" doc:"The time over which spikes are counted for one decoded position" source:"ours: assumed"`
	Bin         float64  `toml:"bin" unit:"m" range:"(0,)" doc:"The side of a spatial bin" source:"ours: assumed"`
	Smoothing   float64  `toml:"smoothing" unit:"bins" range:"[0,32]" doc:"The standard deviation of the blur on the decoder's maps and the pictures" source:"ours: assumed"`
	MinSpeed    float64  `toml:"min_speed" unit:"m/s" range:"[0,)" doc:"Slower times are left out of the maps and of decoding" source:"ours: assumed"`
	SpeedWindow float64  `toml:"speed_window" unit:"s" range:"[0.001,3600]" doc:"Speed is the displacement over this time, so that jitter and turns of the head do not count as running" source:"ours: chosen on the track recording"`
	Train       float64  `toml:"train" range:"(0,1)" doc:"The leading share of the tracked time that the decoder learns from; it is tested on the rest" source:"ours: assumed"`
	Shuffles    int      `toml:"shuffles" range:"[1,100000]" doc:"Shuffles behind the corrected information and the control" source:"ours: assumed"`
	Start       *float64 `toml:"start" unit:"s" doc:"Use the recording only from this time"`
	End         *float64 `toml:"end" unit:"s" doc:"Use the recording only up to this time"`
}

// Experiment returns the experiment "decode". It needs the keys spikes.file and
// trajectory.file.
func Experiment() *experiments.Experiment {
	return experiments.Define(experiments.Definition[parameters]{
		Name:  "decode",
		Title: "Rate maps, information and Bayesian decoding of your own recorded spikes",
		Defaults: func() parameters {
			return parameters{
				Spikes:     spikeOptions{TimeUnits: "auto"},
				Trajectory: trajectory.DefaultOptions(),
				Arena:      arenaOptions{Shape: "box"},
				Decode:     decodeOptions{Window: 0.25, Bin: 0.05, Smoothing: 1, MinSpeed: 0.02, SpeedWindow: 1, Train: 0.5, Shuffles: 100},
			}
		},
		Prepare: prepare,
	})
}

func prepare(p parameters) (experiments.Plan, error) {
	s, err := load(p, room{budget: machine.Budget()})
	if err != nil {
		return experiments.Plan{}, err
	}
	memory, sizeKey := s.memory()
	return experiments.Plan{
		Revision: 1, Memory: memory, SizeKey: sizeKey,
		Work: float64(len(s.units) + len(s.windows)), Notes: s.notes, Run: s.run,
		Files: []string{unitsFile, decodedFile, mapsFile},
	}, nil
}

// load reads both files and lays them side by side.
func load(p parameters, room room) (*session, error) {
	if p.Spikes.File == "" {
		return nil, fault.Keyf("spikes.file", "name a file of spikes, as in: ammon decode --spikes FILE --trajectory FILE")
	}
	if err := room.checkTrack(p.Trajectory.File); err != nil {
		return nil, err
	}
	track, err := trajectory.ReadTrack(p.Trajectory)
	if err != nil {
		return nil, err
	}
	arena, err := p.Arena.around(track)
	if err != nil {
		return nil, err
	}
	summary := track.SummaryIn(arena)
	s := &session{options: p.Decode, notes: summary.Notes}
	if s.path, err = track.Replay(arena, 0, 1); err != nil {
		return nil, err
	}
	if s.bins, err = decode.NewBinsOfSize(arena, p.Decode.Bin); err != nil {
		return nil, fault.Under("decode.bin", err)
	}
	if s.bins.Count() == 1 {
		return nil, fault.Keyf("decode.bin", "one bin of %g m holds the whole path; use smaller bins, or check trajectory.units", p.Decode.Bin)
	}
	s.samples, room.taken = track.Len(), bytesPerSample*float64(track.Len())
	spikes, err := readSpikes(p.Spikes, track.Epoch(), room)
	if err != nil {
		return nil, err
	}
	s.units, s.readingBytes, s.notes = spikes.units, spikes.readingBytes, append(s.notes, spikes.notes...)
	if !arena.Wraps() && crossesEdges(track, summary) {
		s.notef("the path jumps from one edge to the other; if it was recorded on a torus, set arena.shape=torus and arena.size")
	}
	if err := s.chooseTime(track, spikes.support); err != nil {
		return nil, err
	}
	if err := s.checkClocks(track); err != nil {
		return nil, err
	}
	room.taken += s.readingBytes
	return s, s.divide(track, room)
}

func (o arenaOptions) around(track *trajectory.Track) (*trajectory.Arena, error) {
	switch {
	case o.Shape != "torus":
		return track.Arena(o.ArenaOptions)
	case len(o.Size) < 1 || len(o.Size) > 2:
		return nil, fault.Keyf("arena.size", "a torus needs its [width, height] in metres")
	case len(o.Origin) > 0:
		return nil, fault.Keyf("arena.origin", "a torus starts at [0, 0]; remove the key")
	}
	arena, err := trajectory.Torus(o.Size[0], o.Size[len(o.Size)-1])
	return arena, fault.Under("arena", err)
}

// crossesEdges reports whether the path leaps its whole width or height along
// one axis alone, more than once, as a path on a torus does.
func crossesEdges(track *trajectory.Track, s trajectory.Summary) bool {
	leaps := 0
	for i := 1; i < track.Len(); i++ {
		_, p := track.Sample(i - 1)
		_, q := track.Sample(i)
		// A linear track has no height, and none of its steps is a share of that.
		x, y := max(p.X-q.X, q.X-p.X)/cmp.Or(s.High.X-s.Low.X, 1), max(p.Y-q.Y, q.Y-p.Y)/cmp.Or(s.High.Y-s.Low.Y, 1)
		if x > 0.9 && y < 0.1 || y > 0.9 && x < 0.1 {
			leaps++
		}
	}
	return leaps > 1
}

func (s *session) notef(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}
