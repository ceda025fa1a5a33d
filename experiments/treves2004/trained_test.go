package treves2004

import (
	"testing"

	"github.com/ammon/ammon/experiments"
)

type mapShelf map[string][]byte

func (s mapShelf) Put(key string, work []byte) { s[key] = work }
func (s mapShelf) Get(key string) []byte       { return s[key] }

func TestSharedTrainingChangesNoResult(t *testing.T) {
	const base = small + " sessions=2 learning.rate=0.01 decode.sessions=last "
	for _, model := range []string{"", "circuit=uniform learning.trace=0.2", "learning.rescale=false", "sessions=0"} {
		shelf := mapShelf{}
		rows(t, base+model+" decode.sessions=all", experiments.Job{Shelf: shelf})
		for _, c := range []struct {
			change    string
			trainings int
		}{
			{"", 1}, {"cue.size=0.6 cue.noise=1", 1}, {"collaterals.test=0 decode.bins=4", 1}, {"mossy.test=2 cue.dg=true", 1}, {"decode.sessions=all", 1},
			{"adaptation_ca1=0", 2}, {"adaptation_ca1=0.3", 3}, {"collaterals.train=2", 4}, {"mossy.train=1", 5}, {"seed=2", 6},
		} {
			settings := base + model + " " + c.change
			if rows(t, settings, experiments.Job{Shelf: shelf}) != rows(t, settings, experiments.Job{}) || len(shelf) != c.trainings {
				t.Errorf("%s %s: the results changed, or %d trainings are not %d", model, c.change, len(shelf), c.trainings)
			}
		}
		if rows(t, base+model, experiments.Job{Shelf: shelf, Run: 1}) != rows(t, base+model, experiments.Job{Run: 1}) {
			t.Errorf("%s: a run took the weights of another", model)
		}
	}
}

func TestWeightsComeFromTheShelf(t *testing.T) {
	const settings = small + " decode.sessions=last learning.rate="
	slow, fast := mapShelf{}, mapShelf{}
	rows(t, settings+"0.0001", experiments.Job{Shelf: slow})
	want := rows(t, settings+"0.01", experiments.Job{Shelf: fast})
	for key := range slow {
		for _, weights := range fast {
			slow[key] = weights
		}
	}
	if rows(t, settings+"0.0001", experiments.Job{Shelf: slow}) != want {
		t.Error("a run trained again, though the shelf had weights for it")
	}
}
