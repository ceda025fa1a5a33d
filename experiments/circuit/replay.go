package circuit

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/decode/online"
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/trajectory"
)

// replayWindowsShown is what a panel can show and stay readable.
const replayWindowsShown = 1000

type replay struct {
	Learn string `toml:"learn" doc:"The phase that makes the rate maps. The readout's phases must come later, and are all the later ones if it lists none"`
	binning
	Window    float64  `toml:"window" unit:"s" range:"(0,)" doc:"The activity behind each decoding"`
	Smoothing float64  `toml:"smoothing" unit:"bins" range:"[0,256]" doc:"The blur of the maps"`
	Jump      *float64 `toml:"jump" unit:"m" range:"(0,)" doc:"The longest step from one window to the next within an event. If not set, a tenth of the arena's longer side, or a bin's diagonal if that is more"`
	Distance  *float64 `toml:"distance" unit:"m" range:"(0,)" doc:"How far an event must get from its start; twice jump if not set"`
	Duration  float64  `toml:"duration" unit:"s" range:"(0,)" doc:"How long an event must last"`
	Shuffles  int      `toml:"shuffles" range:"[1,1000]" doc:"Controls in which the maps are dealt out to the units at random. Events count only if they beat all of these"`
}

func (k *replay) SetDefaults() { *k = replay{Window: 0.02, Smoothing: 1, Duration: 0.1, Shuffles: 20} }

func (k *replay) settings(m *model) (online.ReplaySettings, error) {
	bins, err := k.cut(m)
	if err != nil {
		return online.ReplaySettings{}, err
	}
	low, high := bins.Arena().Bounds()
	x, y := bins.Size().X, bins.Size().Y
	jump := valueOr(k.Jump, max(max(high.X-low.X, high.Y-low.Y)/10, math.Sqrt(float64(x*x)+float64(y*y))))
	return online.ReplaySettings{Bins: bins, Window: k.Window, Smoothing: k.Smoothing, Shuffles: k.Shuffles,
		Sweeps: decode.SweepCriteria{Jump: jump, Distance: valueOr(k.Distance, 2*jump), Duration: k.Duration}}, nil
}

// phases returns the phase that makes the maps, and the selection with the phases that are decoded.
func (k *replay) phases(m *model, s selection) (learn int, decoded selection, err error) {
	if k.Learn == "" {
		return 0, s, fault.Keyf("replay.learn", "is missing; name the phase that makes the rate maps, as in learn = %q", m.Phases[0].Name)
	}
	if learn, err = m.phases.find(k.Learn); err != nil {
		return 0, s, fault.Under("replay.learn", err)
	}
	if len(s.Phases) == 0 {
		s.phases = s.phases[learn+1:]
	}
	if len(s.phases) == 0 {
		return 0, s, fault.Keyf("replay.learn", "%q is the last phase, which leaves nothing to decode; add a phase after it", k.Learn)
	}
	if first := slices.Min(s.phases); first <= learn {
		return 0, s, fault.Keyf("phases", "%q does not come after %q, which makes the rate maps; list only later phases", m.Phases[first].Name, k.Learn)
	}
	return learn, s, nil
}

func (k *replay) check(m *model, s selection) (price cost, err error) {
	_, s, err = k.phases(m, s)
	if err != nil {
		return price, err
	}
	settings, err := k.settings(m)
	if err != nil {
		return price, fault.Under("replay", err)
	}
	const mapCopies, writtenBytes = 4, 64 // the second is for each window, while its file is written
	decodings := float64(1 + k.Shuffles)
	for _, i := range s.phases {
		if err := settings.Check(m.protocol[i].Steps, m.dtAt(i)); err != nil {
			return price, fault.Under("replay", err)
		}
		// A checkpoint holds a second copy of the 4 bytes of a decoding.
		price.memory += float64(len(s.layers)) * float64(settings.Windows(m.protocol[i].Steps, m.dtAt(i))) * (8*decodings + writtenBytes)
	}
	price.memory += 8 * (mapCopies*float64(settings.Bins.Count()) + decodings) * m.unitsRead(s)
	price.files = m.fileNames(s, m.layerNames(s), "npz")
	return price, nil
}

