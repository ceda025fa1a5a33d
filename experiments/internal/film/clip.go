package film

import (
	"bytes"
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
	// Unpacked, if not 0, is the length of Frames once each zero byte and the count after it are replaced by that many zeros.
	Unpacked int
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

// limits returns the range of some values and 0.
func limits(values []float32) (low, high float32) {
	var highBits uint32
	for i := range values {
		// One comparison passes over most values: only a new high or a negative number has larger bits.
		if math.Float32bits(values[i]) <= highBits {
			continue
		}
		if x := values[i]; x > 0 {
			highBits = math.Float32bits(x)
		} else if x < low {
			low = x
		}
	}
	return low, math.Float32frombits(highBits)
}

func appendActivity(data []byte, values []float32, spiking bool) []byte {
	low, high := limits(values)
	if spiking {
		high = max(high, topLevel) // so that counts up to there are exact
	}
	data = append(appendFloat(appendFloat(data, low), high), make([]byte, (len(values)+1)/2)...)
	if scale := topLevel / (high - low); scale > 0 && scale <= math.MaxFloat32 {
		setLevels(data[len(data)-(len(values)+1)/2:], values, low, scale)
	}
	return data
}

func setLevels(dst []byte, values []float32, low, scale float32) {
	// Adding 2²³ rounds to a whole number, and leaves that in the lowest bits.
	level := func(x float32) byte { return byte(math.Float32bits(float32((x-low)*scale) + 1<<23)) }
	for i := 1; i < len(values); i += 2 {
		dst[i>>1] = level(values[i-1]) | level(values[i])<<4
	}
	if len(values)%2 == 1 {
		dst[len(dst)-1] = level(values[len(values)-1])
	}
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
	count, kept := len(c.Frames)/size, c.Frames[:0]
	for i := range count {
		if i%2 == 0 || ended && i == count-1 {
			kept = append(kept, c.Frames[i*size:][:size]...)
		}
	}
	c.Frames, c.Every = kept, 2*c.Every
}

// pack shortens the runs of zeros in the frames, if that makes them smaller. Silent units leave long runs.
func (c *Clip) pack() {
	packed := make([]byte, 0, len(c.Frames)/4)
	for rest := c.Frames; len(rest) > 0; {
		zero := bytes.IndexByte(rest, 0)
		if zero < 0 {
			packed = append(packed, rest...)
			break
		}
		end := zero + 1
		for end < min(len(rest), zero+math.MaxUint8) && rest[end] == 0 {
			end++
		}
		packed, rest = append(append(packed, rest[:zero+1]...), byte(end-zero)), rest[end:]
	}
	if len(packed) < len(c.Frames) {
		c.Frames, c.Unpacked = packed, len(c.Frames)
	}
}
