package recording

import (
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ammon/ammon/decode"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/random"
)

// analysis is what one run finds.
type analysis struct {
	*session
	maps     *decode.RateMaps // of the whole session, not smoothed
	smoothed *decode.RateMaps
	tunings  []tuning // of each unit
	decoded  []int    // the bin of each window
	control  []int    // the same, shuffled
}

// tuning is one unit's spatial information, in bits a spike.
type tuning struct {
	spikes         int
	raw, corrected float64
}

func (s *session) run(ctx context.Context, job experiments.Job) (experiments.Result, error) {
	key := random.At(job.Seed, job.Run)
	a := &analysis{session: s}
	var result experiments.Result
	var err error
	if a.decoded, result.Notes, err = s.decodeWindows(ctx, job); err != nil {
		return result, err
	}
	var caveat string
	if result.Table, caveat, err = a.score(ctx, random.Named(key, "control")); err != nil {
		return result, err
	} else if caveat != "" {
		result.Notes = append(result.Notes, caveat)
	}
	if job.Dir == "" && !job.Details {
		job.Progress(len(s.units))
		return result, nil
	}
	if a.maps, _, err = s.rateMaps(ctx, s.frames); err != nil {
		return result, err
	}
	if a.tunings, err = s.measureUnits(ctx, job, random.Named(key, "units")); err != nil {
		return result, err
	}
	a.smoothed = a.maps.Smoothed(a.options.Smoothing)
	if job.Details {
		film, err := a.filmFigure()
		if err != nil {
			return result, err
		}
		result.Figures = append(a.figures(), film)
	}
	if job.Dir != "" {
		err = a.save(job.Dir)
	}
	return result, err
}

// rateMaps returns the maps of some frames, and the number of spikes in them.
func (s *session) rateMaps(ctx context.Context, frames []span) (maps *decode.RateMaps, spikes int, err error) {
	maps = decode.NewRateMaps(s.bins, len(s.units))
	for _, f := range frames {
		maps.Add(f.at, f.end-f.start, nil)
	}
	for i, u := range s.units {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		for frame := range spansOf(frames, u.times) {
			maps.AddSpike(frames[frame].at, i)
			spikes++
		}
	}
	return maps, spikes, nil
}

// measureUnits keys each unit's shuffles by its name, so that its values do not
// depend on which others are in the file.
func (s *session) measureUnits(ctx context.Context, job experiments.Job, key uint64) ([]tuning, error) {
	timeline := decode.NewTimeline(s.bins)
	for _, f := range s.frames {
		timeline.Add(f.at, f.end-f.start)
	}
	tunings := make([]tuning, len(s.units))
	var workers errgroup.Group
	workers.SetLimit(job.Threads)
	for i, u := range s.units {
		workers.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			fired := slices.AppendSeq(make([]int, 0, len(u.times)), spansOf(s.frames, u.times))
			tunings[i] = tuning{len(fired), math.NaN(), math.NaN()}
			if len(fired) > 0 {
				tunings[i].raw, tunings[i].corrected = timeline.BitsPerSpike(fired, s.options.Shuffles, random.Named(key, u.name))
			}
			job.Progress(1)
			return nil
		})
	}
	return tunings, workers.Wait()
}

// decodeWindows learns maps from the training frames and returns the likeliest
// bin in each test window.
func (s *session) decodeWindows(ctx context.Context, job experiments.Job) (decoded []int, notes []string, err error) {
	maps, learnt, err := s.rateMaps(ctx, s.frames[:s.trainFrames])
	if err != nil {
		return nil, nil, err
	}
	decoded = make([]int, 0, len(s.windows))
	bayes := decode.NewBayes(maps.Smoothed(s.options.Smoothing))
	counts, next, silent := make([]float32, len(s.units)), make([]int, len(s.units)), 0
	for _, w := range s.windows {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		for i, u := range s.units {
			for counts[i] = 0; next[i] < len(u.times) && u.times[next[i]] < w.end; next[i]++ {
				if u.times[next[i]] >= w.start {
					counts[i]++
				}
			}
		}
		if slices.Max(counts) == 0 {
			silent++
		}
		decoded = append(decoded, bayes.Decode(counts, s.options.Window))
		job.Progress(1)
	}
	if learnt == 0 {
		notes = append(notes, "no spike falls in the training part, so the decoder has learnt nothing; check the clocks and decode.train")
	}
	if silent > len(s.windows)/4 {
		notes = append(notes, fmt.Sprintf("%d of %d test windows hold no spike; a longer decode.window may decode better", silent, len(s.windows)))
	}
	return decoded, notes, nil
}

// score compares the decoded bins with the path and with its controls.
func (a *analysis) score(ctx context.Context, key uint64) (_ experiments.Table, caveat string, err error) {
	score := decode.NewScore(a.bins)
	for i, w := range a.windows {
		score.AddAt(w.start, w.at, a.decoded[i])
	}
	shuffledError, shuffledBits := a.shuffledError(ctx, key), a.shuffledBits(ctx, random.Named(key, "path"))
	if err := ctx.Err(); err != nil {
		return experiments.Table{}, "", err
	}
	table := experiments.Table{Measures: []string{"median_error_cm", "shuffled_error_cm", "bits", "shuffled_bits", "bits_full", "correct", "windows", "units"}}
	table.Add(nil, 100*score.MedianError(), 100*shuffledError, score.Bits(), shuffledBits, score.FullBits(), score.Correct(), float64(len(a.windows)), float64(len(a.units)))
	return table, score.Caveat(), nil
}

// shuffledError returns the median error, in metres, with the decoded bins dealt to the windows in random order.
// It stops short if the context ends.
func (a *analysis) shuffledError(ctx context.Context, key uint64) (mean float64) {
	a.control = slices.Clone(a.decoded)
	for i := 0; i < a.options.Shuffles && ctx.Err() == nil; i++ {
		draws := random.New(random.At(key, i))
		random.Choose(&draws, a.control, len(a.control))
		control := decode.NewScore(a.bins)
		for i, w := range a.windows {
			control.Add(w.at, a.control[i])
		}
		mean += control.MedianError() / float64(a.options.Shuffles)
	}
	return mean
}

// shuffledBits returns the information against shuffles of the path. Unlike an
// error, it is inflated when neighbouring windows are alike, so the decoded bins
// keep their order and the path keeps pieces of a few seconds whole. It stops
// short if the context ends.
func (a *analysis) shuffledBits(ctx context.Context, key uint64) (mean float64) {
	path := decode.NewTimeline(a.bins)
	for _, w := range a.windows {
		path.Add(w.at, a.options.Window)
	}
	shuffles := min(a.options.Shuffles, 10) // the estimate is slow, and steady enough after a few
	for i := 0; i < shuffles && ctx.Err() == nil; i++ {
		shuffle, control := path.Shuffle(random.At(key, i)), decode.NewScore(a.bins)
		for i, w := range a.windows {
			control.AddAt(w.start, shuffle.At((float64(i)+0.5)*a.options.Window), a.decoded[i])
		}
		mean += control.Bits() / float64(shuffles)
	}
	return mean
}
