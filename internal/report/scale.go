package report

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// scale is an axis with the range that its data need.
type scale struct {
	Axis
	low, high float64
	size      vg.Length // of the ticks' labels
	whole     bool      // all data are whole numbers, so ticks are too
}

func newScale(a Axis) *scale {
	s := &scale{Axis: a, low: math.Inf(1), high: math.Inf(-1), size: textSize, whole: true}
	if a.Names != nil {
		s.cover(-0.5, float64(len(a.Names))-0.5)
	} else if a.Min != a.Max {
		s.cover(a.Min, a.Max)
	}
	return s
}

// shows reports whether x has a place on the axis.
func (s *scale) shows(x float64) bool { return finite(x) && (!s.Log || x > 0) }

func (s *scale) cover(values ...float64) {
	for _, x := range values {
		if s.shows(x) {
			s.low, s.high, s.whole = min(s.low, x), max(s.high, x), s.whole && x == math.Round(x)
		}
	}
}

// settle gives the range a width if it has none, and a share of that as room at each end.
func (s *scale) settle(room float64) {
	if s.low > s.high {
		s.low, s.high = 1, 1
	}
	if s.Log {
		pad := math.Pow(s.high/s.low, room)
		if s.high < s.low*1.000001 {
			pad = 2
		}
		s.low, s.high = s.low/pad, s.high*pad
		return
	}
	pad := (s.high - s.low) * room
	if s.high-s.low <= math.Abs(s.high)*1e-9+1e-100 {
		if pad = math.Abs(s.high) / 10; s.whole || pad < 1e-100 {
			pad = max(pad, 1)
		}
	}
	s.low, s.high = s.low-pad, s.high+pad
}

// ticks returns ticks whose labels fit along a length, lying side by side or stacked.
func (s *scale) ticks(length vg.Length, stacked bool) []plot.Tick {
	for most := 7; ; most-- {
		var ticks []plot.Tick
		switch {
		case s.Names != nil:
			return s.namedTicks(length, stacked)
		case s.Log && s.high/s.low >= 8:
			ticks = s.logTicks(most)
		default:
			ticks = s.evenTicks(most)
		}
		var need vg.Length
		for _, t := range ticks {
			if !t.IsMinor() {
				need += textWidth(t.Label, textSize) + 10
			}
		}
		if stacked || need <= length || most == 2 {
			return ticks
		}
	}
}

// namedTicks labels every name if they fit, or else every second, third and so on.
func (s *scale) namedTicks(length vg.Length, stacked bool) []plot.Tick {
	var ticks []plot.Tick
	need := vg.Length(lineHeight)
	room := max(length/vg.Length(len(s.Names))-6, 36)
	if stacked {
		room = 90
	}
	words := strings.Join(strings.Fields(strings.Join(s.Names, " ")), "\n")
	for s.size > 7.5 && textWidth(words, s.size) > room {
		s.size -= 0.5
	}
	for i, name := range s.Names {
		label := strings.Join(wrap(name, s.size, room), "\n")
		if !stacked {
			need = max(need, textWidth(label, s.size)+5)
		}
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label})
	}
	stride := int(math.Ceil(float64(need/length) * float64(len(ticks))))
	var kept []plot.Tick
	for i := 0; i < len(ticks); i += max(1, stride) {
		kept = append(kept, ticks[i])
	}
	return kept
}

// evenTicks returns up to most steps of 1, 2 or 5 times a power of ten.
func (s *scale) evenTicks(most int) []plot.Tick {
	least := (s.high - s.low) / float64(most)
	if s.whole && s.high-s.low > 1.5 {
		least = max(least, 1)
	}
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if factor*power >= least {
			step = factor * power
		}
	}
	var ticks []plot.Tick
	for i := math.Ceil(s.low/step - 1e-9); i <= s.high/step+1e-9; i++ {
		ticks = append(ticks, tick(min(max(i*step, s.low), s.high), i*step))
	}
	return ticks
}

func (s *scale) logTicks(most int) []plot.Tick {
	decades := math.Log10(s.high / s.low)
	stride := int(math.Ceil(decades / float64(most)))
	var ticks []plot.Tick
	for e := int(math.Floor(math.Log10(s.low))); math.Pow10(e) <= s.high; e++ {
		for digit := 1; digit <= 9 && (digit == 1 || stride == 1); digit++ {
			x := float64(digit) * math.Pow10(e)
			switch {
			case x < s.low || x > s.high:
			case digit == 1 && e%stride == 0 || (digit == 2 || digit == 5) && 3*decades <= float64(most):
				ticks = append(ticks, tick(x, x))
			default:
				ticks = append(ticks, plot.Tick{Value: x})
			}
		}
	}
	return ticks
}

func tick(at, x float64) plot.Tick {
	label := strconv.FormatFloat(x+0, 'g', 11, 64)
	if math.Abs(x) >= 1e7 {
		rounded, _ := strconv.ParseFloat(label, 64)
		label = strconv.FormatFloat(rounded, 'e', -1, 64)
	}
	return plot.Tick{Value: at, Label: strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(label)}
}

// apply sets up one of a plot's axes, which is of about this length.
func (s *scale) apply(a *plot.Axis, length vg.Length, stacked bool) {
	a.Min, a.Max, a.Padding = s.low, s.high, 0
	if s.Log {
		a.Scale = plot.LogScale{}
	}
	a.Label.Text, a.Label.Padding = strings.Join(wrap(s.Label, textSize+0.5, length), "\n"), 4
	a.Tick.Marker = plot.ConstantTicks(s.ticks(length, stacked))
	a.Label.TextStyle.Font, a.Tick.Label.Font = lettering(textSize+0.5, 0, 0).Font, lettering(s.size, 0, 0).Font
	a.Color, a.Tick.Color, a.Tick.Length = grey(), grey(), 4
}
