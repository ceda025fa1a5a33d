package treves2004

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/internal/judge"
)

const (
	paperRuns = 10
	// scanRuns is for the scans of sparseness, whose many points differ widely.
	scanRuns = 5
)

// A change is one departure from the paper's defaults.
type change func(*parameters)

func inCircuit(circuit string) change { return func(p *parameters) { p.Circuit = circuit } }
func adaptation(d float64) change     { return func(p *parameters) { p.Adaptation = d } }
func trace(rate float64) change       { return func(p *parameters) { p.Learning.Trace = rate } }
func trainGain(gain float64) change   { return func(p *parameters) { p.Collaterals.Train = gain } }
func testGain(gain float64) change    { return func(p *parameters) { p.Collaterals.Test = gain } }
func mossy(gain float64) change       { return func(p *parameters) { p.Mossy.Train = gain } }

type study struct {
	*experiments.Study[parameters]
	runs int // of each point
}

// point is the results at one choice of parameters, once they are computed.
type point struct {
	*experiments.Summary
	sessions int
}

func (s study) point(changes ...change) point {
	p, base := s.Params(), s.Params()
	for _, change := range changes {
		change(&p)
	}
	// Only the points of the learning curves need the earlier tests. Deciding by
	// value, rather than by figure, lets every figure share them.
	base.Circuit, base.Mossy.Train = p.Circuit, p.Mossy.Train
	if p.Decode.Sessions = base.Decode.Sessions; !reflect.DeepEqual(p, base) {
		p.Decode.Sessions = "last"
	}
	// Where no test reads DG, the points with and without cue.dg are the same, and are computed once.
	p.Cue.DG = p.Cue.DG && p.Mossy.Test > 0
	// Nor does a mean rate that equals the sparseness need runs of its own.
	if p.MeanRate != nil && *p.MeanRate == p.Sparseness.CA {
		p.MeanRate = nil
	}
	return point{s.Point(p, s.runs), p.Sessions}
}

// trained returns a layer's rows after the last session.
func (p point) trained(layer string) *experiments.Summary {
	return p.Where("session", p.sessions).Where("layer", layer)
}

func (p point) at(lag int) *experiments.Summary          { return p.trained("CA1").Where("lag", lag) }
func (p point) peak(measure string) *experiments.Summary { return p.trained("CA1").Peak(measure) }
func (p point) ahead() *experiments.Summary              { return p.at(lastLag) }

// peakLag returns the lag at which CA1's fraction correct is highest. The paper places its peaks by that measure.
func (p point) peakLag() judge.Leader {
	var lags []float64
	var heights []judge.Estimate
	for lag := firstLag; lag <= lastLag; lag++ {
		lags, heights = append(lags, float64(lag)), append(heights, judge.Mean(p.at(lag), correct))
	}
	return judge.Largest(lags, heights)
}

// series is points along one parameter.
type series struct {
	values []float64
	points []point
}

func (s study) series(vary func(float64) change, values []float64, fixed ...change) series {
	line := series{values: values}
	for _, v := range values {
		line.points = append(line.points, s.point(append(slices.Clone(fixed), vary(v))...))
	}
	return line
}

// both returns a series in the differentiated circuit and in the uniform one.
func (s study) both(vary func(float64) change, values []float64, fixed ...change) (series, series) {
	return s.series(vary, values, fixed...), s.series(vary, values, append(fixed, inCircuit(uniform))...)
}

func (s series) of(value float64) point { return s.points[slices.Index(s.values, value)] }

func (s series) rows(pick func(point) *experiments.Summary) (rows []*experiments.Summary) {
	for _, p := range s.points {
		rows = append(rows, pick(p))
	}
	return rows
}

// curve returns a measure against the parameter, in the row that pick chooses.
func (s series) curve(name, measure string, pick func(point) *experiments.Summary) experiments.Series {
	return experiments.Across(name, s.values, s.rows(pick), measure)
}

// best returns the value of the parameter at which a measure is largest.
func (s series) best(measure string, pick func(point) *experiments.Summary) judge.Leader {
	return judge.Largest(s.values, judge.Means(measure, s.rows(pick)...))
}

func (s series) peakLags() (lags []judge.Leader) {
	for _, p := range s.points {
		lags = append(lags, p.peakLag())
	}
	return lags
}

// lagPanel returns a curve against lag for each point. format names a curve by its value.
func (s series) lagPanel(title, format, measure string) experiments.Panel {
	panel := experiments.Panel{Title: title, X: lagAxis(), Y: measureAxis(measure)}
	for i, p := range s.points {
		panel.Series = append(panel.Series, p.trained("CA1").Curve(fmt.Sprintf(format, s.values[i]), "lag", measure))
	}
	return panel
}

// circuitsPanel returns a measure at lag 5 against a parameter, for both circuits.
func circuitsPanel(x experiments.Axis, measure string, differentiated, uniform series) experiments.Panel {
	return experiments.Panel{X: x, Y: measureAxis(measure), Series: []experiments.Series{
		differentiated.curve("Differentiated", measure, point.ahead), uniform.curve("Uniform", measure, point.ahead)}}
}

func published(name string, x, y float64) experiments.Series {
	return experiments.Series{Name: name, X: []float64{x}, Y: []float64{y}, Style: experiments.Published}
}

func findings(caption string, panels []experiments.Panel, claims ...experiments.Claim) (experiments.Findings, error) {
	return experiments.Findings{Figures: []experiments.Figure{{Caption: caption, Panels: panels}}, Claims: claims}, nil
}
