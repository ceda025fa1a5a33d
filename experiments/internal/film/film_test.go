package film_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/circuit"
	"github.com/ammon/ammon/experiments/internal/film"
	"github.com/ammon/ammon/experiments/treves2004"
	"github.com/ammon/ammon/internal/report"
	"github.com/ammon/ammon/internal/testenv"
	"github.com/ammon/ammon/kernels"
	"github.com/ammon/ammon/trajectory"
)

const maze = `
dt = 0.05
arena = { shape = "box", size = 1, goals = [{ name = "food", at = [0.5, 0.5], radius = 0.2 }] }
layers = [
  { name = "place", units = 64, place = {} },
  { name = "spikes", units = 64, poisson = { from = "place", rate = 10 } },
]
phases = [
  { name = "search", trials = 3, timeout = 20, goals = ["food"], starts = [[0.1, 0.1]] },
  { name = "roam", duration = 20 },
]
readouts = [
  { name = "film", player = {} },
  { name = "templates", layers = ["place"], phases = ["roam"], templates.bins = 8 },
  { name = "bayes", layers = ["spikes"], phases = ["roam"], bayes.bins = 4 },
  { name = "replay", layers = ["spikes"], replay = { learn = "search", bins = 4, window = 0.1, duration = 0.3, shuffles = 1 } },
  { name = "tape", layers = ["place"], phases = ["roam"], count = 1, recording = {} },
]`

const noArena = `
dt = 0.001
layers = [{ name = "cells", units = 40, equations = { model = "c = N - i : constant", threshold = "rand() < 0.02" } }]
phases = [{ name = "long", duration = 100 }]
readouts = [{ name = "film", player.order = "c" }]`

func circuitOf(t *testing.T, text string, settings ...string) *experiments.Config {
	t.Helper()
	c, err := experiments.Load(testenv.File(t, "experiment = 'circuit'\n"+text), circuit.Experiment())
	if err == nil {
		err = c.Apply(settings...)
	}
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// filmsOf returns the films of a run, which it resumes as often as that crashes.
func filmsOf(t *testing.T, c *experiments.Config, job experiments.Job) (films []string) {
	t.Helper()
	plan, err := c.Prepare()
	if err != nil {
		t.Fatal(err)
	}
	job.Details, job.Dir = true, t.TempDir()
	result, err := plan.Run(t.Context(), job)
	for errors.Is(err, errCrash) {
		result, err = plan.Run(t.Context(), job)
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, figure := range result.Figures {
		if figure.Film != "" {
			films = append(films, figure.Film)
		}
	}
	return films
}

func parsed(t *testing.T, text string) (f film.Film) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &f); err != nil {
		t.Fatal(err)
	}
	return f
}

func unpacked(c *film.Clip) (frames []byte) {
	for i := 0; i < len(c.Frames); i++ {
		if frames = append(frames, c.Frames[i]); c.Unpacked > 0 && c.Frames[i] == 0 {
			i++
			frames = append(frames, make([]byte, c.Frames[i]-1)...)
		}
	}
	return frames
}

// crashes is a checkpoint store whose run dies as it saves, at every period-th chance.
type crashes struct {
	saved         []byte
	period, asked int
}

var errCrash = errors.New("crash")

func (c *crashes) Due() bool { c.asked++; return c.asked%c.period == 0 }

func (c *crashes) Save(write func(io.Writer) error) error {
	var state bytes.Buffer
	if err := write(&state); err != nil {
		return err
	}
	c.saved = state.Bytes()
	return errCrash
}

func (c *crashes) Load(read func(io.Reader) error) error {
	if c.saved == nil {
		return nil
	}
	return read(bytes.NewReader(c.saved))
}

const smallRat = "grid=12 steps=400 sessions=1 decode.bins=6 collaterals.fan_in=40 perforant.fan_in=20"

func TestAFilmIsTheSameHoweverItIsRun(t *testing.T) {
	for name, test := range map[string]struct {
		config *experiments.Config
		period int
	}{
		"maze":           {circuitOf(t, maze), 7},
		"thinned trials": {circuitOf(t, maze, "dt=0.002", "phases.search.trials=6", "phases.roam.duration=40"), 501},
		"no arena":       {circuitOf(t, noArena), 501},
		"treves2004":     {configured(t, treves2004.Experiment(), strings.Fields(smallRat)...), 7},
	} {
		want, store := filmsOf(t, test.config, experiments.Job{Kernels: kernels.Generic}), &crashes{period: test.period}
		if got := filmsOf(t, test.config, experiments.Job{Threads: 3, Checkpoints: store}); len(want) != 1 || got[0] != want[0] || store.saved == nil {
			t.Errorf("%s gives another film when it is resumed", name)
		}
	}
}

func TestACheckpointWithoutAFilmResumes(t *testing.T) {
	c := configured(t, treves2004.Experiment(), strings.Fields(smallRat)...)
	plan, err := c.Prepare()
	if err != nil {
		t.Fatal(err)
	}
	store := &crashes{period: 60} // after the first test
	if _, err := plan.Run(t.Context(), experiments.Job{Details: true, Checkpoints: store}); !errors.Is(err, errCrash) {
		t.Fatal(err)
	}
	got, want := parsed(t, filmsOf(t, c, experiments.Job{Checkpoints: store})[0]), parsed(t, filmsOf(t, c, experiments.Job{})[0])
	if len(got.Scenes) != 1 || !bytes.Equal(got.Scenes[0].Clips[0].Frames, want.Scenes[1].Clips[0].Frames) {
		t.Error("the film does not hold the last test alone")
	}
}

