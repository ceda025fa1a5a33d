package treves2004

import (
	"fmt"
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/internal/judge"
)

// Figures 4, 13 and 14: what training does.

func placeFields(s study) experiments.Draw {
	details := s.Details(s.Params())
	return func() (experiments.Findings, error) {
		figures := slices.DeleteFunc(slices.Clone(*details), func(f experiments.Figure) bool { return f.Name == "path" })
		for i := range figures {
			figures[i].Name = "fig4-" + figures[i].Name
		}
		return experiments.Findings{Figures: figures}, nil
	}
}

// learning returns a layer's rows at lag 5, one a session.
func (p point) learning(layer string) *experiments.Summary {
	return p.Where("layer", layer).Where("lag", lastLag)
}

func (p point) after(session int) *experiments.Summary {
	return p.learning("CA1").Where("session", session)
}

func mossyFibres(s study) experiments.Draw {
	apart, alike := s.series(mossy, []float64{0, 0.5, 1, 2, 4}), s.series(mossy, []float64{0, 2}, inCircuit(uniform))
	return func() (experiments.Findings, error) {
		none, one, two := apart.of(0), apart.of(1), apart.of(2)
		last := two.sessions
		bySession := experiments.Panel{X: sessionAxis(last), Y: measureAxis(correct)}
		for i, strength := range []float64{0, 2, 1} {
			name := fmt.Sprint("Strength ", strength)
			curve := apart.of(strength).learning("CA1").Curve(name, "session", correct)
			curve.Colour = i + 1
			bySession.Series = append(bySession.Series, curve)
			if slices.Contains(alike.values, strength) {
				curve = alike.of(strength).learning("CA1").Curve(name+", uniform", "session", correct)
				curve.Colour, curve.Style = i+1, experiments.Dashed
				bySession.Series = append(bySession.Series, curve)
			}
		}
		byStrength := experiments.Panel{X: experiments.Axis{Label: "Mossy strength (perforant = 1)"}, Y: measureAxis(correct)}
		for session := 1; session <= last; session++ {
			byStrength.Series = append(byStrength.Series,
				apart.curve(fmt.Sprint("Session ", session), correct, func(p point) *experiments.Summary { return p.after(session) }))
		}
		first := func(p point) *experiments.Summary { return p.after(1) }
		named := series{[]float64{0, 1, 2}, []point{none, one, two}}
		// The paper's Figure 13 shows "localization", which in its other figures is the fraction correct.
		reverting := judge.Means(correct, none.after(0), none.after(1), none.after(last))
		return findings(atLagFive, []experiments.Panel{bySession, byStrength},
			judge.All(judge.Above(reverting[1], reverting[0]), judge.Above(reverting[1], reverting[2])).Claim(
				"Without mossy fibres learning rises, then reverts (fraction correct at lag 5, untrained and after the first and last sessions)",
				"up, then down", judge.Values(reverting...), "each change above 2 SE"),
			judge.Near("With mossy strength 1, learning is done after one session (fraction correct gained later)", 0,
				judge.Mean(one.after(last), correct).Minus(judge.Mean(one.after(1), correct)), correctTolerance),
			ascending("Mossy strength 2 ends higher than 1 (fraction correct at lag 5, strength 1 then 2)", "2 higher", correct, one.after(last), two.after(last)),
			judge.Noted(leadsNear("After one session the best mossy strength is 1", 1, named.best(correct, first), 0),
				"Of 0, 1 and 2, which the paper's text names. The other strengths drawn are ours, and cannot make it fail."))
	}
}

