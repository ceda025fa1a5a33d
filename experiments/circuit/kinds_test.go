package circuit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/testenv"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

// Each of these is a kind of part that another module might add, with one key.
type (
	scaling struct {
		By float32 `toml:"by"`
	}
	growth struct {
		By float32 `toml:"by"`
	}
	fromFirst struct {
		Count int `toml:"count"`
	}
	uniformPatterns struct {
		Level float32 `toml:"level"`
	}
	standing struct {
		Speed float64 `toml:"speed"`
	}
)

func (scaling) Activity(int) float64 { return 1 }

func (s scaling) Build(setup inhibition.Setup) (inhibition.Func, error) {
	return func(activity, input []float32, _ uint64) { setup.Kernels.Affine(activity, input, s.By, 0) }, nil
}

func (g *growth) Build(plasticity.Setup) (plasticity.Learner, error) { return g, nil }

func (g *growth) Learn(s *plasticity.Step) {
	_, weights := s.Weights.Row(0)
	weights[0] += g.By
	s.Weights.SetRow(0, weights)
}

func (f fromFirst) FanIn(layers.Shape) (float64, error) { return float64(f.Count), nil }

func (f fromFirst) Build(layers.Shape, uint64) kernels.RowFunc {
	return func(int) ([]int32, []float32) { return []int32{0, 1, 2, 3}[:f.Count], nil }
}

func (uniformPatterns) Check(int) error { return nil }

func (u uniformPatterns) Pattern(dst []float32, _ int, _ uint64) {
	kernels.Auto.Affine(dst, make([]float32, len(dst)), 0, u.Level)
}

func (s standing) Motion(*trajectory.Arena) (trajectory.Motion, error) { return s, nil }

func (s standing) Next(trajectory.Pose, int, float64, uint64) trajectory.Pose {
	return trajectory.Pose{Speed: s.Speed}
}

func TestAddedKindsAreChosenLikeAnyOther(t *testing.T) {
	extended := ExperimentWith(InhibitionKind[scaling]("scaling", ""), RuleKind[*growth]("growth", ""), WiringKind[fromFirst]("first", ""),
		PatternKind[uniformPatterns]("uniform", ""), MotionKind[standing]("standing", ""))
	file := testenv.File(t, `experiment = "circuit"
		arena = {}
		motion.standing.speed = 7
		layers = [{ name = "in", units = 4, input = {} }, { name = "out", units = 1, inhibition.scaling.by = 10 }, { name = "speed", units = 1, speed = {} }]
		projections = [{ name = "p", from = "in", to = "out", first.count = 2, rule.growth.by = 1 }]
		patterns = [{ name = "threes", count = 1, uniform.level = 3 }]
		phases = [{ name = "run", steps = 2, learn = ["p"], clamps.in.patterns = "threes" }]`)
	config, err := experiments.Load(file, extended)
	if err != nil {
		t.Fatal(err)
	}
	changed := config.Clone()
	if err := changed.Apply("projections.p.rule.growth.by=3"); err != nil {
		t.Fatal(err)
	}
	saved, err := experiments.Load(testenv.File(t, changed.TOML()), extended)
	if err != nil {
		t.Fatal(err)
	}
	// Two weights of 1, of which one grows once: 10·3·(2 + 2+by)/2.
	for c, want := range map[*experiments.Config]string{config: "[3 75 7]", saved: "[3 105 7]"} {
		summary, err := c.Run(t.Context(), experiments.Job{})
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := summary.Column("activity"); fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	if _, err := experiments.Load(file, Experiment()); err == nil || !strings.Contains(err.Error(), "motion.standing: unknown key") {
		t.Errorf("the added kinds reached another experiment: %v", err)
	}
}

func TestAnAddedKindMayNotTakeAKey(t *testing.T) {
	for _, key := range []string{"lif", "units"} {
		func() {
			defer func() {
				if message := fmt.Sprint(recover()); !strings.Contains(message, "layers."+key) {
					t.Errorf("%s: %s", key, message)
				}
			}()
			ExperimentWith(LayerKind[layers.Rate](key, ""))
		}()
	}
}
