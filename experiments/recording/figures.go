package recording

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ammon/ammon/experiments"
)

const (
	shownUnits   = 36
	shownWindows = 100
)

func (a *analysis) figures() []experiments.Figure {
	return []experiments.Figure{a.decodingFigure(), a.pathFigure(), a.mapFigure(), a.occupancyFigure()}
}

func (a *analysis) decodingFigure() experiments.Figure {
	cumulative := func(name string, bins []int, style experiments.Style) experiments.Series {
		errors := make([]float64, len(bins))
		for i := range errors {
			errors[i] = a.errorCM(i, bins)
		}
		slices.Sort(errors)
		curve := experiments.Series{Name: name, Style: style}
		for percent := range 101 {
			curve.X, curve.Y = append(curve.X, errors[percent*(len(errors)-1)/100]), append(curve.Y, float64(percent)/100)
		}
		return curve
	}
	units := experiments.Series{Style: experiments.Points}
	for _, t := range a.tunings {
		units.X, units.Y = append(units.X, t.raw), append(units.Y, t.corrected)
	}
	return experiments.Figure{
		Name: "decoding", Title: "Decoding error and spatial information",
		Caption: fmt.Sprintf("Left: errors in %d held-out windows of %g s, and with the decoded positions shuffled among them. "+
			"Right: each unit's information, before and after subtracting its mean over %d shuffles of the path.", len(a.windows), a.options.Window, a.options.Shuffles),
		Panels: []experiments.Panel{{
			X: experiments.Axis{Label: "Error (cm)"}, Y: experiments.Axis{Label: "Share of windows within it", Max: 1},
			Series: []experiments.Series{cumulative("decoded", a.decoded, experiments.Line), cumulative("shuffled", a.control, experiments.Dashed)},
		}, {
			X: experiments.Axis{Label: "Raw information (bits a spike)"}, Y: experiments.Axis{Label: "Corrected (bits a spike)"},
			Series: []experiments.Series{units}, Rules: []experiments.Rule{{Name: "untuned"}},
		}},
	}
}

func (a *analysis) pathFigure() experiments.Figure {
	windows := a.windows[:min(len(a.windows), shownWindows)]
	from, to := windows[0].start, windows[len(windows)-1].end
	var truth, decoded [2]experiments.Series
	add := func(series *[2]experiments.Series, t, x, y float64) {
		for axis, v := range [2]float64{x, y} {
			series[axis].X, series[axis].Y = append(series[axis].X, t-a.split), append(series[axis].Y, v)
		}
	}
	const samples = 1500
	low, high := a.bins.Arena().Bounds()
	last := a.path.At(from, 0)
	for i := range samples + 1 {
		t := from + (to-from)*float64(i)/samples
		pose := a.path.At(t, 0)
		wrapped := a.bins.Arena().Wraps() && (math.Abs(pose.X-last.X) > (high.X-low.X)/2 || math.Abs(pose.Y-last.Y) > (high.Y-low.Y)/2)
		if last = pose; pose.Lost || wrapped {
			pose.X, pose.Y = math.NaN(), math.NaN()
		}
		add(&truth, t, pose.X, pose.Y)
	}
	for i, w := range windows {
		at := a.bins.Centre(a.decoded[i])
		add(&decoded, (w.start+w.end)/2, at.X, at.Y)
	}
	figure := experiments.Figure{
		Name: "path", Title: "The tracked and the decoded position", Columns: 1,
		Caption: fmt.Sprintf("The first %d test windows. Windows in which the speed falls below %g m/s are not decoded.", len(windows), a.options.MinSpeed),
	}
	for axis, label := range []string{"x (m)", "y (m)"} {
		truth[axis].Name, truth[axis].Style = "tracked", experiments.Line
		decoded[axis].Name, decoded[axis].Style = "decoded", experiments.Points
		figure.Panels = append(figure.Panels, experiments.Panel{
			X: experiments.Axis{Label: "Time since the end of training (s)"}, Y: experiments.Axis{Label: label},
			Series: []experiments.Series{truth[axis], decoded[axis]},
		})
	}
	return figure
}

func (a *analysis) mapFigure() experiments.Figure {
	var order []int
	for i, t := range a.tunings {
		if t.spikes > 0 {
			order = append(order, i)
		}
	}
	perSecond := func(i int) float64 { return a.tunings[i].corrected * float64(a.tunings[i].spikes) }
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(perSecond(j), perSecond(i)) })
	order = order[:min(len(order), shownUnits)]
	columns, _ := a.bins.Shape()
	panel := experiments.Panel{Z: experiments.Axis{Label: "Rate"}}
	for _, i := range order {
		m := a.smoothed.Map(i)
		peak, _ := m.Peak()
		panel.Images = append(panel.Images, experiments.Map{Title: fmt.Sprintf("%s (%.1f Hz)", shortened(a.units[i].name, 12), peak), Columns: columns, Values: m.Rates})
	}
	return experiments.Figure{
		Name: "rate-maps", Title: "Rate maps", Panels: []experiments.Panel{panel},
		Caption: fmt.Sprintf("%d of %d units, those with the most corrected information a second first, each under its name and peak rate. "+
			"The maps are smoothed and cover the whole session. Grey was never visited.", len(order), len(a.units)),
	}
}

// shortened cuts a name to at most length characters.
func shortened(name string, length int) string {
	if runes := []rune(name); len(runes) > length {
		return string(runes[:length-1]) + "…"
	}
	return name
}

func (a *analysis) occupancyFigure() experiments.Figure {
	seconds := a.maps.Map(0).Seconds
	for bin, s := range seconds {
		if s == 0 {
			seconds[bin] = math.NaN()
		}
	}
	columns, rows := a.bins.Shape()
	low, _ := a.bins.Arena().Bounds()
	return experiments.Figure{
		Name: "occupancy", Title: "Time in each bin", Caption: "Only time that was tracked and fast enough counts. Grey was never visited.",
		Panels: []experiments.Panel{{
			X:   experiments.Axis{Label: "x (m)", Min: low.X, Max: low.X + float64(columns)*a.bins.Size().X},
			Y:   experiments.Axis{Label: "y (m)", Min: low.Y, Max: low.Y + float64(rows)*a.bins.Size().Y},
			Map: &experiments.Map{Columns: columns, Values: seconds}, Z: experiments.Axis{Label: "Time (s)"}, Equal: true,
		}},
	}
}
