package treves2004

import (
	"fmt"
	"slices"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/internal/judge"
)

// Figures 11, 12 and 15: the best strengths and sparsenesses.

const atLagFive = "CA1 at lag 5, with adaptation 0.1."

func collateralsInTraining(s study) experiments.Draw {
	apart, alike := s.both(trainGain, []float64{0, 1, 3})
	return func() (experiments.Findings, error) {
		x := experiments.Axis{Label: "Collateral strength in training (perforant = 1)"}
		ahead := judge.Means(bits, apart.of(3).ahead(), apart.of(1).ahead(), apart.of(0).ahead())
		return findings(atLagFive, []experiments.Panel{circuitsPanel(x, correct, apart, alike), circuitsPanel(x, bits, apart, alike)},
			judge.All(judge.Above(ahead[2], ahead[0]), judge.Above(ahead[2], ahead[1])).Claim(
				"With adaptation, silent collaterals train best (bits at lag 5, at strengths 3, 1, 0)", "best at 0", judge.Values(ahead...), "the last above both others by 2 SE"),
			ascending("With strength 3 in training the uniform circuit is better (fraction correct at lag 5, differentiated then uniform)", "uniform higher",
				correct, apart.of(3).ahead(), alike.of(3).ahead()))
	}
}

func collateralsInTest(s study) experiments.Draw {
	gains := s.series(testGain, []float64{1, 2, 2.5, 3, 5})
	return func() (experiments.Findings, error) {
		x := experiments.Axis{Label: "Collateral strength in the test (perforant = 1)"}
		var panels []experiments.Panel
		for _, measure := range []string{correct, bits} {
			panels = append(panels, experiments.Panel{X: x, Y: measureAxis(measure), Series: []experiments.Series{gains.curve("Measured", measure, point.ahead)},
				Rules: []experiments.Rule{{Name: "Published best, 2 to 2.5", At: 2.25, Upright: true}}})
		}
		return findings(atLagFive, panels,
			leadsNear("With adaptation the best strength in the test is 2 to 2.5 (by bits at lag 5)", 2.25, gains.best(bits, point.ahead), 0.25))
	}
}

// sparsenesses returns the values that every layer is scanned over, so that no ranking of their optima can follow from the scan.
// They span nearly all that 400 units allow. Any that stands for less than one unit of a smaller layer is left out.
func sparsenesses(units int) []float64 {
	return slices.DeleteFunc([]float64{0.003, 0.01, 0.05, 0.2, 0.5, 0.95}, func(a float64) bool { return a*float64(units) < 1 })
}

func sparseness(s study) experiments.Draw {
	if !s.Quick() { // which would leave one run, and no error
		s.runs = scanRuns
	}
	values := sparsenesses(s.Params().Grid * s.Params().Grid)
	fields := []struct {
		name         string
		field        func(*parameters) *float64
		apart, alike series
	}{
		{name: "EC", field: func(p *parameters) *float64 { return &p.Sparseness.EC }},
		{name: "DG", field: func(p *parameters) *float64 { return &p.Sparseness.DG }},
		{name: "CA", field: func(p *parameters) *float64 { return &p.Sparseness.CA }},
	}
	for i := range fields {
		f := &fields[i]
		f.apart, f.alike = s.both(func(a float64) change { return func(p *parameters) { *f.field(p) = a } }, values)
	}
	inside := func(best []float64) bool { return values[0] < best[0] && best[0] < values[len(values)-1] }
	return func() (experiments.Findings, error) {
		figure := experiments.Figure{Columns: 2, Caption: atLagFive + " The other two sparsenesses keep their defaults."}
		var claims []experiments.Claim
		var optima []judge.Leader
		for _, f := range fields {
			x := experiments.Axis{Label: "Sparseness of " + f.name, Log: true}
			figure.Panels = append(figure.Panels, circuitsPanel(x, correct, f.apart, f.alike), circuitsPanel(x, bits, f.apart, f.alike))
			best := f.apart.best(bits, point.ahead)
			optima = append(optima, best)
			// A best value at an end of the scan does not rule out a peak between two values or beyond them.
			claims = append(claims, judge.Whichever(inside, best).OrOpen().Claim(
				fmt.Sprintf("The sparseness of %s has an optimum (bits at lag 5, at %s)", f.name, experiments.Numbers(values...)),
				"a peak", judge.Values(judge.Means(bits, f.apart.rows(point.ahead)...)...), "the best above both ends by 2 SE"))
		}
		ranked := []judge.Leader{optima[1], optima[2], optima[0]}
		claims = append(claims, judge.Whichever(func(best []float64) bool { return best[0] < best[1] && best[1] < best[2] }, ranked...).Claim(
			"The best sparsenesses rank DG, CA, EC", "rising", judge.Labels(ranked...), "strictly rising, over the same values for each"))
		return experiments.Findings{Figures: []experiments.Figure{figure}, Claims: claims}, nil
	}
}
