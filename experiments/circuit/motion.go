package circuit

import (
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/params"
	"github.com/ammon/ammon/trajectory"
)

type forager struct {
	Speed        float64 `toml:"speed" unit:"m/s" range:"[0,1e6]" doc:"The mean speed" source:"ours: assumed"`
	SpeedTime    float64 `toml:"speed_time" unit:"s" range:"[0,1e6]" doc:"The time over which the speed is correlated" source:"ours: assumed"`
	Turn         float64 `toml:"turn" unit:"rad/s" range:"[0,1e6]" doc:"The standard deviation of the turning rate" source:"ours: assumed"`
	TurnTime     float64 `toml:"turn_time" unit:"s" range:"[0,1e6]" doc:"The time over which the turning rate is correlated" source:"ours: assumed"`
	WallDistance float64 `toml:"wall_distance" unit:"m" range:"[0,1e6]" doc:"About how far from a wall the rat turns" source:"ours: assumed"`
}

func (f *forager) SetDefaults() {
	*f = forager{Speed: 0.15, SpeedTime: 0.7, Turn: 2, TurnTime: 0.08, WallDistance: 0.05}
}

func (f *forager) Motion(a *trajectory.Arena) (trajectory.Motion, error) {
	return trajectory.NewForager(a, trajectory.ForagerParams(*f))
}

type smooth struct {
	Speed float64 `toml:"speed" unit:"m/s" range:"[0,1e6]" doc:"The speed" source:"Treves (2004)"`
	Noise float64 `toml:"noise" range:"[0,1e6]" doc:"The mean length of the noise added to each step, as a share of the step" source:"Treves (2004)"`
}

func (s *smooth) SetDefaults() { *s = smooth{Speed: 0.8, Noise: 0.08} }

func (s *smooth) Motion(a *trajectory.Arena) (trajectory.Motion, error) {
	return trajectory.NewSmooth(a, s.Speed, s.Noise)
}

type laps struct {
	Speed  float64      `toml:"speed" unit:"m/s" range:"[0,1e6]" doc:"The speed"`
	Route  [][2]float64 `toml:"route" unit:"m" doc:"The points to pass, each as [x, y]; a loop if the last is the first. If empty, the length of a box or track, or round a ring or circle"`
	OneWay bool         `toml:"one_way" doc:"Carry the rat back to the start, instead of letting it run back"`
}

func (l *laps) SetDefaults() { l.Speed = 0.25 }

func (l *laps) Motion(a *trajectory.Arena) (trajectory.Motion, error) {
	return trajectory.NewLaps(a, trajectory.LapsParams{Speed: l.Speed, Route: points(l.Route), OneWay: l.OneWay})
}

// motion returns the motion that a table chooses, or nil if it chooses none.
func (m *model) motion(choice params.Choice[MotionTable]) (trajectory.Motion, error) {
	key, kind, err := choice.Chosen()
	if key == "" || err != nil {
		return nil, err
	}
	if m.circuit.Arena == nil {
		return nil, fault.Keyf(key, "needs an arena; add an [arena] table")
	}
	motion, err := kind.Motion(m.circuit.Arena)
	return motion, fault.Under(key, err)
}

// usualMotion returns the motion of the phases that have none of their own.
func (m *model) usualMotion() (trajectory.Motion, error) {
	motion, err := m.motion(m.Motion)
	if motion != nil || err != nil || m.circuit.Arena == nil {
		return motion, fault.Under("motion", err)
	}
	var kind interface {
		MotionTable
		SetDefaults()
	} = new(forager)
	if m.Arena.isTrack() {
		kind = new(laps)
	} else if m.circuit.Arena.Wraps() {
		kind = new(smooth)
	}
	kind.SetDefaults()
	motion, err = kind.Motion(m.circuit.Arena)
	return motion, fault.Under("arena", err)
}
