package tracking

import (
	"fmt"
	"iter"
	"math"
	"strings"

	"github.com/ammon/ammon/internal/fault"
)

// floor completes the third stage: the rows, and which two of their coordinates lie
// in the plane of the floor.
type floor struct {
	plane string // "xy", "xz" or "yz"
	rows  iter.Seq2[rawRow, error]
	notes []string // sentences for the user
}

// chooseFloor passes the rows on unread if the plane is already known. Otherwise it
// reads and holds them all, and finds the plane from how much each coordinate varies.
func chooseFloor(t *table, c *columns, rows iter.Seq2[rawRow, error], o Options) (floor, error) {
	if c.plane != "" {
		return floor{plane: c.plane, rows: rows}, nil
	}
	var held []rawRow
	for row, err := range rows {
		if err != nil {
			return floor{}, err
		}
		if len(held) == maxSamples {
			return floor{}, t.tooManySamples(row.number)
		}
		held = append(held, row)
	}
	heldRows := func(yield func(rawRow, error) bool) {
		for _, row := range held {
			if !yield(row, nil) {
				return
			}
		}
	}
	if len(held) == 0 { // Any plane will do for the next stage to report an empty file.
		return floor{plane: "xy", rows: heldRows}, nil
	}
	deviations := standardDeviations(held, c.unitsPerMetre, o)
	evidence := fmt.Sprintf("x, y and z have standard deviations of %.3g, %.3g and %.3g m", deviations[0], deviations[1], deviations[2])
	plane := likeliestPlane(deviations, t.defaultPlane)
	if plane == "" {
		return floor{}, fault.Inputf("%s (%s): it has three coordinates, and which is the height is in doubt, as %s; set trajectory.plane to the floor's two: xy, xz or yz", t.path, t.format, evidence)
	}
	note := fmt.Sprintf("took %c and %c as the floor, where %s; trajectory.plane chooses another pair", plane[0], plane[1], evidence)
	return floor{plane, heldRows, []string{note}}, nil
}

// standardDeviations returns that of each coordinate in metres, by Welford's method,
// over the rows in which the animal was surely tracked. It is 0 for a coordinate that
// has no values.
func standardDeviations(rows []rawRow, unitsPerMetre [3]float64, o Options) (deviations [3]float64) {
	for axis := range deviations {
		var n, mean, squares float64
		for _, row := range rows {
			coordinate := row.values[xValue+axis]
			metres := coordinate / unitsPerMetre[axis]
			if math.IsNaN(metres) || row.values[confidenceValue] < o.MinConfidence || isLostValue(coordinate, o.Lost) {
				continue
			}
			n++
			difference := metres - mean
			mean += difference / n
			squares += float64(difference * (metres - mean))
		}
		deviations[axis] = math.Sqrt(squares / max(n, 1))
	}
	return deviations
}

// likeliestPlane finds which two of three coordinates are the floor's, from their
// standard deviations in metres: an animal moves far less in height than along the
// floor. defaultPlane is the format's convention, or empty. The result is empty if
// the plane is in doubt.
func likeliestPlane(deviations [3]float64, defaultPlane string) string {
	// A linear track is about as narrow as the animal is tall, so only a floor that
	// is wide both ways shows which coordinate is the height.
	for height, plane := range []string{"yz", "xz", "xy"} {
		first, second := planeAxes(plane)
		narrow, wide := min(deviations[first], deviations[second]), max(deviations[first], deviations[second])
		if deviations[height] < narrow/3 && narrow >= wide/5 {
			if defaultPlane != "" && defaultPlane != plane {
				return ""
			}
			return plane
		}
	}
	if defaultPlane == "" && deviations[2] <= min(deviations[0], deviations[1])/2 {
		return "xy" // Most programs keep z for the height.
	}
	return defaultPlane
}

// planeAxes returns the indices in axisNames of a plane's two coordinates: 0 and 2
// for "xz".
func planeAxes(plane string) (first, second int) {
	return strings.IndexByte(axisNames, plane[0]), strings.IndexByte(axisNames, plane[1])
}