func (k *replay) attach(r *run, s selection) (func() error, error) {
	learn, s, err := k.phases(r.model, s)
	if err != nil {
		return nil, err
	}
	settings, err := k.settings(r.model)
	if err != nil {
		return nil, err
	}
	maps := map[int]*engine.RateMapper{}
	for _, layer := range s.layers {
		if maps[layer], err = r.network.NewRateMapper(r.schedule[learn], r.probe(s, layer), settings.Bins, 0); err != nil {
			return nil, err
		}
		r.schedule[learn].Recorders = append(r.schedule[learn].Recorders, maps[layer])
	}
	all, err := record(r, s, func(layer int, phase engine.Phase) (*engine.ReplayDecoder, error) {
		return r.network.NewReplayDecoder(phase, maps[layer], settings)
	})
	return func() error {
		figure := experiments.Figure{Name: s.Name, Title: "Replay", Columns: 1, Caption: fmt.Sprintf(
			"The position decoded by the rate maps of phase %s, in at most the first %d windows of the first run.", k.Learn, replayWindowsShown)}
		for _, p := range all {
			result, path, window := p.recorder.Result(), p.recorder.Path(), p.recorder.Window()
			r.addRow(s, p.layer, p.phase, 0, r.replayMeasures(s, result)...)
			figure.Panels = append(figure.Panels, replayPanels(r.title(p.layer, p.phase), settings.Bins, path, window, result.Events)...)
			write := func(w io.Writer) error { return writeReplay(w, path, window, result.Events) }
			if err := r.save(write, s.Name, r.Layers[p.layer].Name, r.Phases[p.phase].Name, "npz"); err != nil {
				return err
			}
		}
		r.show(figure)
		return nil
	}, err
}

// replayMeasures returns a row of results, and notes why any cell is empty.
func (r *run) replayMeasures(s selection, result online.ReplayResult) []measure {
	metres, windows := 0.0, 0.0
	for _, event := range result.Events {
		metres, windows = metres+float64(event.Speed*float64(event.Windows)), windows+float64(event.Windows)
	}
	if math.IsNaN(result.Score) {
		r.noteEmpty(s, "speed_m_s and the scores are", "nothing was decoded, since no unit was active whose rate had varied with place")
	} else if len(result.Events) == 0 {
		r.noteEmpty(s, "speed_m_s is", "the decoded position does not sweep clearly more than it does with shuffled maps")
	}
	return []measure{{"events", float64(len(result.Events))}, {"speed_m_s", metres / windows}, {"sequence_score", result.Score}, {"shuffled_score", result.Shuffled}}
}

// replayPanels draws x against time, and y too unless the arena is a narrow track.
func replayPanels(title string, bins decode.Bins, path []trajectory.Point, window float64, events []decode.Sweep) []experiments.Panel {
	path = path[:min(len(path), replayWindowsShown)]
	panel := func(label string, low, high float64, along func(trajectory.Point) float64) experiments.Panel {
		series := []experiments.Series{{Name: "Decoded", Style: experiments.Dots}, {Name: "In an event", Style: experiments.Points}}
		for i, position := range path {
			into := &series[0]
			if slices.ContainsFunc(events, func(e decode.Sweep) bool { return e.First <= i && i < e.First+e.Windows }) {
				into = &series[1]
			}
			into.X, into.Y = append(into.X, (float64(i)+0.5)*window), append(into.Y, along(position))
		}
		return experiments.Panel{Title: title, Series: series,
			X: experiments.Axis{Label: "Time (s)", Max: float64(len(path)) * window}, Y: experiments.Axis{Label: label, Min: low, Max: high}}
	}
	low, high := bins.Arena().Bounds()
	panels := []experiments.Panel{panel("x (m)", low.X, high.X, func(p trajectory.Point) float64 { return p.X })}
	if high.Y-low.Y > (high.X-low.X)/5 {
		panels = append(panels, panel("y (m)", low.Y, high.Y, func(p trajectory.Point) float64 { return p.Y }))
	}
	return panels
}

// writeReplay writes an .npz file with t and pos for the middle of each window, and the start, end and speed of each event.
func writeReplay(w io.Writer, path []trajectory.Point, window float64, events []decode.Sweep) error {
	times, positions := make([]float64, len(path)), make([]float64, 0, 2*len(path))
	for i, p := range path {
		times[i], positions = (float64(i)+0.5)*window, append(positions, p.X, p.Y)
	}
	var starts, ends, speeds []float64
	for _, e := range events {
		starts, ends, speeds = append(starts, float64(e.First)*window), append(ends, float64(e.First+e.Windows)*window), append(speeds, e.Speed)
	}
	return numpy.WriteArchive(w, numpy.Values("t", times), numpy.Values("pos", positions, len(path), 2),
		numpy.Values("event_start", starts), numpy.Values("event_end", ends), numpy.Values("event_speed", speeds))
}
