package circuit

import (
	"fmt"
	"math"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments/internal/film"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

// What the films of one report can hold. Players share the phases and the trials.
const (
	mostPlayers      = 4
	mostFilmedPhases = 12
	mostFilmedTrials = 64
)

type player struct {
	Order string   `toml:"order" doc:"A constant by which units are sorted, and then shown as a raster. The first layer must have it; any other that lacks it stays in order of number"`
	Frame float64  `toml:"frame" unit:"s" range:"(0,)" doc:"The time between frames where the film is not thinned; at least one step"`
	Start *float64 `toml:"start" unit:"s" range:"[0,)" doc:"Where a phase is too long to show in full detail, the time at which its excerpt starts. If not set, the excerpt is the end of the phase, or the start of its last trial"`
}

func (k *player) SetDefaults() { k.Frame = 0.005 }

func (k *player) check(m *model, s selection) (cost, error) {
	earlier := len(m.players())
	if earlier == mostPlayers {
		return cost{}, fault.Keyf("player", "a report has room for %d players; remove one, or list more layers and phases in another", mostPlayers)
	}
	longest := 0.0
	for _, i := range s.phases {
		longest = max(longest, float64(k.plan(m, i).Steps)*m.dtAt(i))
	}
	if valueOr(k.Start, 0) >= longest {
		return cost{}, fault.Keyf("player.start", "must be within the %g s of the longest phase or trial, not %g", longest, *k.Start)
	}
	s.layers = s.layers[:1]
	m.needOrder(s, "player.order", k.Order)
	if earlier > 0 {
		return cost{}, nil // the players share one budget
	}
	return cost{memory: film.Memory}, nil
}

func (m *model) players() []reading {
	return slices.DeleteFunc(slices.Clone(m.readings), func(r reading) bool {
		_, is := r.kind.(*player)
		return !is
	})
}

// plan says what there is to film of a phase.
func (k *player) plan(m *model, phase int) film.Plan {
	const shortestTrial = 10 // steps; shorter trials are filmed as one stretch
	p, dt := m.protocol[phase], m.dtAt(phase)
	plan := film.Plan{Name: p.Name, Dt: dt, Steps: p.Steps, Frame: k.Frame, Start: -1}
	if k.Start != nil {
		plan.Start = int(min(math.Round(*k.Start/dt), float64(p.Steps)))
	}
	if p.Trials != nil {
		plan.Trials, plan.Steps = p.Trials.Count, p.Trials.Steps(dt)/p.Trials.Count
	} else if p.Trial >= shortestTrial && p.Trial < p.Steps {
		plan.Trials, plan.Steps = (p.Steps-1)/p.Trial+1, p.Trial
	}
	return plan
}

// camera is a player's recorder in one phase.
type camera struct {
	*film.Camera
	player string
	film   *film.Film
}

// cameras returns the players' recorders in a phase. The first call adds them to all phases, ahead
// of the other recorders, so a decoder finds them whichever readout is listed first.
func (r *run) cameras(phase int) (cameras []*camera) {
	if !slices.ContainsFunc(r.schedule, func(p engine.Phase) bool { return len(recordersOf[*camera](p)) > 0 }) && r.job.Details {
		players := r.players()
		for _, p := range players {
			p.kind.(*player).addCameras(r, p.selection, len(players))
		}
	}
	return recordersOf[*camera](r.schedule[phase])
}

func recordersOf[R engine.Recorder](p engine.Phase) (found []R) {
	for _, recorder := range p.Recorders {
		if r, ok := recorder.(R); ok {
			found = append(found, r)
		}
	}
	return found
}

// addCameras gives each phase a share of the film's bytes, in proportion to the frames that it could use.
func (k *player) addCameras(r *run, s selection, players int) {
	movie := film.New(r.circuit.Arena)
	leftOut := func(shown, all int, what string) {
		if shown < all {
			movie.Notes = append(movie.Notes, fmt.Sprintf("The film has %d of the %d %s.", shown, all, what))
		}
	}
	layers, phases := s.layers[:min(len(s.layers), film.MostLayers)], spread(mostFilmedPhases/players, slices.Sorted(slices.Values(s.phases)))
	leftOut(len(layers), len(s.layers), "layers; the readout's key layers chooses others")
	leftOut(len(phases), len(s.phases), "phases; the readout's key phases chooses others")

	const forUnits = 100 // frames' worth of bytes that even the shortest phase gets, to list its units
	plans, trials, frames := make([]film.Plan, len(phases)), 0.0, 0
	for i, phase := range phases {
		plans[i] = k.plan(r.model, phase)
		trials += float64(plans[i].Trials)
	}
	for i := range plans {
		p := &plans[i]
		p.ShownTrials = min(p.Trials, max(2, int(float64(mostFilmedTrials/players)*float64(p.Trials)/max(trials, 1))))
		leftOut(p.ShownTrials, p.Trials, "trials of phase "+p.Name)
		frames += p.Frames() + forUnits
	}
	for i, phase := range phases {
		var shown []*film.Layer
		for _, layer := range layers {
			shown = append(shown, k.layer(r, s, layer))
		}
		budget := film.Budget / players / frames * (plans[i].Frames() + forUnits)
		c := &camera{Camera: movie.AddCamera(plans[i], shown, budget), player: s.Name, film: movie}
		for _, g := range r.schedule[phase].Goals {
			c.Goals = append(c.Goals, film.Goal{Name: g.Name, At: g.At, Radius: g.Radius})
		}
		for j, layer := range layers {
			r.placeByConstants(c.Scene, shown[j], layer, phase)
		}
		r.filmReplays(c.Scene, phase)
		r.schedule[phase].Recorders = append([]engine.Recorder{c}, r.schedule[phase].Recorders...)
	}
}

// spread returns at most count of the items, evenly spaced, with the first and the last.
func spread(count int, items []int) []int {
	picked := film.Spread(count, len(items))
	for i, k := range picked {
		picked[i] = items[k]
	}
	return picked
}

func (k *player) layer(r *run, s selection, layer int) *film.Layer {
	traits := r.units[layer].Traits()
	l := &film.Layer{Name: r.Layers[layer].Name, Spiking: traits.Spiking, Size: traits.Units, Raster: k.Order != ""}
	if r.hasConstant(layer, k.Order) {
		l.Order = k.Order
	}
	l.Units, _ = r.ordered(layer, spread(film.MostUnits+1, r.unitsOf(s, layer)), l.Order)
	return l
}

func (r *run) hasConstant(layer int, name string) bool {
	return variableNamed(r.network.Variables(r.Layers[layer].Name), name).Constant
}

// placeByConstants lays a layer out by its constants x and y, if it has them. They hold in the first environment only.
func (r *run) placeByConstants(scene *film.Scene, l *film.Layer, layer, phase int) {
	if r.circuit.Arena != nil && r.schedule[phase].Environment == 0 && r.hasConstant(layer, "x") && r.hasConstant(layer, "y") {
		x, y := r.valueOf(layer, "x"), r.valueOf(layer, "y")
		scene.Place(l, "their constants x and y", func(unit int) trajectory.Point { return trajectory.Point{X: x(unit), Y: y(unit)} })
	}
}

func (k *player) attach(r *run, s selection) (func() error, error) {
	cameras := r.cameras(slices.Max(s.phases))
	return func() error {
		i := slices.IndexFunc(cameras, func(c *camera) bool { return c.player == s.Name })
		if i < 0 {
			return nil // the run gives no figures
		}
		figure, err := cameras[i].film.Figure(s.Name, "Film of the run", "The first run. Any decoded position is named by its layer and its readout.", film.Budget/len(r.players()))
		r.show(figure)
		return err
	}, nil
}
