package treves2004

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/internal/film"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// addCameras films the end of the first and the last test, at every step.
func (m *model) addCameras(phases []engine.Phase, tests []test) *film.Film {
	movie, units := film.New(m.circuit.Arena), m.Grid*m.Grid
	for _, t := range kept(tests) {
		var layers []*film.Layer
		for _, name := range decodedLayers() {
			layers = append(layers, &film.Layer{Name: name, Size: units, Units: film.Spread(units, units)})
		}
		plan := film.Plan{Name: fmt.Sprint("Test after session ", t.session), Dt: dt, Steps: m.testSteps, Start: -1, ExcerptOnly: true}
		budget := film.Budget * 2 / 3
		if t.session < m.Sessions {
			plan.Name, budget = "Test before training", film.Budget/3
		}
		camera := movie.AddCamera(plan, layers, budget)
		camera.Follow(t.TemplateDecoder, decodedLayers())
		for _, phase := range phases {
			if i := slices.Index(phase.Recorders, engine.Recorder(t.TemplateDecoder)); i >= 0 {
				phase.Recorders[i] = filmedTest{t.TemplateDecoder, camera}
			}
		}
	}
	return movie
}

// filmFigure lays out each unit by its template, once the tests have run.
func (m *model) filmFigure(movie *film.Film, tests []test) (experiments.Figure, error) {
	for i, t := range kept(tests) {
		scene := movie.Scenes[i]
		for k, layer := range scene.Layers {
			scene.Place(layer, "the peaks of their fields in this test's templates", func(unit int) trajectory.Point { return film.Peak(m.bins, t.Field(k, unit)) })
		}
	}
	return movie.Figure("film", "The rat, and where each layer puts it",
		"The first run, under a partial cue. Every step is decoded with the templates that score the test.", film.Budget)
}

// filmedTest is a test's decoder and its camera as one recorder. A checkpoint holds
// a state for each recorder, so those written before there were films still fit.
type filmedTest struct {
	*engine.TemplateDecoder
	camera *film.Camera
}

// filmMark leads a state that includes the camera's. The decoder's own starts with a position.
const filmMark = "with film"

func (t filmedTest) Record(f *engine.Frame) error {
	if err := t.camera.Record(f); err != nil {
		return err
	}
	return t.TemplateDecoder.Record(f)
}

func (t filmedTest) MarshalBinary() ([]byte, error) {
	data, err := state.Marshal(t.saveOrLoad)
	return append([]byte(filmMark), data...), err
}

func (t filmedTest) UnmarshalBinary(data []byte) error {
	if both, ok := bytes.CutPrefix(data, []byte(filmMark)); ok {
		return state.Unmarshal(both, t.saveOrLoad)
	}
	return t.TemplateDecoder.UnmarshalBinary(data)
}

func (t filmedTest) saveOrLoad(c *state.Coder) {
	c.Binary(t.camera)
	c.Binary(t.TemplateDecoder)
}
