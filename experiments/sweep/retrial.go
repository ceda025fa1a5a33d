package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ammon/ammon/experiments"
)

// moreRuns returns how many times its first runs an undecided claim gets in all.
func moreRuns(paper *experiments.Reproduction) int {
	if paper.Costly {
		return 2
	}
	return 3
}

// retrial is a figure that is drawn again for the sake of some claims. The folder's
// state lists those of the present stage, so that a Slurm task can find the same points.
type retrial struct {
	Figure string `json:"figure"`
	// Setting is an alternative, as KEY=VALUE. Without one, the points get more runs.
	Setting string `json:"setting,omitempty"`
	// Halved gives the points that the setting changes half their runs.
	Halved bool `json:"halved,omitempty"`
	// Points are the positions, among the figure's points, of those that are computed.
	Points []int `json:"points"`

	figure  int   // its position in the paper
	claims  []int // likewise, in the figure
	planned experiments.PlannedFigure
}

// plan asks the figure for its points anew.
func (t *retrial) plan(base *experiments.Config, scope experiments.Scope) error {
	c := base.Clone()
	if scope.Figure = t.Figure; t.Setting != "" {
		if err := c.Apply(t.Setting); err != nil {
			return err
		}
	}
	paper, err := c.Reproduction(scope)
	if err != nil {
		return err
	}
	t.planned = paper.Figures[0]
	switch {
	case t.Setting == "":
		return setRuns(t.planned.Points, func(runs int) int { return moreRuns(paper) * runs })
	case !t.Halved:
		return nil
	}
	usual, err := base.Reproduction(scope)
	if err != nil {
		return err
	}
	// A point that the setting does not change keeps the runs that it has, or chance could change a verdict.
	changed := slices.DeleteFunc(slices.Clone(t.planned.Points), func(p experiments.Point) bool {
		text := p.Config.TOML()
		return slices.ContainsFunc(usual.Points, func(u experiments.Point) bool { return u.Config.TOML() == text })
	})
	return setRuns(changed, func(runs int) int { return (runs + 1) / 2 })
}

func setRuns(points []experiments.Point, change func(runs int) int) error {
	for _, p := range points {
		if _, err := p.Config.Set("runs", strconv.Itoa(change(p.Config.Runs()))); err != nil {
			return err
		}
	}
	return nil
}

// requests returns the points of the paper, and those that are computed for the retrials.
func (r *reproduction) requests() ([]experiments.Point, error) {
	requests := slices.Clone(r.paper.Points)
	for _, t := range r.retrials {
		for _, i := range t.Points {
			if i < 0 || i >= len(t.planned.Points) {
				return nil, fmt.Errorf("%s has no point %d; another version of Ammon began this work, so resume it with that one", t.Figure, i)
			}
			requests = append(requests, t.planned.Points[i])
		}
	}
	return requests, nil
}

// newRetrials plans each figure that has claims to be judged again, with only the points that those need.
// One whose parameters do not go with the setting is left out, with a note.
func (r *reproduction) newRetrials(setting string, halved bool, again func(figure, claim int) bool) (all []retrial) {
	for i, f := range r.paper.Figures {
		t := retrial{Figure: f.Name, Setting: setting, Halved: halved, figure: i}
		for k, claim := range r.findings[i].Claims {
			if again(i, k) {
				t.claims, t.Points = append(t.claims, k), append(t.Points, claim.Needs(f.Points)...)
			}
		}
		if t.claims == nil {
			continue
		}
		err := t.plan(r.base, r.scope)
		if len(t.planned.Points) != len(f.Points) {
			t.Points = experiments.Claim{}.Needs(t.planned.Points)
		}
		slices.Sort(t.Points)
		t.Points = slices.Compact(t.Points)
		for k := 0; k < len(t.Points) && err == nil; k++ {
			_, err = t.planned.Points[t.Points[k]].Config.Prepare()
		}
		if err != nil {
			r.note(fmt.Sprintf("%s was not tried with %s: %v", f.Name, cmp.Or(setting, "more runs"), err))
			continue
		}
		all = append(all, t)
	}
	return all
}

