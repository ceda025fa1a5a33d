package plasticity_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/plasticity"
)

// afterCoincidences returns the weights, all 1 at first, after a number of steps in
// which the first of two sources fires. Of three targets the first fires with
// input 9, the second fires with input 3 and the third is silent.
func afterCoincidences(t *testing.T, rule plasticity.Rule, steps int, regenerated bool) []float32 {
	t.Helper()
	row := func(int) ([]int32, []float32) { return []int32{0, 1}, []float32{1, 1} }
	matrix, err := kernels.NewMatrix(kernels.Auto, 2, 3, 6, row)
	if regenerated {
		matrix, err = kernels.Regenerate(kernels.Auto, 2, 3, func() kernels.RowFunc { return row })
	}
	if err != nil {
		t.Fatal(err)
	}
	learner, err := rule.Build(plasticity.Setup{Sources: 2, Targets: 3, Regenerated: regenerated})
	if err != nil {
		t.Fatal(err)
	}
	for range steps {
		learner.Learn(&plasticity.Step{Pre: []float32{0.5, 0}, Post: []float32{2, 1, 0}, Input: []float32{9, 3, 9}, Weights: matrix})
	}
	var weights []float32
	for j := range 3 {
		_, w := matrix.Row(j)
		weights = append(weights, w...)
	}
	return weights
}

func TestCoincidenceRulesByHand(t *testing.T) {
	type id = plasticity.IncreaseDecrease
	for _, c := range []struct {
		rule       plasticity.Rule
		steps      int
		want       []float32
		storedOnly bool
	}{
		{rule: id{Increase: 0.25}, steps: 2, want: []float32{1.5, 1, 1.5, 1, 1, 1}},
		{rule: id{Increase: 0.25, Decrease: 0.5}, steps: 1, want: []float32{1.25, 0.5, 1.25, 0.5, 1, 1}},
		{rule: id{Increase: 0.25, Decrease: 0.5}, steps: 3, want: []float32{1.75, 0, 1.75, 0, 1, 1}},
		{rule: id{Increase: 1, Decrease: 1, Min: 0.5, Max: 2.5}, steps: 2, want: []float32{2.5, 0.5, 2.5, 0.5, 1, 1}},
		{rule: id{Increase: 0.5, Decrease: 0.5, Min: 0.5, Max: 3, Soft: true}, steps: 2, want: []float32{2.5, 0.625, 2.5, 0.625, 1, 1}},
		{rule: id{Increase: 0.5, Decrease: 0.25, Max: 3, Soft: true}, steps: 2, want: []float32{2.5, 0.5625, 2.5, 0.5625, 1, 1}, storedOnly: true},
		{rule: id{Increase: 0.5, Max: 3, Soft: true}, steps: 2, want: []float32{2.5, 1, 2.5, 1, 1, 1}, storedOnly: true},
		{rule: plasticity.LTP{Step: 0.75, Ceiling: 3}, steps: 2, want: []float32{2.5, 1, 2.5, 1, 1, 1}},
		{rule: plasticity.LTP{Step: 0.75, Ceiling: 3, Threshold: 3}, steps: 3, want: []float32{3, 1, 1, 1, 1, 1}},
	} {
		for _, regenerated := range []bool{false, !c.storedOnly} {
			if got := afterCoincidences(t, c.rule, c.steps, regenerated); !slices.Equal(got, c.want) {
				t.Errorf("%+v, regenerated %v: got %v, want %v", c.rule, regenerated, got, c.want)
			}
		}
	}
}

func TestCoincidenceRulesRefuseBadValues(t *testing.T) {
	type id = plasticity.IncreaseDecrease
	for _, c := range []struct {
		key  string
		rule plasticity.Rule
	}{
		{"increase", id{Increase: -1}},
		{"decrease", id{Decrease: math.NaN()}},
		{"increase", id{Increase: 2, Max: 1, Soft: true}},
		{"min", id{Min: math.Inf(-1)}},
		{"max", id{Soft: true}},
		{"max", id{Min: 2, Max: 1}},
		{"soft", id{Increase: 0.5, Max: 1, Soft: true}},
		{"step", plasticity.LTP{Step: -1, Ceiling: 1}},
		{"ceiling", plasticity.LTP{Step: 1}},
		{"threshold", plasticity.LTP{Step: 1, Ceiling: 1, Threshold: math.Inf(1)}},
	} {
		_, err := c.rule.Build(plasticity.Setup{Sources: 2, Targets: 3, Regenerated: true})
		if err == nil || !strings.HasPrefix(err.Error(), c.key+":") {
			t.Errorf("%+v: %v", c.rule, err)
		}
	}
}
