package circuit

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/ammon/ammon/internal/params"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/trajectory"
)

type phase struct {
	Name        string                        `toml:"name" doc:"What keys, readouts and results call it"`
	Duration    *float64                      `toml:"duration" unit:"s" range:"(0,)" doc:"Its length. With no length at all it is one pass over its recorded path or its patterns"`
	Steps       *int                          `toml:"steps" range:"[1,1e12]" doc:"Its length in steps, instead"`
	Dt          *float64                      `toml:"dt" unit:"s" range:"[1e-9,1e6]" doc:"A step of its own. Delays keep their length in seconds"`
	Continue    bool                          `toml:"continue" doc:"Start from the last phase's activity instead of from rest. With the same motion, the rat goes on too"`
	Trial       int                           `toml:"trial" unit:"steps" range:"[0,1e12]" doc:"Return to rest, and go on to the next pattern, each time that this many steps have passed; 0 for never"`
	Trials      *int                          `toml:"trials" range:"[1,1e6]" doc:"Instead of a length, this many trials. Each starts from rest, and ends at a goal or after the timeout"`
	Timeout     *float64                      `toml:"timeout" unit:"s" range:"(0,1e9]" doc:"The longest that one of those trials lasts"`
	Goals       []string                      `toml:"goals" doc:"The arena's goals that give reward, and end trials"`
	Starts      [][]float64                   `toml:"starts" unit:"m" doc:"Where the rat may be put down, each as [x, y], facing the arena's centre, or as [x, y, heading]. One is drawn for the phase, or for each of its trials"`
	Environment int                           `toml:"environment" range:"[0,)" doc:"Which environment the rat is in. Spatial layers remap in all but 0"`
	Learn       []string                      `toml:"learn" doc:"The projections whose rules apply"`
	Gains       map[string]float64            `toml:"gains" doc:"The strength of projections, by name; 1 for the others"`
	Constants   map[string]map[string]float64 `toml:"constants" doc:"Other values for constants of equations, by the name of the layer or projection and then of the constant"`
	Cues        map[string]layers.Cue         `toml:"cues" doc:"Layers whose activity is degraded at every step, by name"`
	Clamps      map[string]clamp              `toml:"clamps" doc:"Layers whose activity is set to patterns or to a rate of spikes, by name"`
	Path        *[2]float64                   `toml:"path" range:"[0,1]" doc:"The part of a recorded path to follow, between two shares of its tracked time. If not set: [0, 0.8] when learning and [0.8, 1] otherwise, or all if no phase learns"`
	Motion      params.Choice[MotionTable]    `toml:"motion" doc:"A motion for this phase alone"`
}

const (
	mostSteps     = 1e12
	trainingShare = 0.8 // of a recorded path
)

func (m *model) addPhases() error {
	if len(m.Phases) == 0 && m.Duration == nil && m.track == nil {
		return fault.Keyf("phases", "a circuit needs at least one; add [[phases]] with a name and a duration, or set duration")
	}
	if len(m.Phases) == 0 {
		m.Phases = []phase{{Name: "run"}}
	}
	usual, err := m.usualMotion()
	if err != nil {
		return err
	}
	for _, p := range m.Phases {
		key, err := m.phases.add(p.Name)
		if err != nil {
			return err
		}
		built := engine.Phase{Name: p.Name, Continue: p.Continue, Trial: p.Trial, Environment: p.Environment, Learn: p.Learn,
			Dt: valueOr(p.Dt, 0), Constants: p.constants()}
		var patterns int
		built.Clamps, patterns, err = m.clamps(p, 0)
		if err != nil {
			return err
		}
		if err = m.act(p, &built); err == nil && p.Trials == nil {
			built.Steps, err = m.steps(p)
		}
		if err == nil {
			err = m.move(p, &built, usual)
		}
		if built.Steps == 0 {
			built.Steps = int(min(float64(patterns)*float64(max(p.Trial, 1)), mostSteps))
		}
		if err == nil && built.Steps == 0 {
			err = fault.Keyf("duration", "is missing; give the phase a duration in seconds, or steps")
		}
		if err != nil {
			return fault.Under(key, err)
		}
		for _, name := range slices.Sorted(maps.Keys(p.Gains)) {
			built.Gains = append(built.Gains, engine.Gain{Projection: name, Value: p.Gains[name]})
		}
		for _, name := range slices.Sorted(maps.Keys(p.Cues)) {
			if i, err := m.layers.find(name); err == nil && m.units[i].Traits().Spiking && p.Cues[name].Noise > 0 {
				return fault.Keyf(key+".cues."+name+".noise", "must be 0 for a spiking layer; degrade the rates that drive it instead")
			}
			built.Cues = append(built.Cues, engine.Cue{Layer: name, Cue: p.Cues[name]})
		}
		m.protocol = append(m.protocol, built)
	}
	return nil
}

// dtOf returns the seconds in a step of a phase.
func (m *model) dtOf(p phase) float64 { return valueOr(p.Dt, m.Dt) }

// dtAt is dtOf for the phase at a position.
func (m *model) dtAt(phase int) float64 { return m.dtOf(m.Phases[phase]) }

func (p phase) constants() (list []engine.Constant) {
	for _, owner := range slices.Sorted(maps.Keys(p.Constants)) {
		for _, name := range slices.Sorted(maps.Keys(p.Constants[owner])) {
			list = append(list, engine.Constant{Part: owner, Name: name, Value: p.Constants[owner][name]})
		}
	}
	return list
}

