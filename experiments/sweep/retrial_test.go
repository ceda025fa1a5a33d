package sweep

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/experiments"
)

// openPaper has a point for each of the gains 1 to 4, where y = gain × units + run, and a claim on each.
func openPaper() *experiments.Paper[toyParams] {
	plan := func(study *experiments.Study[toyParams]) experiments.Draw {
		var at []*experiments.Summary
		for gain := range 4 {
			p := study.Params()
			p.Gain = float64(gain + 1)
			at = append(at, study.Point(p, 2))
		}
		return func() (experiments.Findings, error) {
			near := func(text string, i int, published float64) experiments.Claim {
				return experiments.Near(text, published, at[i].Mean("y"), 0.25).From(at[i].Where("layer", "CA1"))
			}
			fitted, unsure, ours := near("fitted", 0, 1.5), near("unsure", 1, 4.5), near("ours", 3, 100)
			fitted.Kind, ours.Kind, unsure.Undecided = experiments.Fitted, experiments.Ours, len(at[1].Rows[0].Runs) < 6
			return experiments.Findings{Claims: []experiments.Claim{fitted, unsure, near("mended", 2, 6.5), ours}}, nil
		}
	}
	return &experiments.Paper[toyParams]{Figures: []experiments.PaperFigure[toyParams]{{Name: "fig1", Plan: plan}},
		Open: []experiments.Alternative{{Key: "units", Values: []string{"1", "2", "3", "-1"}, Why: "Not given."}}}
}

func verdictsOf(o Outcome) string {
	var texts []string
	for _, v := range o.Verdicts {
		texts = append(texts, strings.TrimSpace(v.Measured+" "+v.Verdict()+" "+v.HoldsWith))
	}
	return strings.Join(texts, "; ")
}

func TestOnlyThePointsOfOpenClaimsAreRunAgain(t *testing.T) {
	x, o := &toy{paper: openPaper()}, Options{Out: t.TempDir(), Resume: true}
	for _, c := range []struct {
		scope         experiments.Scope
		steps, reused int
		want          string
	}{
		{experiments.Scope{Runs: 2, NoAlternatives: true}, 8, 0, "1.5 holds; 2.5 undecided; 3.5 fails; 4.5 fails"},
		// The undecided claim gets four more runs.
		{experiments.Scope{NoAlternatives: true}, 4, 8, "1.5 holds; 4.5 holds; 3.5 fails; 4.5 fails"},
		// Two claims get two runs each, of two and of three steps.
		{experiments.Scope{}, 2 * 2 * (2 + 3), 12, "1.5 holds; 4.5 holds; 3.5 fails units=2; 4.5 fails"},
		{experiments.Scope{}, 0, 20, "1.5 holds; 4.5 holds; 3.5 fails units=2; 4.5 fails"},
	} {
		x.steps = 0
		outcome, err := Reproduce(t.Context(), x.config(t), c.scope, o)
		if err != nil {
			t.Fatal(err)
		}
		equal(t, "steps", x.steps, c.steps)
		equal(t, "runs reused", outcome.Reused, c.reused)
		equal(t, "verdicts", verdictsOf(outcome), c.want)
		equal(t, "rows of results.csv", strings.Count(read(o.Out, resultsFile), "\n"), 1+8)
		equal(t, "the warning", strings.Contains(read(o.Out, claimsTextFile), "No alternatives were tried"), c.scope.NoAlternatives)
	}
	for file, want := range map[string]string{
		claimsFile:            "toy,mended,6.5,3.5,false,±0.25,fig1,,false,test,fails,units=2\n",
		claimsTextFile:        "1 of 2 tests (1 more with an alternative); apart from those, 1 of 1 fitted and 0 of 1 of our own controls.",
		alternativesFile:      "toy,fig1,ours,units=3,12.5,fails\n",
		allRuns + summaryFile: "3,2,CA1,2,6.5,0.5\n",
		"report.html":         "fig1 was not tried with units=-1",
	} {
		if !strings.Contains(read(o.Out, file), want) {
			t.Errorf("%s lacks %q:\n%.600s", file, want, read(o.Out, file))
		}
	}
	if _, err := Reproduce(t.Context(), x.config(t), experiments.Scope{NoAlternatives: true}, o); err != nil {
		t.Fatal(err)
	}
	equal(t, "alternatives that were not asked for", read(o.Out, alternativesFile), "absent")
}