func metricContent(s study) experiments.Draw {
	with, without := s.point(), s.point(mossy(0))
	side := s.Params().Decode.Bins
	return func() (experiments.Findings, error) {
		const content, tolerance = "metric_content", 0.1
		var panels []experiments.Panel
		var claims []experiments.Claim
		for _, layer := range []string{"CA3", "CA1"} {
			panel := experiments.Panel{Title: layer, X: measureAxis(correct), Y: measureAxis(bits), Series: []experiments.Series{
				with.learning(layer).Curve("With mossy fibres", correct, bits), without.learning(layer).Curve("Without", correct, bits),
				halfContent(float64(side*side), 0.15),
			}}
			panels = append(panels, panel)
			after := func(p point, session int) judge.Estimate {
				return judge.Mean(p.learning(layer).Where("session", session), content)
			}
			end := after(without, without.sessions)
			claims = append(claims,
				judge.Near(layer+": metric content before training", 0.3, after(with, 0), tolerance),
				judge.Near(layer+": metric content after training with mossy fibres", 0.7, after(with, with.sessions), tolerance),
				judge.Above(judge.Exact(0.5), end).Claim(layer+": metric content after training without them", "under 0.5", judge.Values(end), "under 0.5"))
		}
		return findings("Lag 5. Each curve starts at the untrained network, at the lower left, and has a point for each session.",
			panels, marked(judge.Noted, "The paper gives no formula for metric content; ours is assumed.", claims...)...)
	}
}

// halfContent returns the information at a metric content of 0.5, from chance up to a fraction correct.
func halfContent(bins, top float64) experiments.Series {
	curve := experiments.Series{Name: "Metric content 0.5", Style: experiments.Dashed}
	for f := 1 / bins; f < top; f *= 1.1 {
		least, most := decode.InformationBounds(f, int(bins))
		curve.X, curve.Y = append(curve.X, f), append(curve.Y, (least+most)/2)
	}
	return curve
}

func inputs(s study) experiments.Draw {
	wide, narrow := s.point(), s.point(func(p *parameters) { p.Sparseness.EC = 0.2 })
	plain := s.point(adaptation(0), testGain(1))
	taught := s.point(adaptation(0), testGain(1), func(p *parameters) { p.Mossy.Test = p.Mossy.Train })
	return func() (experiments.Findings, error) {
		cases := []struct {
			name, text, note      string
			mark                  func(experiments.Claim, string) experiments.Claim
			row                   *experiments.Summary
			fraction, information float64
		}{
			{"EC 0.5", "Decoding EC at sparseness 0.5", noiseFitted, judge.Fitted, wide.trained("EC").Where("lag", 0), 0.196, 4.77},
			{"EC 0.2", "Decoding EC at sparseness 0.2", "", judge.Noted, narrow.trained("EC").Where("lag", 0), 0.176, 4.49},
			{"CA1", "CA1 with no adaptation and collaterals at 1", rateFitted, judge.Fitted, plain.at(0), 0.222, 5.05},
			{"CA1, mossy on", "The same with the mossy fibres left on", "The paper does not give the other settings; these are our reading.", judge.Noted, taught.at(0), 0.363, 6.01},
		}
		x := experiments.Axis{Label: "Layer decoded"}
		var rows []*experiments.Summary
		var claims []experiments.Claim
		var places, fractions, informations []float64
		for i, c := range cases {
			x.Names, rows = append(x.Names, c.name), append(rows, c.row)
			claims = append(claims, marked(c.mark, c.note, accuracy(c.text, c.row, c.fraction, c.information)...)...)
			places, fractions, informations = append(places, float64(i)), append(fractions, c.fraction), append(informations, c.information)
		}
		panel := func(measure string, printed []float64) experiments.Panel {
			measured := experiments.Across("Measured", places, rows, measure)
			measured.Style = experiments.Bars
			return experiments.Panel{X: x, Y: measureAxis(measure), Series: []experiments.Series{measured, {Name: "Published", X: places, Y: printed, Style: experiments.Published}}}
		}
		return findings("Values from the paper's text, at lag 0. The numbers after EC are its sparseness.",
			[]experiments.Panel{panel(correct, fractions), panel(bits, informations)}, claims...)
	}
}
