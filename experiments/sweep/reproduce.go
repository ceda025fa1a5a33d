package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/report"
)

const previewWarning = "Quick preview, with fewer runs than the full reproduction. Its error bars are wider and its verdicts may differ."

// reproduction is a batch whose points are those that a paper's figures ask for.
type reproduction struct {
	*batch
	paper  *experiments.Reproduction
	askers [][]experiments.Point // for each point, the requests that it answers

	findings    []experiments.Findings // of each figure
	onFewerRuns []trial                // the claims that were given more runs, as they were before
	tried       []trial                // every claim that was judged with an alternative
}

// Reproduce computes the points of a paper's figures, starting from the
// parameters in c, and writes the figures, the claims and the report.
// A claim that does not hold is a result, not an error.
func Reproduce(ctx context.Context, c *experiments.Config, scope experiments.Scope, o Options) (Outcome, error) {
	r, err := newReproduction(c, scope)
	if err != nil {
		return Outcome{}, err
	}
	if err := cmp.Or(r.check(ctx, o), o.checkSlurm()); err != nil {
		return Outcome{}, err
	}
	if o.isDryRun() {
		return Outcome{}, r.dryRun()
	}
	if err := r.open(ctx, false, nil); err != nil {
		return Outcome{}, err
	}
	defer r.folder.Close()
	err = r.stopped(ctx, r.run(ctx))
	return r.outcome, err
}

func newReproduction(c *experiments.Config, scope experiments.Scope) (*reproduction, error) {
	if scope.Runs < 0 || scope.Runs > 10_000 {
		return nil, fault.Keyf("runs", "%d is out of range; it must be from 1 to 10000", scope.Runs)
	}
	paper, err := c.Reproduction(scope)
	if err != nil {
		return nil, err
	}
	r := &reproduction{batch: &batch{kind: kindReproduce, base: c, scope: scope}, paper: paper}
	r.ask(paper.Points)
	return r, nil
}

// ask makes the batch's points those that answer the requests.
func (r *reproduction) ask(requests []experiments.Point) {
	base := r.fixed(r.base)
	r.keys, r.askers = nil, nil
	var changes [][]experiments.Setting
	index := map[string]int{}
	for _, p := range requests {
		var changed []experiments.Setting
		compare(base, r.fixed(p.Config), func(key, _, now string) {
			changed, r.keys = append(changed, experiments.Setting{Key: key, Value: now}), union(r.keys, []string{key})
		})
		i, known := index[signature(changed)]
		if !known {
			i, index[signature(changed)] = len(changes), len(changes)
			changes, r.askers = append(changes, changed), append(r.askers, nil)
		}
		r.askers[i] = append(r.askers[i], p)
	}
	r.usual = slices.DeleteFunc(base, func(s experiments.Setting) bool { return !slices.Contains(r.keys, s.Key) })
	r.size = len(changes)
	r.point = func(i int) *point {
		most := slices.MaxFunc(r.askers[i], func(a, b experiments.Point) int { return a.Config.Runs() - b.Config.Runs() })
		p := newPoint(i, changes[i], most.Config.Runs(), func() (*experiments.Config, error) { return most.Config, nil })
		p.details = slices.ContainsFunc(r.askers[i], func(a experiments.Point) bool { return a.Details != nil })
		return p
	}
}

// run computes the points in the open folder and judges the claims, unless a job is left running.
func (r *reproduction) run(ctx context.Context) (err error) {
	defer func() { r.shelf = nil }() // the reproduction is kept while other papers run
	if err := r.gather(ctx); err != nil || r.outcome.Job != "" {
		return err
	}
	r.options.Stage("drawing " + count(len(r.paper.Figures), "figure"))
	if r.findings, err = r.draw(ctx, r.paper.Figures); err != nil {
		return err
	}
	for _, retry := range []func(context.Context) error{r.addRuns, r.tryAlternatives} {
		if err := retry(ctx); err != nil || r.outcome.Job != "" {
			return err
		}
	}
	if err := r.saveAllRuns(ctx); err != nil {
		return err
	}
	return r.conclude()
}

// gather computes the points and answers the requests, unless a job is left running.
func (r *reproduction) gather(ctx context.Context) error {
	if err := r.compute(ctx); err != nil || r.outcome.Job != "" {
		return err
	}
	if err := r.merge(ctx, r.answer); err != nil {
		return err
	}
	return r.failure() // no claim is judged on part of its evidence
}

// answer gives each figure the runs that it asked for, so that it is the same alone as among others.
func (r *reproduction) answer(p *point, s *experiments.Summary) error {
	for _, asker := range r.askers[p.index] {
		if asker.Details != nil {
			*asker.Details = r.details(p)
		}
		*asker.Summary = *s
		asker.Summary.Rows = slices.Clone(s.Rows)
		for i, row := range s.Rows {
			asker.Summary.Rows[i].Runs = row.Runs[:min(len(row.Runs), asker.Config.Runs())]
		}
	}
	if r.options.Each != nil && r.retrials == nil {
		r.options.Each(p.settings, s)
	}
	return nil
}

// draw calls each figure's Draw.
func (r *reproduction) draw(ctx context.Context, figures []experiments.PlannedFigure) ([]experiments.Findings, error) {
	findings := make([]experiments.Findings, len(figures))
	var group errgroup.Group
	group.SetLimit(r.options.Threads)
	for i, f := range figures {
		group.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				findings[i], err = f.Draw()
			}
			if err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
			return nil
		})
	}
	return findings, group.Wait()
}

// conclude writes the figures with the claims.
func (r *reproduction) conclude() error {
	name := r.name()
	var figures []experiments.Figure
	for i, planned := range r.paper.Figures {
		for _, f := range r.findings[i].Figures {
			f.Name, f.Title = cmp.Or(f.Name, planned.Name), cmp.Or(f.Title, planned.Title)
			if number, ok := strings.CutPrefix(planned.Name, "fig"); ok {
				f.Title = "Figure " + number + ". " + f.Title
			}
			if r.scope.Quick {
				f.Stamp = "Quick preview"
			}
			figures = append(figures, f)
		}
		for k := range r.findings[i].Claims {
			r.outcome.Verdicts = append(r.outcome.Verdicts, r.verdict(i, k))
		}
	}
	if err := cmp.Or(writeClaims(r.folder, r.scope, r), r.writeAlternatives()); err != nil {
		return err
	}
	about := fmt.Sprintf("Seed %d. %s at %s.", r.base.Seed(), count(r.outcome.Runs, "run"), count(r.size, "point"))
	return r.finish(report.Page{
		Title: "Reproduction of " + name, Text: slices.Concat([]string{r.paper.Citation}, r.paper.Notes, []string{about}),
		Warnings: r.warnings(), Sections: append(r.claimSections("Claims"), report.Section{Figures: figures}),
	})
}

// warnings says how this reproduction departs from the standard one.
func (r *reproduction) warnings() []string {
	var warnings []string
	if r.scope.Quick {
		warnings = append(warnings, previewWarning)
	}
	if defaults, err := r.base.Experiment().Config(); err == nil {
		compare(r.fixed(defaults), r.fixed(r.base), func(key, was, now string) {
			if key != "seed" {
				warnings = append(warnings, fmt.Sprintf("The figures start from %s = %s, not from its default.", key, now))
			}
		})
	}
	return warnings
}