func TestASettingThatChangesNothingKeepsTheVerdictOfTheFurtherRuns(t *testing.T) {
	plan := func(study *experiments.Study[toyParams]) experiments.Draw {
		s := study.Point(study.Params(), 2)
		return func() (experiments.Findings, error) {
			claim := experiments.Near("y", 100, s.Mean("y"), 1)
			claim.Undecided = len(s.Rows[0].Runs) == 2
			return experiments.Findings{Claims: []experiments.Claim{claim}}, nil
		}
	}
	x := &toy{paper: &experiments.Paper[toyParams]{Figures: []experiments.PaperFigure[toyParams]{{Name: "fig1", Plan: plan}},
		Open: []experiments.Alternative{{Key: "method", Values: []string{"idle"}}, {Key: "units", Values: []string{"2"}}}}}
	outcome, err := Reproduce(t.Context(), x.config(t), experiments.Scope{}, Options{Out: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "the verdict", verdictsOf(outcome)+"; "+outcome.Verdicts[0].UndecidedWith, "3.5 fails; units=2")
}

func TestAlternativesResumeAndATaskFindsTheirPoints(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	x, o := &toy{paper: openPaper()}, Options{Out: t.TempDir(), Resume: true, Threads: 1}
	x.hook = func(p toyParams, _ experiments.Job, _ int) error {
		if p.Units == 3 {
			cancel()
		}
		return nil
	}
	if _, err := Reproduce(ctx, x.config(t), experiments.Scope{}, o); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	equal(t, "claims on part of the evidence", read(o.Out, claimsFile), "absent")
	saved, err := savedBatch(o, x.experiment("toy"))
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "the runs that a task sees", len(slices.Collect(saved.tasks())), 20)
	x.steps = 0
	outcome, err := Reproduce(t.Context(), x.config(t), experiments.Scope{}, o)
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "steps", x.steps, 2*2*3-1)
	equal(t, "verdicts", verdictsOf(outcome), "1.5 holds; 4.5 holds; 3.5 fails units=2; 4.5 fails")
}

func TestACostlyPaperIsSparingWithFurtherRuns(t *testing.T) {
	plan := func(study *experiments.Study[toyParams]) experiments.Draw {
		p := study.Params()
		follows := study.Point(p, 5)
		p.Units, p.Gain = 1, 2
		ignores := study.Point(p, 5)
		return func() (experiments.Findings, error) {
			runs := experiments.Numbers(float64(len(follows.Rows[0].Runs)), float64(len(ignores.Rows[0].Runs)))
			return experiments.Findings{Claims: []experiments.Claim{
				{Text: "open", Measured: runs, Undecided: true},
				{Text: "failing", Measured: runs, Undecided: runs == "3, 5"},
				{Text: "failing clearly", Measured: runs},
			}}, nil
		}
	}
	x := &toy{paper: &experiments.Paper[toyParams]{Figures: []experiments.PaperFigure[toyParams]{{Name: "fig1", Plan: plan}},
		Open: []experiments.Alternative{{Key: "units", Values: []string{"2"}}}, Costly: true}}
	for _, c := range []struct {
		scope           experiments.Scope
		further, trials string
	}{
		{experiments.Scope{}, "10, 10", `toy,fig1,open,units=2,"3, 5",undecided
toy,fig1,failing,units=2,"5, 5",fails
toy,fig1,failing clearly,units=2,"3, 5",fails
`},
		{experiments.Scope{Runs: 4}, "4, 4", `toy,fig1,open,units=2,"4, 4",undecided`},
	} {
		o := Options{Out: t.TempDir()}
		outcome, err := Reproduce(t.Context(), x.config(t), c.scope, o)
		if err != nil {
			t.Fatal(err)
		}
		equal(t, "the further runs", outcome.Verdicts[0].Measured, c.further)
		if got := read(o.Out, alternativesFile); !strings.Contains(got, c.trials) {
			t.Errorf("the alternatives should be\n%s\nand are\n%s", c.trials, got)
		}
	}
}

func TestTheShelfForgetsItsOldestWork(t *testing.T) {
	s := &shelf{room: 5, works: map[string][]byte{}}
	held := func() string {
		return string(s.Get("a")) + string(s.Get("b")) + string(s.Get("c")) + string(s.Get("d"))
	}
	for _, c := range [][3]string{{"a", "AA", "AA"}, {"b", "BBB", "AABBB"}, {"b", "BBB", "AABBB"}, {"c", "C", "BBBC"}, {"d", "DDDDDD", ""}, {"a", "AAAAA", "AAAAA"}} {
		s.Put(c[0], []byte(c[1]))
		equal(t, "the shelf after "+c[1], held(), c[2])
	}
}
