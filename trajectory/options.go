package trajectory

import (
	"math"
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
)

// Options says which tracking file to read and how. It is the table
// "trajectory" of a parameter file. Start from DefaultOptions.
type Options struct {
	File           string    `toml:"file" file:"true" doc:"A tracking file: a table of t, x and y, NumPy, or an export of DeepLabCut, SLEAP, Bonsai, ezTrack, EthoVision, Motive or pynapple"`
	Units          string    `toml:"units" choices:"auto,m,cm,mm,px" doc:"The unit of the coordinates. With auto it is the header's, else pixels if the format's are or pixels_per_metre is set, else metres"`
	PixelsPerMetre float64   `toml:"pixels_per_metre" range:"[0,1e12]" doc:"The scale of coordinates in pixels; 0 if not known"`
	TimeUnits      string    `toml:"time_units" choices:"auto,s,ms,us,ns,frames" doc:"The unit of the times. With auto it is the header's, else seconds"`
	FPS            float64   `toml:"fps" unit:"Hz" range:"[0,1e6]" doc:"The frame rate of a file that counts frames; 0 if not known"`
	Point          string    `toml:"point" doc:"The body part to follow, if there are several"`
	Individual     string    `toml:"individual" doc:"The animal to follow, if there are several"`
	Columns        []string  `toml:"columns" doc:"The columns of time, x and y (or just x and y), by name or numbered from 1, if they are not recognised. An empty name for y makes a linear track"`
	Plane          string    `toml:"plane" choices:"auto,xy,xz,yz" doc:"The two coordinates of the floor, in a file with three. With auto the height is the one that clearly varies least"`
	Lost           []float64 `toml:"lost" doc:"The values, in the file's own units, that the tracker writes as a position where it loses the animal, such as -1 or 1023"`
	MinConfidence  float64   `toml:"min_confidence" range:"[0,1]" doc:"A position counts as lost if it is lower in a column named likelihood, confidence or probability, or in a body part's score." source:"ours: assumed"`
	MaxGap         float64   `toml:"max_gap" unit:"s" range:"[0,1e9]" doc:"The longest time between two samples that is bridged. Longer gaps are left out of learning and scoring" source:"ours: assumed"`
}

// auto leaves a unit or the plane to the file.
const auto = "auto"

// DefaultOptions returns options that lack only the file.
func DefaultOptions() Options {
	return Options{Units: auto, TimeUnits: auto, Plane: auto, MinConfidence: 0.6, MaxGap: 0.5}
}

// checked returns the options with "" for auto, or an error.
func (o Options) checked() (Options, error) {
	if o.File == "" {
		return o, fault.Keyf("trajectory.file", "name a tracking file, here or with --trajectory")
	}
	for _, choice := range []struct {
		key, choices string
		value        *string
	}{{"units", "m, cm, mm, px", &o.Units}, {"time_units", "s, ms, us, ns, frames", &o.TimeUnits}, {"plane", "xy, xz, yz", &o.Plane}} {
		if *choice.value == auto {
			*choice.value = ""
		}
		if *choice.value != "" && !slices.Contains(strings.Split(choice.choices, ", "), *choice.value) {
			return o, fault.Keyf("trajectory."+choice.key, "must be one of auto, %s, not %q", choice.choices, *choice.value)
		}
	}
	for _, number := range []struct {
		key   string
		value float64
	}{{"pixels_per_metre", o.PixelsPerMetre}, {"fps", o.FPS}, {"min_confidence", o.MinConfidence}, {"max_gap", o.MaxGap}} {
		if !(number.value >= 0) || math.IsInf(number.value, 0) {
			return o, fault.Keyf("trajectory."+number.key, "must be finite and not negative, not %g", number.value)
		}
	}
	if n := len(o.Columns); n == 1 || n > 3 {
		return o, fault.Keyf("trajectory.columns", `list the time, x and y, as in ["t","x","y"], or just x and y; for a linear track leave y empty, as in ["t","x",""]`)
	}
	return o, nil
}

// ArenaOptions sets the box around a recorded path. It is the table "arena" of
// a parameter file. Left empty, the box is the path's own bounding box.
type ArenaOptions struct {
	Size   []float64 `toml:"size" unit:"m" doc:"The [width, height] of the box around a recorded path, or the side of a square. If empty, the box is the path's bounding box"`
	Origin []float64 `toml:"origin" unit:"m" doc:"The [x, y] of that box's lowest corner. If empty, it is [0, 0]"`
}