// retry computes the retrials' points, and passes each of their claims to found, unless a job is left running.
func (r *reproduction) retry(ctx context.Context, retrials []retrial, purpose string, found func(t retrial, claim int, c experiments.Claim)) error {
	if len(retrials) == 0 {
		return nil
	}
	r.retrials = append(r.retrials, retrials...)
	if err := r.beginStage(ctx, purpose); err != nil {
		return err
	}
	if err := r.gather(ctx); err != nil || r.outcome.Job != "" {
		return err
	}
	var figures []experiments.PlannedFigure
	for _, t := range retrials {
		// The figure is drawn whole, so its other points keep their first results. No claim that is read rests on them.
		for i, p := range t.planned.Points {
			if !slices.Contains(t.Points, i) {
				first := r.paper.Figures[t.figure].Points[i]
				if *p.Summary = *first.Summary; p.Details != nil && first.Details != nil {
					*p.Details = slices.Clone(*first.Details)
				}
			}
		}
		figures = append(figures, t.planned)
	}
	findings, err := r.draw(ctx, figures)
	for i := 0; i < len(retrials) && err == nil; i++ {
		err = r.readRetrial(retrials[i], findings[i].Claims, found)
	}
	return err
}

func (r *reproduction) readRetrial(t retrial, claims []experiments.Claim, found func(retrial, int, experiments.Claim)) error {
	first := r.findings[t.figure].Claims
	for _, k := range t.claims {
		at := k
		if len(claims) != len(first) { // the setting has changed what the figure can judge
			at = slices.IndexFunc(claims, func(c experiments.Claim) bool { return c.Text == first[k].Text })
		}
		if at < 0 {
			continue
		}
		if slices.ContainsFunc(claims[at].Needs(t.planned.Points), func(i int) bool { return !slices.Contains(t.Points, i) }) {
			return fmt.Errorf("a bug in the experiment, which is worth reporting: with %s, the claim %q rests on points that it did not name at first",
				cmp.Or(t.Setting, "more runs"), first[k].Text)
		}
		found(t, k, claims[at])
	}
	return nil
}

// beginStage adds the retrials' points to the batch in its open folder.
func (r *reproduction) beginStage(ctx context.Context, purpose string) error {
	requests, err := r.requests()
	if err != nil {
		return err
	}
	computed, started := r.outcome.Runs-r.outcome.Reused, r.started
	r.ask(requests)
	r.outcome, r.totals, r.missing, r.submitted = Outcome{Dir: r.outcome.Dir}, totals{}, nil, false
	if err := r.check(ctx, r.options); err != nil {
		return err
	}
	r.started = started
	if err := r.findMissing(); err != nil {
		return err
	}
	r.outcome.Reused = r.meter.done - computed
	if left := r.meter.runs - r.meter.done; left > 0 {
		r.options.Stage(fmt.Sprintf("%s more, %s", count(left, "run"), purpose))
	}
	return cmp.Or(r.checkMemory(), r.checkCheckpoints(), r.saveState())
}

// addRuns judges the undecided claims once more, on more runs. A preview, or a number of runs that the user chose, gets none.
func (r *reproduction) addRuns(ctx context.Context) error {
	if r.scope.Quick || r.scope.Runs > 0 {
		return nil
	}
	retrials := r.newRetrials("", false, func(figure, claim int) bool { return r.findings[figure].Claims[claim].Verdict() == "undecided" })
	return r.retry(ctx, retrials, "for the claims that are undecided", func(t retrial, k int, c experiments.Claim) {
		first := &r.findings[t.figure].Claims[k]
		r.onFewerRuns = append(r.onFewerRuns, trial{t.figure, k, "", *first})
		first.Measured, first.Holds, first.Undecided = c.Measured, c.Holds, c.Undecided
		first.Note = strings.TrimSpace(fmt.Sprintf("%s From %d times the runs.", c.Note, moreRuns(r.paper)))
	})
}
