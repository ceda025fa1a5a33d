package film

import (
	"encoding/binary"
	"math"
	"sort"

	"github.com/ammon/ammon/trajectory"
)

// Clip is a stretch of a scene.
//
// Frames holds its frames one after another, in little-endian values:
//
//	float64     the step
//	3 float32   the rat's x and y from the arena's low corner, and its heading; NaN if lost, or for the heading if still
//	2 float32   for each of the scene's estimates, x and y; NaN if there is none
//	2 float32   for each layer, the values low and high, followed by
//	4 bits      for each of its units, the lower bits first: a level, which stands for low + (high-low)·level/15
type Clip struct {
	// Name is as in "trial 3". Trial says that the clip is one, and Excerpt that it is a part of something longer.
	Name           string
	Trial, Excerpt bool
	// First is the step from which the player counts a trial's time.
	First int
	// Every is the steps between frames. A frame counts the spikes of the Exposure steps that end with it.
	Every, Exposure int
	Frames          []byte
	// Path holds the rat's x and y at every PathEvery-th step from First, for a finer trail than thinned frames give.
	PathEvery int
	Path      []byte
}

const (
	pointBytes  = 8
	estimatesAt = 8 + pointBytes + 4
	topLevel    = 15
)

func activityBytes(units int) int { return 8 + (units+1)/2 }

func (s *Scene) frameBytes() int {
	size := estimatesAt + pointBytes*len(s.Estimates)
	for _, l := range s.Layers {
		size += activityBytes(len(l.Units))
	}
	return size
}

// AddFrame appends a frame to one of the scene's clips. For each layer, activity
// holds a value for each of its Units: a count of spikes if it is Spiking.
func (s *Scene) AddFrame(c *Clip, step int, pose trajectory.Pose, activity [][]float32) {
	if pose.Lost || pose.Speed == 0 {
		pose.Heading = math.NaN()
	}
	data := binary.LittleEndian.AppendUint64(c.Frames, math.Float64bits(float64(step)))
	data = appendFloat(s.appendPosition(data, pose), float32(pose.Heading))
	for range s.Estimates {
		data = s.appendPoint(data, nowhere())
	}
	for i, l := range s.Layers {
		data = appendActivity(data, activity[i], l.Spiking)
	}
	c.Frames = data
}

func (s *Scene) appendPosition(data []byte, pose trajectory.Pose) []byte {
	if pose.Lost {
		return s.appendPoint(data, nowhere())
	}
	return s.appendPoint(data, pose.Point)
}

func appendActivity(data []byte, values []float32, spiking bool) []byte {
	var low, high float32
	if spiking {
		high = topLevel // so that counts up to there are exact
	}
	for _, x := range values {
		if x > high {
			high = x
		} else if x < low {
			low = x
		}
	}
	data = appendFloat(appendFloat(data, low), high)
	scale := 0.0
	if high > low {
		scale = topLevel / (float64(high) - float64(low))
	}
	level := func(x float32) byte { return byte(int(float64((float64(x)-float64(low))*scale) + 0.5)) }
	for ; len(values) >= 2; values = values[2:] {
		data = append(data, level(values[0])|level(values[1])<<4)
	}
	if len(values) == 1 {
		data = append(data, level(values[0]))
	}
	return data
}

func stepOf(frame []byte) int { return int(math.Float64frombits(binary.LittleEndian.Uint64(frame))) }

// between returns the frames from the first to the last step.
func (c *Clip) between(first, last, size int) []byte {
	count := len(c.Frames) / size
	if count == 0 || stepOf(c.Frames[(count-1)*size:]) < first {
		return nil
	}
	from := func(step int) int {
		return size * sort.Search(count, func(i int) bool { return stepOf(c.Frames[i*size:]) >= step })
	}
	return c.Frames[from(first):from(last+1)]
}

// thin drops every other frame, and keeps the last if the clip has ended.
func (c *Clip) thin(size int, ended bool) {
	count := len(c.Frames) / size
	kept := make([]byte, 0, (count/2+1)*size)
	for i := range count {
		if i%2 == 0 || ended && i == count-1 {
			kept = append(kept, c.Frames[i*size:][:size]...)
		}
	}
	c.Frames, c.Every = kept, 2*c.Every
}
