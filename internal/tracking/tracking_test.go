package tracking

import (
	"slices"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
)

// The formats, messages and notes are tested, and fuzzed, through
// trajectory.ReadTrack. The tests here look at what each stage hands to the next.

const twoBodyParts = "scorer,s,s,s,s,s,s\nbodyparts,nose,nose,nose,tail,tail,tail\ncoords,x,y,likelihood,x,y,likelihood\n" +
	"0,1,1,1,10,20,0.9\n1,1,1,1,0,0,0.1\n2,1,1,1,30,40,0.9\n20,1,1,1,50,60,0.9\n"

func tableOf(t *testing.T, content string) *table {
	t.Helper()
	source, err := openSource(testenv.File(t, content))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { source.file.Close() })
	table, err := readTable(source, nil)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestTheTableListsEveryKeypoint(t *testing.T) {
	table := tableOf(t, twoBodyParts)
	want := []keypoint{
		{name: "nose", qualified: true, x: 1, y: 2, z: absent, confidence: 3},
		{name: "tail", qualified: true, x: 4, y: 5, z: absent, confidence: 6},
	}
	if table.format != "DeepLabCut" || !table.inPixels || !slices.Equal(table.keypoints, want) {
		t.Errorf("got %+v", table)
	}
}

func TestTheColumnsAreChosenOrAskedFor(t *testing.T) {
	table := tableOf(t, twoBodyParts)
	if c := chooseColumns(table, Options{}); len(c.questions) != 3 {
		t.Errorf("got %q, want questions about the body part, the frame rate and the scale", c.questions)
	}
	c := chooseColumns(table, Options{Point: "tail", FPS: 10, PixelsPerMetre: 100})
	if len(c.questions) != 0 || c.indices() != [valuesPerRow]int{0, 4, 5, absent, 6} || c.ticksPerSecond != 10 || c.unitsPerMetre[0] != 100 || c.plane != "xy" {
		t.Errorf("got %+v", c)
	}
}

func TestTheSamplesAreInSecondsAndMetres(t *testing.T) {
	s, err := Read(Options{File: testenv.File(t, twoBodyParts), Point: "tail", FPS: 10, PixelsPerMetre: 100, MinConfidence: 0.6, MaxGap: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(s.Times, []float64{0, 0.2, 2}) || !slices.Equal(s.Positions, []Point{{0.1, 0.2}, {0.3, 0.4}, {0.5, 0.6}}) ||
		!slices.Equal(s.Gaps, []int{1}) || s.Dropped != (Dropped{LowConfidence: 1}) {
		t.Errorf("got %+v", s)
	}
}
