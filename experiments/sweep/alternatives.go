package sweep

import (
	"context"
	"slices"

	"github.com/ammon/ammon/experiments"
)

// trial is one claim as it came out with an alternative.
type trial struct {
	figure, claim int
	setting       string
	experiments.Claim
}

// tryAlternatives judges the claims that do not hold with each value of what the paper leaves open, one at a time.
func (r *reproduction) tryAlternatives(ctx context.Context) error {
	if r.scope.NoAlternatives {
		return nil
	}
	halved := r.paper.Costly && !r.scope.Quick && r.scope.Runs == 0
	var retrials []retrial
	for _, setting := range r.alternatives() {
		retrials = append(retrials, r.newRetrials(setting, halved, func(figure, claim int) bool { return !r.findings[figure].Claims[claim].Holds })...)
	}
	err := r.retry(ctx, retrials, "to try the claims that do not hold with what the paper leaves open (--no-alternatives leaves this out)", r.keepTrial)
	if err != nil || !halved || r.outcome.Job != "" {
		return err
	}
	retrials = nil
	for _, setting := range r.alternatives() {
		retrials = append(retrials, r.newRetrials(setting, false, func(figure, claim int) bool { return r.mayYetMend(setting, figure, claim) })...)
	}
	return r.retry(ctx, retrials, "for the failing claims that an alternative leaves undecided", r.keepTrial)
}

// alternatives returns the settings that the paper leaves open, except any that the figures already start from.
func (r *reproduction) alternatives() (settings []string) {
	for _, open := range r.paper.Open {
		for _, value := range open.Values {
			if setting, c := open.Key+"="+value, r.base.Clone(); c.Apply(setting) != nil || c.TOML() != r.base.TOML() {
				settings = append(settings, setting)
			}
		}
	}
	return settings
}

// mayYetMend reports whether a claim fails, holds with no alternative, and is undecided with this one.
func (r *reproduction) mayYetMend(setting string, figure, claim int) bool {
	v, at := r.verdict(figure, claim), r.findTrial(setting, figure, claim)
	return v.Verdict() == "fails" && v.HoldsWith == "" && at >= 0 && r.tried[at].Undecided
}

// findTrial returns the position of a trial in r.tried, or -1.
func (r *reproduction) findTrial(setting string, figure, claim int) int {
	return slices.IndexFunc(r.tried, func(t trial) bool { return t.setting == setting && t.figure == figure && t.claim == claim })
}

// keepTrial notes how a claim came out with an alternative, in place of any verdict on fewer runs.
func (r *reproduction) keepTrial(t retrial, claim int, c experiments.Claim) {
	// A setting that does not reach a claim leaves it as the further runs found it.
	if slices.ContainsFunc(r.onFewerRuns, func(was trial) bool {
		return was.figure == t.figure && was.claim == claim && was.Measured == c.Measured
	}) {
		c = r.findings[t.figure].Claims[claim]
	}
	if at := r.findTrial(t.Setting, t.figure, claim); at >= 0 {
		r.tried[at].Claim = c
		return
	}
	r.tried = append(r.tried, trial{t.figure, claim, t.Setting, c})
}
