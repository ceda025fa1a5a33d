// Package film records a run for the player in report.html, in a bounded
// number of bytes however long the run is.
//
// A [Film] has a [Scene] for each phase, and a scene has [Clip]s: the whole
// phase, an excerpt of it, or its trials. A clip is a list of frames. A [Camera]
// fills a scene from a running network. The script that plays a film is in
// internal/report/player, and reads these types as JSON.
package film

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ammon/ammon/internal/report"
	"github.com/ammon/ammon/trajectory"
)

const (
	// Budget is the most bytes that the films of one report take together. With
	// the player's script they stay under 2 MB.
	Budget = 1_920_000
	// Memory is the most bytes that recording and encoding those films needs.
	Memory = 8 * Budget
	// MostLayers is how many layers a scene can show, and MostUnits how many units of each.
	MostLayers, MostUnits = 8, 1024

	mostEstimates = 4
)

// Film is what one player shows.
type Film struct {
	Arena  *Arena // nil if there is none
	Scenes []*Scene
	// Notes say what the film leaves out.
	Notes []string
}

// Arena is the floor plan, in metres.
type Arena struct {
	Low, High trajectory.Point
	Wraps     bool
	Walls     []trajectory.Wall
}

// New returns a film with no scenes. The arena may be nil.
func New(arena *trajectory.Arena) *Film {
	if arena == nil {
		return &Film{}
	}
	const mostWalls = 1000
	low, high := arena.Bounds()
	f := &Film{Arena: &Arena{Low: low, High: high, Wraps: arena.Wraps(), Walls: arena.Walls()}}
	if walls := f.Arena.Walls; len(walls) > mostWalls {
		f.Arena.Walls = walls[:mostWalls]
		f.Notes = append(f.Notes, fmt.Sprintf("Only %d of the %d walls are drawn.", mostWalls, len(walls)))
	}
	return f
}

// Figure ends the recording, and returns the film as a figure of a report, in at most budget bytes.
// Scenes are sized beforehand to fit. If long names or many goals take their room, clips are left out.
func (f *Film) Figure(name, title, caption string, budget int) (report.Figure, error) {
	for _, s := range f.Scenes {
		s.flush()
		for _, lookUp := range s.lookUps {
			lookUp()
		}
		for _, c := range s.Clips {
			c.pack()
		}
	}
	for cut := false; ; cut = true {
		f.Scenes = slices.DeleteFunc(f.Scenes, func(s *Scene) bool {
			s.Clips = slices.DeleteFunc(s.Clips, func(c *Clip) bool { return len(c.Frames) == 0 })
			return len(s.Clips) == 0
		})
		data, err := json.Marshal(f)
		if err != nil || len(data) <= budget || len(f.Scenes) == 0 {
			return report.Figure{Name: name, Title: title, Caption: caption, Film: string(data)}, err
		}
		if !cut {
			f.Notes = append(f.Notes, "Some clips are left out, to keep the page small.")
		}
		fullest := slices.MaxFunc(f.Scenes, func(a, b *Scene) int { return len(a.Clips) - len(b.Clips) })
		fullest.Clips[len(fullest.Clips)/2].Frames = nil
	}
}

// Spread returns at most count of the numbers below n, evenly spaced, with the first and the last.
func Spread(count, n int) []int {
	picked := make([]int, min(count, n))
	for i := range picked {
		picked[i] = i * (n - 1) / max(1, len(picked)-1)
	}
	return picked
}
