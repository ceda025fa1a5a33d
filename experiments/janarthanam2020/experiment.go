// Package janarthanam2020 is the experiment of Vidya Janarthanam, Vishwanath and
// Shanthi (2020): a dentate gyrus (DG) that recodes patterns from the entorhinal
// cortex (EC) before a Hopfield network, CA3, stores them.
//
// A run stores patterns one by one until recall fails. The algorithm as printed
// holds a single pattern, so the default reading is a repaired model.
package janarthanam2020

import (
	"context"
	"fmt"
	"slices"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/patterns"
	"github.com/ammon/ammon/internal/random"
	"github.com/ammon/ammon/layers"
)

// Experiment returns the experiment janarthanam2020.
func Experiment() *experiments.Experiment {
	return experiments.Define(experiments.Definition[params]{
		Name:     "janarthanam2020",
		Title:    "A dentate gyrus before a Hopfield CA3 (Vidya Janarthanam, Vishwanath & Shanthi, 2020)",
		Defaults: defaults,
		Prepare:  prepare,
		Paper:    paper(),
	})
}

// protocol is the parameters with what follows from the user's file.
type protocol struct {
	params
	own layers.Rows // the user's patterns, if any
}

func prepare(given params) (plan experiments.Plan, err error) {
	p := protocol{params: given}
	if p.Patterns != "" {
		if p.own, plan.Notes, err = p.readPatterns(); err != nil {
			return plan, fault.Under("patterns", err)
		}
		p.Units, plan.Files = len(p.own[0]), []string{patterns.File}
		if len(p.Loads) > 0 {
			return plan, fault.Keyf("loads", "is for random patterns; remove it, and sweep flip to test your own")
		}
	}
	if err := patterns.CheckWidth(p.Width, p.Units); err != nil {
		return plan, err
	}
	p.Loads = slices.Compact(slices.Sorted(slices.Values(p.Loads)))
	plan.Memory, err = p.circuit().Memory()
	if p.hasDG() {
		const dendrites = 16 // bytes a synapse
		plan.Memory += dendrites * float64(p.dgUnits()) * float64(p.Units)
	}
	plan.Memory += p.patternBytes()
	if p.network() != hopfield {
		plan.Notes = append(plan.Notes, departure(p.Reading))
	}
	plan.SizeKey, plan.Work, plan.Run, plan.Report = "units", float64(p.expected()), p.run, p.report
	return plan, err
}

// compared is how many patterns the correlations between codes are taken over.
const compared = 20

// least returns how many patterns a run stores even if recall has failed.
func (p protocol) least() int {
	if p.own != nil {
		return len(p.own)
	}
	return slices.Max(append([]int{compared}, p.Loads...))
}

// most returns how many patterns a run stores if recall never fails.
func (p protocol) most() int {
	if p.own != nil {
		return len(p.own)
	}
	return max(p.least(), p.Units)
}

// expected is about how many patterns a run stores. Progress counts up to it.
func (p protocol) expected() int { return min(p.most(), max(p.least(), p.Units/4)) }

// patternBytes estimates the memory of the patterns. Each is kept as an input and as
// its codes, and has a cue and a recall in the present test and in the last that held.
func (p protocol) patternBytes() float64 {
	units := 6 * p.Units
	if p.hasDG() {
		units += p.dgUnits()
	}
	if p.own != nil {
		units += p.Units // a copy to save
	}
	return 4 * float64(units) * float64(p.expected())
}

// outcome is what filling a memory showed.
type outcome struct {
	held      int       // patterns, before recall first failed
	failed    bool      // whether it did
	tolerance []float64 // at each of the loads
}

func (p protocol) run(ctx context.Context, job experiments.Job) (experiments.Result, error) {
	options := job.Engine()
	options.Checkpoints, options.Progress = nil, nil // each phase depends on the outcome of the last
	net, err := engine.NewContext(ctx, p.circuit(), options)
	if err != nil {
		return experiments.Result{}, err
	}
	m := &memory{params: p.params, net: net, key: random.At(job.Seed, job.Run)}
	o, shown, err := p.fill(ctx, m, job.Progress)
	if err != nil {
		return experiments.Result{}, err
	}
	result := experiments.Result{Layouts: net.Layouts()}
	if !o.failed {
		result.Notes = []string{fmt.Sprintf("recall still held with all %d patterns stored, so the capacity is a lower bound", o.held)}
	}
	if job.Details {
		result.Figures = []experiments.Figure{m.picture(shown)}
	}
	if p.own == nil {
		result.Table = m.summary(o)
		return result, nil
	}
	result.Table = m.eachPattern(o, shown)
	return result, patterns.Save(job.Dir, m.stages(shown)...)
}

// fill stores patterns one by one, and tests the memory as it goes. The recall
// that it returns is of all the user's patterns, or the last that held of random ones.
func (p protocol) fill(ctx context.Context, m *memory, progress func(int)) (o outcome, shown recall, err error) {
	for count := 1; count <= p.least() || !o.failed && count <= p.most(); count++ {
		if p.own != nil {
			err = m.store(ctx, p.own[count-1])
		} else {
			err = m.store(ctx, p.input(count-1, random.Named(m.key, "patterns")))
		}
		if err == nil && !o.failed && (count%p.Increment == 0 || count == p.most()) {
			var r recall
			if r, err = m.recall(ctx, p.Flip); err == nil && r.meets(p.Criterion) {
				o.held, shown = count, r
			} else if o.failed = true; o.held == 0 {
				shown = r
			}
		}
		if err == nil && slices.Contains(p.Loads, count) {
			var tolerance float64
			tolerance, err = m.tolerance(ctx)
			o.tolerance = append(o.tolerance, tolerance)
		}
		if err != nil {
			return o, shown, err
		}
		if count <= p.expected() {
			progress(1)
		}
	}
	progress(max(0, p.expected()-len(m.inputs)))
	if p.own != nil {
		shown, err = m.recall(ctx, p.Flip)
	}
	return o, shown, err
}
