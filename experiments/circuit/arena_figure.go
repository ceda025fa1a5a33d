package circuit

import (
	"fmt"
	"math"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/exact"
	"github.com/ammon/ammon/trajectory"
)

// openingSteps returns how much of the first phase the picture of the arena covers.
func (r *run) openingSteps() int {
	const seconds, mostSteps = 60, 1e6
	return int(min(float64(r.schedule[0].Steps), math.Ceil(seconds/r.dtAt(0)), mostSteps))
}

// recordOpening keeps the start of the first phase's path, if that cannot be worked out afterwards.
func (r *run) recordOpening() {
	if first := &r.schedule[0]; isUnforeseen(*first) {
		r.opening = newTrail()
		first.Recorders = append(first.Recorders, opening{r.opening, r.openingSteps(), first.Trials != nil})
	}
}

// arenaFigure draws the walls, and the start of the first phase's path.
func (r *run) arenaFigure() experiments.Figure {
	const samples = 3000
	phase := r.schedule[0]
	phase.Steps = r.openingSteps()
	var poses []trajectory.Pose
	for step, pose := range r.network.Path(phase) {
		if step%(phase.Steps/samples+1) == 0 {
			poses = append(poses, pose)
		}
	}
	if r.opening != nil {
		poses, phase.Steps = r.opening.poses(), r.opening.steps
	}
	return experiments.Figure{Name: "circuit.arena", Title: "The arena", Panels: []experiments.Panel{r.arenaPanel(poses, phase.Goals)},
		Caption: fmt.Sprintf("The first %.3g s of phase %s in the first run.", float64(phase.Steps)*r.dtAt(0), phase.Name)}
}

// arenaPanel draws a path among the walls and the goals.
func (m *model) arenaPanel(poses []trajectory.Pose, goals []engine.Goal) experiments.Panel {
	arena, gap := m.circuit.Arena, trajectory.Point{X: math.NaN(), Y: math.NaN()}
	var path, walls, discs []trajectory.Point
	for i, pose := range poses {
		last := poses[max(i-1, 0)].Point
		if wrapped := arena.Distance(last, pose.Point) < 0.99*math.Hypot(pose.X-last.X, pose.Y-last.Y); wrapped || pose.Lost {
			path = append(path, gap)
		}
		path = append(path, pose.Point)
	}
	for _, wall := range arena.Walls() {
		walls = append(walls, wall.From, wall.To, gap)
	}
	for _, g := range goals {
		const sides = 24
		for i := range sides + 1 {
			sin, cos := exact.Sincos(2 * math.Pi * float64(i) / sides)
			discs = append(discs, trajectory.Point{X: g.At.X + g.Radius*cos, Y: g.At.Y + g.Radius*sin})
		}
		discs = append(discs, gap)
	}
	low, high := arena.Bounds()
	panel := experiments.Panel{Equal: true, Series: []experiments.Series{lineThrough("Rat", path)},
		X: experiments.Axis{Label: "x (m)", Min: low.X, Max: high.X}, Y: experiments.Axis{Label: "y (m)", Min: low.Y, Max: high.Y}}
	if len(walls) > 0 {
		panel.Series = append(panel.Series, lineThrough("Walls", walls))
	}
	if len(discs) > 0 {
		panel.Series = append(panel.Series, lineThrough("Goals", discs))
	}
	return panel
}

func lineThrough(name string, points []trajectory.Point) experiments.Series {
	line := experiments.Series{Name: name, Style: experiments.Line}
	for _, p := range points {
		line.X, line.Y = append(line.X, p.X), append(line.Y, p.Y)
	}
	return line
}