// steps returns the length that the file gives a phase, or 0 if it gives none.
func (m *model) steps(p phase) (int, error) {
	switch {
	case p.Steps != nil && p.Duration != nil:
		return 0, fault.Keyf("steps", "cannot be given together with duration; keep one of them")
	case p.Steps != nil || p.Duration == nil && m.Duration == nil:
		return valueOr(p.Steps, 0), nil
	}
	seconds := valueOr(p.Duration, valueOr(m.Duration, 0))
	steps := math.Round(seconds / m.dtOf(p))
	if steps < 1 || steps > mostSteps {
		return 0, fault.Keyf("duration", "%g s must be from 1 to %g steps of dt = %g s", seconds, mostSteps, m.dtOf(p))
	}
	return int(steps), nil
}

// move gives a phase its motion. On a recorded path that may set its length too.
func (m *model) move(p phase, built *engine.Phase, usual trajectory.Motion) (err error) {
	if built.Motion, err = m.motion(p.Motion); err != nil {
		return fault.Under("motion", err)
	}
	if built.Motion != nil || m.track == nil {
		if built.Motion == nil {
			built.Motion = usual
		}
		if steering, is := built.Motion.(engine.Steering); is {
			built.Motion, built.Steering = nil, steering
		}
		return refuseUnused("a phase with no recorded path", option{"path", p.Path != nil, false})
	}
	share := valueOr(p.Path, m.usualShare(p))
	if share[0] >= share[1] {
		return fault.Keyf("path", "must be two rising shares, as in [0, 0.8]")
	}
	replay, err := m.track.Replay(m.circuit.Arena, share[0], share[1])
	if err != nil {
		return fault.Under("path", err)
	}
	pass := replay.Steps(m.dtOf(p))
	if built.Steps == 0 {
		built.Steps = pass
	}
	// Learning phases take turns along their part. Any other starts it anew, unless it continues on it.
	start := 0
	if last := m.lastReplay; p.Continue && last.phase == len(m.protocol)-1 && last.share == share {
		start = last.end
	} else if len(p.Learn) > 0 {
		start = int(math.Round(m.replayed[share] / m.dtOf(p)))
	}
	if left := pass - start%pass; len(p.Learn) == 0 && built.Steps > left { // a second pass would score the same data again
		if built.Steps = left; p.Steps != nil || p.Duration != nil || m.Duration != nil {
			m.notes = append(m.notes, fmt.Sprintf("Phase %s is cut to %.4g s, one pass over its part of the recorded path.", p.Name, float64(left)*m.dtOf(p)))
		}
	}
	built.Motion, m.lastReplay = trajectory.Later{Motion: replay, Steps: start}, replayEnd{len(m.protocol), share, start + built.Steps}
	if len(p.Learn) > 0 {
		m.replayed[share] = float64(start+built.Steps) * m.dtOf(p)
	}
	return nil
}

// replayEnd is the step at which a phase left its part of the recorded path.
type replayEnd struct {
	phase int
	share [2]float64
	end   int
}

// restarts returns notes on the phases that continue while the rat does not.
func (m *model) restarts() (notes []string) {
	motion := func(p engine.Phase) trajectory.Motion {
		if later, ok := p.Motion.(trajectory.Later); ok {
			return later.Motion
		}
		return p.Motion
	}
	for i, p := range m.protocol {
		if i == 0 || !p.Continue || p.Motion == nil || len(p.Starts) > 0 {
			continue
		}
		if m.protocol[i-1].Trials != nil {
			notes = append(notes, fmt.Sprintf("Phase %s continues after trials and is not steered, so the rat jumps to where its motion starts.", p.Name))
		} else if !reflect.DeepEqual(motion(p), motion(m.protocol[i-1])) {
			notes = append(notes, fmt.Sprintf("Phase %s continues with another motion, or another part of the recorded path, so the rat jumps to where that starts.", p.Name))
		}
	}
	return notes
}

func (m *model) usualShare(p phase) [2]float64 {
	switch {
	case len(p.Learn) > 0:
		return [2]float64{0, trainingShare}
	case slices.ContainsFunc(m.Phases, func(other phase) bool { return len(other.Learn) > 0 }):
		return [2]float64{trainingShare, 1}
	}
	return [2]float64{0, 1}
}

// clamps returns a phase's clamps in one run, and the size of their largest set of patterns.
func (m *model) clamps(p phase, runKey uint64) (clamps []engine.Clamp, most int, err error) {
	for _, name := range slices.Sorted(maps.Keys(p.Clamps)) {
		key := "phases." + p.Name + ".clamps." + name
		if c := p.Clamps[name]; c.Rate != "" {
			spikes, err := m.imposedSpikes(name, c)
			if err != nil {
				return nil, 0, fault.Under(key, err)
			}
			clamps = append(clamps, engine.Clamp{Layer: name, StandIn: spikes})
			continue
		}
		patterns, count, err := m.clamped(key, name, p.Clamps[name], runKey)
		if err != nil {
			return nil, 0, err
		}
		clamps, most = append(clamps, engine.Clamp{Layer: name, Patterns: patterns, Initial: p.Clamps[name].Initial}), max(most, count)
	}
	return clamps, most, nil
}
