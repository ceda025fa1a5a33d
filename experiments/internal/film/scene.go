package film

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/trajectory"
)

// Scene is the film of one phase.
type Scene struct {
	Name string
	// Dt is the seconds in a step, and Origin the time of step 0.
	Dt, Origin float64
	Goals      []Goal
	Layers     []*Layer
	// Estimates names the decoded positions that each frame has room for, and Omitted any others.
	Estimates, Omitted []string
	Clips              []*Clip

	corner   trajectory.Point // frames hold positions from here, so that 32 bits are enough
	decoders []*engine.TemplateDecoder
	lookUps  []func() // fill in estimates at the end of the run
}

// Goal is a disc in the arena.
type Goal struct {
	Name   string
	At     trajectory.Point
	Radius float64
}

// Layer is the units of one layer that a scene shows.
type Layer struct {
	Name    string
	Spiking bool
	// Size is how many units the layer has. Units lists those shown, as the rows of a raster from the bottom up.
	Size  int
	Units []int
	// Names, if any, label the Units in place of their numbers.
	Names []string
	// Order says what the Units are sorted by, if not by number.
	Order string
	// Raster makes the player start with a raster, though it could lay the units out by place.
	Raster bool
	// Places holds the x and y of each of the Units, and PlacedBy says where they come from. With
	// none, the player measures where each unit is most active in the scene's frames.
	Places   []byte
	PlacedBy string

	whole bool // the Units are all the layer's, in order
}

// AddScene adds a scene whose steps last dt seconds. Of the Units of each layer it keeps evenly spaced
// ones, as many as leave room in budget bytes for the fewest frames that will do. It returns how many frames fit.
func (f *Film) AddScene(name string, dt float64, layers []*Layer, budget, fewestFrames int) (s *Scene, frames int) {
	const (
		fewestUnits  = 16
		mostFrames   = 6000
		bytesForUnit = 18 // its number and its place, as JSON
		slack        = 0.95
	)
	s = &Scene{Name: name, Dt: dt, Layers: layers}
	if f.Scenes = append(f.Scenes, s); f.Arena != nil {
		s.corner = f.Arena.Low
	}
	units := MostUnits
	shownOf := func(l *Layer) int {
		if len(l.Units) > units {
			return units / 2 // a sample loses little by being smaller, where a whole layer would get holes
		}
		return len(l.Units)
	}
	for ; ; units = units * 7 / 8 {
		room, frame := int(slack*float64(budget)), estimatesAt+mostEstimates*pointBytes
		for _, l := range layers {
			room, frame = room-bytesForUnit*shownOf(l), frame+activityBytes(shownOf(l))
		}
		if frames = room * 3 / 4 / frame; frames >= fewestFrames || units <= fewestUnits { // base64 takes 4 bytes for 3
			break
		}
	}
	for _, l := range layers {
		kept := Spread(shownOf(l), len(l.Units))
		for k, i := range kept {
			kept[k] = l.Units[i]
		}
		l.Units, l.whole = kept, len(kept) == l.Size && slices.IsSorted(kept)
	}
	return s, min(max(frames, 2), mostFrames)
}

// Place lays out the units of a layer. A unit with no place has NaN. The text completes "Units are drawn at".
func (s *Scene) Place(l *Layer, by string, place func(unit int) trajectory.Point) {
	l.Places, l.PlacedBy = nil, by
	for _, unit := range l.Units {
		l.Places = s.appendPoint(l.Places, place(unit))
	}
}

// Peak returns the centre of the bin in which a map is highest, or NaN if it is nowhere above 0.
func Peak(bins decode.Bins, rates []float64) trajectory.Point {
	at, highest := nowhere(), 0.0
	for bin, rate := range rates {
		if rate > highest {
			at, highest = bins.Centre(bin), rate
		}
	}
	return at
}

func nowhere() trajectory.Point { return trajectory.Point{X: math.NaN(), Y: math.NaN()} }

func (s *Scene) appendPoint(data []byte, p trajectory.Point) []byte {
	return appendFloat(appendFloat(data, float32(p.X-s.corner.X)), float32(p.Y-s.corner.Y))
}

func appendFloat(data []byte, x float32) []byte {
	const nan = 0x7FC00000 // CPUs differ in the NaN that arithmetic gives
	if x != x {
		return binary.LittleEndian.AppendUint32(data, nan)
	}
	return binary.LittleEndian.AppendUint32(data, math.Float32bits(x))
}