func TestATrialEndsAtItsGoalHoweverItIsThinned(t *testing.T) {
	c := circuitOf(t, maze, "dt=0.002", "phases.search.trials=12", "phases.search.timeout=600", "readouts.film.phases=['search']")
	scene := parsed(t, filmsOf(t, c, experiments.Job{})[0]).Scenes[0]
	const frameBytes = 20 + 2*(8+32)
	thinned := 0
	for _, clip := range scene.Clips[:12] {
		frames := unpacked(clip)
		last := frames[len(frames)-frameBytes:]
		at := func(i int) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(last[i:]))) }
		if distance := math.Hypot(at(8)-0.5, at(12)-0.5); math.Abs(distance-0.2) > 0.005 {
			t.Errorf("%s ends %g m from the centre of a goal of radius 0.2", clip.Name, distance)
		}
		if clip.Every > clip.Exposure {
			thinned++
		}
	}
	if thinned == 0 {
		t.Error("no trial was thinned")
	}
}

func TestAFrameKeepsSmallCountsExactly(t *testing.T) {
	layers := []*film.Layer{{Spiking: true, Units: []int{0, 1, 2}}, {Units: []int{0, 1, 2}}}
	scene, _ := film.New(nil).AddScene("", 1, layers, film.Budget, 1)
	var clip film.Clip
	scene.AddFrame(&clip, 0, trajectory.Pose{}, [][]float32{{1, 0, 7}, {-1, 2, 0}})
	// Each layer has low and high as float32, and then two units to a byte.
	if got, want := fmt.Sprintf("%x", clip.Frames[20:]), "00000000"+"00007041"+"0107"+"000080bf"+"00000040"+"f005"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFilmsAddAtMostTwoMegabytes(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, test := range []struct{ players, layers, phases int }{{1, 1, 1}, {1, 10, 14}, {4, 10, 14}} {
		text := "dt = 0.01\narena = { shape = 'circle', size = 1 }\n"
		for i := range test.layers { // fields this wide leave no zeros to pack
			text += fmt.Sprintf("[[layers]]\nname = 'layer%d'\nunits = %d\nplace.width = 1\n", i, 1000+10*i)
		}
		for i := range test.phases {
			text += fmt.Sprintf("[[phases]]\nname = 'phase%d'\nsteps = %d\ntrial = %d\n", i, 10_000/test.phases, i%2*20)
		}
		text += "[[readouts]]\nname = 'mean'\nlayers = ['layer0']\nphases = ['phase0']\nactivity = {}\n"
		without := pageSize(t, runInto(t, circuitOf(t, text)))
		for i := range test.players {
			text += fmt.Sprintf("[[readouts]]\nname = 'film%d'\nplayer = {}\n", i)
		}
		if added := pageSize(t, runInto(t, circuitOf(t, text))) - without; added > 2e6 || added < 1e6 {
			t.Errorf("%+v adds %d bytes", test, added)
		}
	}
}

func pageSize(t *testing.T, dir string) int64 {
	t.Helper()
	info, err := os.Stat(filepath.Join(dir, report.PageFile))
	if err != nil {
		t.Fatal(err)
	}
	return info.Size()
}

func TestClipsGiveWayToLongNames(t *testing.T) {
	movie := film.New(nil)
	scene, _ := movie.AddScene("", 1, nil, 1000, 1)
	for range 10 {
		clip := &film.Clip{Name: strings.Repeat("<", 100)}
		scene.Clips = append(scene.Clips, clip)
		scene.AddFrame(clip, 0, trajectory.Pose{}, nil)
	}
	figure, err := movie.Figure("", "", "", 3000)
	if f := parsed(t, figure.Film); err != nil || len(figure.Film) > 3000 || len(f.Scenes[0].Clips) != 3 || len(f.Notes) != 1 {
		t.Errorf("%v, %s", err, figure.Film)
	}
}

func TestASweepRecordsNoFilm(t *testing.T) {
	for _, c := range []*experiments.Config{circuitOf(t, maze), configured(t, treves2004.Experiment(), strings.Fields(smallRat)...)} {
		plan, err := c.Prepare()
		if err != nil {
			t.Fatal(err)
		}
		// A camera would add its frames to the checkpoint.
		var sizes [2]int
		for i, details := range []bool{false, true} {
			store := &crashes{period: 60}
			if _, err := plan.Run(t.Context(), experiments.Job{Details: details, Dir: t.TempDir(), Checkpoints: store}); !errors.Is(err, errCrash) {
				t.Fatal(err)
			}
			sizes[i] = len(store.saved)
		}
		if sizes[0]+1000 > sizes[1] {
			t.Errorf("%s saves %d bytes in a sweep, and %d in a run", c.Experiment().Name(), sizes[0], sizes[1])
		}
	}
}

func TestMistakesNameTheirKey(t *testing.T) {
	crowded := strings.Replace(noArena, "readouts = [", "readouts = [{name='a',player={}}, {name='b',player={}}, {name='c',player={}}, {name='d',player={}},", 1)
	for want, c := range map[string]*experiments.Config{
		"readouts.film.player.start: must be within the 100 s":  circuitOf(t, noArena, "readouts.film.player.start=100"),
		"readouts.film.player.order":                            circuitOf(t, noArena, "readouts.film.player.order=d"),
		"readouts.film.player: a report has room for 4 players": circuitOf(t, crowded),
	} {
		if _, err := c.Prepare(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
