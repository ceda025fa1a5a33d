package circuit

import (
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/state"
	"github.com/ammon/ammon/trajectory"
)

// trailPoints is the most positions that a trail keeps.
const trailPoints = 2048

// trail keeps a stretch of the rat's path for a picture, ever more thinly as it grows.
type trail struct {
	steps, stride int
	points        []float32 // x and y in turn
}

func newTrail() *trail { return &trail{stride: 1, points: make([]float32, 0, 2*trailPoints)} }

// add takes the pose at the next step. The last of the stretch is always kept.
func (t *trail) add(pose trajectory.Pose, last bool) {
	if len(t.points) == cap(t.points) {
		for i := range trailPoints / 2 {
			t.points[2*i], t.points[2*i+1] = t.points[4*i], t.points[4*i+1]
		}
		t.points, t.stride = t.points[:trailPoints], 2*t.stride
	}
	if t.steps%t.stride == 0 || last {
		t.points = append(t.points, float32(pose.X), float32(pose.Y))
	}
	t.steps++
}

func (t *trail) poses() (poses []trajectory.Pose) {
	for xy := range slices.Chunk(t.points, 2) {
		poses = append(poses, trajectory.Pose{Point: trajectory.Point{X: float64(xy[0]), Y: float64(xy[1])}})
	}
	return poses
}

func (t *trail) saveOrLoad(c *state.Coder) {
	c.Int(&t.steps)
	c.Int(&t.stride)
	c.Growing(&t.points)
	t.stride = max(t.stride, 1)
}

// opening is a recorder of the path at the start of a phase: up to some steps, or to the end of its first trial.
type opening struct {
	*trail
	most     int
	inTrials bool
}

func (opening) Layers() []string { return nil }

func (o opening) Record(f *engine.Frame) error {
	if f.Step < o.most && (!o.inTrials || f.Trial == 0) {
		o.add(f.Pose, o.inTrials && f.EndsTrial)
	}
	return nil
}

func (o opening) MarshalBinary() ([]byte, error)    { return state.Marshal(o.saveOrLoad) }
func (o opening) UnmarshalBinary(data []byte) error { return state.Unmarshal(data, o.saveOrLoad) }
