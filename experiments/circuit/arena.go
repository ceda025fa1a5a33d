package circuit

import (
	"fmt"
	"slices"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

type arena struct {
	Shape   string          `toml:"shape" choices:"box,torus,circle,polygon,linear_track,ring_track" doc:"The arena's shape"`
	Size    []float64       `toml:"size" unit:"m" range:"(0,)" doc:"The [width, height] or the side of a box or torus, the length of a linear track, or the outer diameter of a circle or ring. If empty it is 1, or a recorded path's bounding box"`
	Origin  []float64       `toml:"origin" unit:"m" doc:"The [x, y] of the lowest corner of the rectangle around a box, circle or track. If empty it is [0, 0]"`
	Width   *float64        `toml:"width" unit:"m" range:"(0,)" doc:"The width of a track; 0.1 if not set"`
	Corners [][2]float64    `toml:"corners" unit:"m" doc:"A polygon's corners, each as [x, y], in order"`
	Walls   [][2][2]float64 `toml:"walls" unit:"m" doc:"Walls inside a polygon, each as [[x, y], [x, y]]"`
	Goals   []goal          `toml:"goals" doc:"Places that give reward, in the phases that list them"`
}

func (a *arena) SetDefaults() { a.Shape = "box" }

func (a *arena) isTrack() bool { return a.Shape == "linear_track" || a.Shape == "ring_track" }

// option is a key that only some choices use.
type option struct {
	key         string
	given, used bool
}

// refuseUnused returns an error for the first key that is given to a choice that would ignore it.
func refuseUnused(choice string, options ...option) error {
	if i := slices.IndexFunc(options, func(o option) bool { return o.given && !o.used }); i >= 0 {
		return fault.Keyf(options[i].key, "has no meaning for %s; remove it", choice)
	}
	return nil
}

func (a *arena) check() error {
	polygon, sides := a.Shape == "polygon", 1
	if a.Shape == "box" || a.Shape == "torus" {
		sides = 2
	}
	switch {
	case len(a.Size) > sides:
		return fault.Keyf("size", "has %d numbers, but a %s takes at most %d", len(a.Size), a.Shape, sides)
	case len(a.Origin) != 0 && len(a.Origin) != 2:
		return fault.Keyf("origin", "give [x, y] of the lowest corner, in metres")
	}
	return refuseUnused("the shape "+a.Shape,
		option{"corners", len(a.Corners) > 0, polygon}, option{"walls", len(a.Walls) > 0, polygon}, option{"width", a.Width != nil, a.isTrack()},
		option{"size", len(a.Size) > 0, !polygon}, option{"origin", len(a.Origin) > 0, !polygon && a.Shape != "torus"})
}

func (a *arena) build() (*trajectory.Arena, error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	x, y, width, origin := 1.0, 1.0, valueOr(a.Width, 0.1), trajectory.Point{}
	if len(a.Size) > 0 {
		x, y = a.Size[0], a.Size[len(a.Size)-1]
	}
	if len(a.Origin) > 0 {
		origin = point([2]float64(a.Origin))
	}
	centre := trajectory.Point{X: origin.X + float64(x/2), Y: origin.Y + float64(x/2)}
	switch a.Shape {
	case "torus":
		return trajectory.Torus(x, y)
	case "circle":
		return trajectory.Circle(centre, x)
	case "linear_track":
		return trajectory.Box(origin, x, width)
	case "ring_track":
		return trajectory.RingTrack(centre, x, width)
	case "polygon":
		var walls []trajectory.Wall
		for _, ends := range a.Walls {
			walls = append(walls, trajectory.Wall{From: point(ends[0]), To: point(ends[1])})
		}
		return trajectory.Polygon(points(a.Corners), walls...)
	}
	return trajectory.Box(origin, x, y)
}

func valueOr[T any](optional *T, otherwise T) T {
	if optional == nil {
		return otherwise
	}
	return *optional
}

func point(xy [2]float64) trajectory.Point { return trajectory.Point{X: xy[0], Y: xy[1]} }

func points(list [][2]float64) (converted []trajectory.Point) {
	for _, xy := range list {
		converted = append(converted, point(xy))
	}
	return converted
}

// setArena reads any recorded path and builds the arena, if there is one.
func (m *model) setArena() (err error) {
	if m.Trajectory.File != "" {
		if m.track, err = trajectory.ReadTrack(m.Trajectory); err != nil {
			return err
		}
		if m.Arena == nil {
			m.Arena = &arena{Shape: "box"}
		}
	}
	if m.Arena == nil {
		return nil
	}
	if m.circuit.Arena, err = m.Arena.build(); err != nil {
		return fault.Under("arena", err)
	}
	switch {
	case m.track == nil:
	case m.Arena.Shape == "box":
		m.circuit.Arena, err = m.track.Arena(trajectory.ArenaOptions{Size: m.Arena.Size, Origin: m.Arena.Origin})
	default:
		err = fault.Under("arena", m.checkTrack())
	}
	if err == nil && m.track != nil {
		m.notes = append(m.notes, m.track.SummaryIn(m.circuit.Arena).Notes...)
	}
	return err
}

// checkTrack refuses a recorded path that leaves the arena, and notes one that passes through a wall.
func (m *model) checkTrack() error {
	if _, err := m.track.Replay(m.circuit.Arena, 0, 1); err != nil {
		return err
	}
	for i := 1; i < m.track.Len(); i++ {
		time, from := m.track.Sample(i - 1)
		if next, to := m.track.Sample(i); next-time <= m.Trajectory.MaxGap && m.circuit.Arena.Blocked(from, to) {
			m.notes = append(m.notes, fmt.Sprintf("The recorded path passes through a wall, first at t = %.6g s; check the arena against it.", time))
			break
		}
	}
	return nil
}
