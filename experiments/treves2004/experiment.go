// Package treves2004 is the virtual rat of Treves (2004), "Computational
// constraints between retrieving the past and predicting the future, and the
// CA3-CA1 differentiation", Hippocampus 14:539-556.
//
// A rat's position drives EC and DG. CA3 and CA1 learn place codes from them,
// and are then decoded from partial cues against past and future positions.
package treves2004

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/internal/film"
)

// Experiment returns the experiment, with the paper's figures and claims.
func Experiment() *experiments.Experiment {
	return experiments.Define(experiments.Definition[parameters]{
		Name:     "treves2004",
		Title:    "A virtual rat: place coding and prediction in CA3 and CA1 (Treves 2004)",
		Defaults: defaults,
		Prepare:  prepare,
		Paper:    paper(),
	})
}

func prepare(p parameters) (experiments.Plan, error) {
	m, err := newModel(p)
	if err != nil {
		return experiments.Plan{}, err
	}
	phases, tests, err := m.protocol(experiments.Job{})
	if err != nil {
		return experiments.Plan{}, err
	}
	plan := experiments.Plan{Revision: 1, SizeKey: "grid", Notes: m.notes, Run: m.run, Headline: m.headline, Report: m.report, Files: []string{fieldsFile}}
	if plan.Memory, err = m.circuit.Memory(); err != nil {
		return plan, err
	}
	// One test decodes at a time, but a report keeps the first one's templates too.
	templates := 1.25 * tests[0].Memory()
	if templates > plan.Memory && p.Decode.Bins > defaults().Decode.Bins {
		plan.SizeKey = "decode.bins"
	}
	const scoreBytes = 100e3
	plan.Memory += templates + scoreBytes*float64(len(tests)*len(decodedLayers())*(lastLag-firstLag+1))
	for _, phase := range phases {
		plan.Work += float64(phase.Steps)
	}
	if tooLarge := plan.Fits(0); tooLarge != nil {
		if m.circuit.CheckSizes() != nil {
			return plan, tooLarge
		}
		return plan, nil // the last check allocates, so it is left to a machine that can run the plan
	}
	return plan, m.circuit.Check(phases...)
}

func (m *model) run(ctx context.Context, job experiments.Job) (experiments.Result, error) {
	phases, tests, err := m.protocol(job)
	if err != nil {
		return experiments.Result{}, err
	}
	snapshot, last := m.newSnapshot(), &phases[len(phases)-1]
	last.Recorders = append(last.Recorders, snapshot)
	var movie *film.Film
	if job.Details && job.Dir != "" { // a single run, and not a point of the paper's figures
		movie = m.addCameras(phases, tests)
	}
	network, err := m.simulate(ctx, job, phases)
	if err != nil {
		return experiments.Result{}, err
	}
	result := experiments.Result{Layouts: network.Layouts(), Table: experiments.Table{
		Labels:   []string{"session", "layer", "lag"},
		Measures: []string{"correct", "bits", "bits_full", "metric_content", "median_error_cm"},
	}}
	note := func(text string) {
		if text != "" && !slices.Contains(result.Notes, text) {
			result.Notes = append(result.Notes, text)
		}
	}
	for _, t := range tests {
		for i, layer := range decodedLayers() {
			for lag := firstLag; lag <= lastLag; lag++ {
				if err := ctx.Err(); err != nil {
					return result, err
				}
				s := t.Score(i, lag)
				content := s.MetricContent()
				result.Table.Add(experiments.Labels(t.session, layer, lag), s.Correct(), s.Bits(), s.FullBits(), content, 100*s.MedianError())
				if note(s.Caveat()); math.IsNaN(content) {
					note("metric_content is left empty where decoding is not clearly above chance, or the test is too short.")
				}
			}
		}
	}
	if tests[0].Score(0, 0).Samples() == 0 {
		note("The rat is lost throughout the held-out part of the path, so nothing was scored; raise trajectory.max_gap or use another recording.")
	}
	if job.Details {
		result.Figures = m.details(tests, snapshot)
	}
	if movie == nil {
		return result, nil
	}
	figure, err := m.filmFigure(movie, tests)
	result.Figures = append(result.Figures, figure)
	return result, cmp.Or(err, m.saveFields(job.Dir, tests))
}

// headline is each layer after the last session and CA1 before the first, at
// the present; and last, CA1 at the lag where it then carries most information.
func (m *model) headline(s *experiments.Summary) *experiments.Summary {
	trained := s.Where("session", m.Sessions)
	rows := trained.Where("lag", 0)
	if m.Sessions > 0 {
		rows.Rows = append(s.Where("session", 0).Where("layer", "CA1").Where("lag", 0).Rows, rows.Rows...)
	}
	rows.Rows = append(rows.Rows, trained.Where("layer", "CA1").Peak("bits").Rows...)
	return rows
}
