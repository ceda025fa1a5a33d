package treves2004

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// Positions in decodedLayers.
const ca3, ca1 = 1, 2

// kept returns the tests that kept their templates: the first and the last.
func kept(tests []test) []test {
	return slices.DeleteFunc(slices.Clone(tests), func(t test) bool { return !t.KeepFields })
}

// details draws one run.
func (m *model) details(tests []test, s *snapshot) []experiments.Figure {
	return []experiments.Figure{m.fieldsFigure(tests), m.activityFigure(s), m.pathFigure(tests[len(tests)-1])}
}

func (m *model) fieldsFigure(tests []test) experiments.Figure {
	const shown = 6
	figure := experiments.Figure{
		Name: "place-fields", Title: "Place fields before and after training", Columns: 1,
		Caption: "Activity of six evenly spaced units of each field with the rat standing in each bin of the arena and a full cue, in the first run.",
	}
	units := m.Grid * m.Grid
	for _, layer := range []int{ca3, ca1} {
		title := decodedLayers()[layer]
		if len(kept(tests)) > 1 {
			title += ", untrained (top) and trained (bottom)"
		}
		panel := experiments.Panel{Title: title, ImageColumns: shown, Z: experiments.Axis{Label: "Rate (arbitrary units)"}}
		for _, t := range kept(tests) {
			for k := range shown {
				unit := (2*k + 1) * units / (2 * shown)
				field := t.Field(layer, unit)
				panel.Z.Max = max(panel.Z.Max, slices.Max(field))
				panel.Images = append(panel.Images, experiments.Map{Title: fmt.Sprint("unit ", unit), Columns: m.Decode.Bins, Values: field})
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// arenaPanel returns an empty plot of the arena.
func (m *model) arenaPanel(title string) experiments.Panel {
	low, high := m.circuit.Arena.Bounds()
	return experiments.Panel{Title: title, Equal: true,
		X: experiments.Axis{Label: "x (m)", Min: low.X, Max: high.X}, Y: experiments.Axis{Label: "y (m)", Min: low.Y, Max: high.Y}}
}

// trace returns points as a series, broken where the path wraps round the torus.
func (m *model) trace(name string, style experiments.Style, points []trajectory.Point) experiments.Series {
	s := experiments.Series{Name: name, Style: style}
	for i, p := range points {
		if before := points[max(i-1, 0)]; style == experiments.Line && m.circuit.Arena.Distance(before, p) < 0.99*math.Hypot(p.X-before.X, p.Y-before.Y) {
			s.X, s.Y = append(s.X, math.NaN()), append(s.Y, math.NaN())
		}
		s.X, s.Y = append(s.X, p.X), append(s.Y, p.Y)
	}
	return s
}

func (m *model) pathFigure(t test) experiments.Figure {
	truth, decoded := t.Excerpt(ca1)
	if shown := min(len(truth), excerptLength/5); m.circuit.Arena.Wraps() { // the virtual rat is far faster than a real one
		truth, decoded = truth[:shown], decoded[:shown]
	}
	arena := m.arenaPanel("")
	arena.Series = []experiments.Series{m.trace("True", experiments.Line, truth), m.trace("Decoded", experiments.Points, decoded)}
	times := make([]float64, len(truth))
	for i := range times {
		times[i] = float64(i+1) * decodeStride * dt
	}
	along := experiments.Panel{X: experiments.Axis{Label: "Time tracked (s)"}, Y: arena.X, Series: []experiments.Series{
		{Name: "True", Style: experiments.Points, X: times, Y: m.trace("", experiments.Points, truth).X},
		{Name: "Decoded", Style: experiments.Points, X: times, Y: arena.Series[1].X},
	}}
	return experiments.Figure{
		Name: "path", Title: "True and decoded path", Panels: []experiments.Panel{arena, along},
		Caption: "The start of the last test in the first run, decoded from CA1 at every tenth step.",
	}
}

func (m *model) activityFigure(s *snapshot) experiments.Figure {
	figure := experiments.Figure{
		Name: "activity", Title: "Activity under a partial cue",
		Caption: "One step at the end of the last test. Each unit is drawn at its place on the grid, under the rat's path from lag -4 to 5.",
	}
	for i, layer := range s.Layers() {
		panel := m.arenaPanel(layer)
		panel.Z.Label, panel.Map = "Rate (arbitrary units)", &experiments.Map{Columns: m.Grid}
		for _, rate := range s.activity[i] {
			panel.Map.Values = append(panel.Map.Values, float64(rate))
		}
		panel.Series = []experiments.Series{m.trace("Rat", experiments.Points, s.path[:])}
		panel.Series[0].Colour = 2
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// snapshot records EC and CA3 at one step, and the path around it.
type snapshot struct {
	step     int
	activity [2][]float32
	path     [lastLag - firstLag + 1]trajectory.Point
}

func (m *model) newSnapshot() *snapshot {
	units := m.Grid * m.Grid
	return &snapshot{step: m.testSteps - 1 - lastLag, activity: [2][]float32{make([]float32, units), make([]float32, units)}}
}

func (s *snapshot) Layers() []string { return []string{"EC", "CA3"} }

func (s *snapshot) Record(f *engine.Frame) error {
	if lag := f.Step - s.step; lag >= firstLag {
		s.path[lag-firstLag] = f.Pose.Point
	}
	for i := 0; f.Step == s.step && i < len(s.activity); i++ {
		copy(s.activity[i], f.Activity[i])
	}
	return nil
}

func (s *snapshot) MarshalBinary() ([]byte, error)    { return state.Marshal(s.saveOrLoad) }
func (s *snapshot) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, s.saveOrLoad) }

func (s *snapshot) saveOrLoad(c *state.Coder) {
	state.Fixed(c, &s.path)
	c.Floats(s.activity[0])
	c.Floats(s.activity[1])
}

const fieldsFile = "place_fields.npz"

// saveFields writes place_fields.npz, with an array (unit, y, x) for each field
// and kept test, named as in ca1_session3.
func (m *model) saveFields(dir string, tests []test) error {
	units, side := m.Grid*m.Grid, m.Decode.Bins
	var entries []numpy.Entry
	for _, t := range kept(tests) {
		for _, layer := range []int{ca3, ca1} {
			fields := make([]float32, 0, units*side*side)
			for unit := range units {
				for _, rate := range t.Field(layer, unit) {
					fields = append(fields, float32(rate))
				}
			}
			name := fmt.Sprint(strings.ToLower(decodedLayers()[layer]), "_session", t.session)
			entries = append(entries, numpy.Values(name, fields, units, side, side))
		}
	}
	return folder.WriteWhole(filepath.Join(dir, fieldsFile), func(w io.Writer) error { return numpy.WriteArchive(w, entries...) })
}
