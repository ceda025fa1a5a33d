package experiments

import (
	"slices"
	"strings"

	"github.com/ammon/ammon/internal/fault"
)

// Paper lists the figures and claims that an experiment reproduces.
type Paper[P any] struct {
	Citation string
	// Notes are paragraphs for the top of the report, such as how the model departs from the paper.
	Notes   []string
	Figures []PaperFigure[P]
	// Open lists what the paper's text leaves open. A claim that does not hold is tried with each value in turn.
	Open []Alternative
	// Costly says that runs take so long that the later stages must be sparing. An undecided claim then gets twice its
	// runs, not three times. An alternative gets half the runs, and the rest only where that may yet mend a failing claim.
	Costly bool
}

// Alternative is a parameter or a reading that a paper leaves open, with plausible values
// besides the default. Choose them before seeing what they give.
type Alternative struct {
	Key    string
	Values []string // as for Config.Set
	// Why says in a sentence what the text leaves open, and why these values are plausible.
	Why string
}

// PaperFigure is one figure of a paper with the claims that rest on it, or claims alone.
type PaperFigure[P any] struct {
	// Name is what the command line calls it, such as "fig7".
	Name  string
	Title string
	// Plan asks the study for the points that the figure needs, and does
	// nothing slow. The function that it returns is called once they are computed.
	Plan func(study *Study[P]) Draw
}

// Draw makes figures and judges claims, from points and from any closed-form
// theory. Those of different figures may be called at the same time.
type Draw func() (Findings, error)

// Findings is what came of one figure of a paper. A figure without a name or a
// title takes that of the PaperFigure.
type Findings struct {
	Figures []Figure
	Claims  []Claim
}

// Study collects the points that a paper's figures ask for.
type Study[P any] struct {
	base   *Config
	scope  Scope
	points []Point
}

// Params returns a fresh copy of the parameters to start from: the defaults, with any changes by the user.
func (s *Study[P]) Params() P { return s.base.Clone().values.Pointer().(*file[P]).Params }

// Quick reports whether this is a preview, for which a figure may use smaller networks.
func (s *Study[P]) Quick() bool { return s.scope.Quick }

// Point asks for a number of runs at the parameters p. The summary is empty until
// the figure is drawn. A point that several figures ask for is computed once.
//
// A preview does a quarter of the runs. The user may choose another number,
// except where runs is 1, as it is for theory.
func (s *Study[P]) Point(p P, runs int) *Summary {
	switch {
	case runs > 1 && s.scope.Runs > 0:
		runs = s.scope.Runs
	case s.scope.Quick:
		runs = max(1, runs/4)
	}
	c := s.base.Clone()
	c.values.Pointer().(*file[P]).Params = p
	c.head().Runs = runs
	point := Point{Config: c.Clone(), Summary: &Summary{}}
	s.points = append(s.points, point)
	return point.Summary
}

// Details asks for the figures that show run 0 at the parameters p in detail.
// Like a summary, they are there when the figure is drawn.
func (s *Study[P]) Details(p P) *[]Figure {
	s.Point(p, 1)
	figures := new([]Figure)
	s.points[len(s.points)-1].Details = figures
	return figures
}

// FigureName names a figure that can be reproduced.
type FigureName struct{ Name, Title string }

// Figures lists the figures of the experiment's paper, if it has one.
func (e *Experiment) Figures() []FigureName { return slices.Clone(e.figures) }

func (p *Paper[P]) names() []FigureName {
	var names []FigureName
	for _, f := range p.Figures {
		names = append(names, FigureName{f.Name, f.Title})
	}
	return names
}

// Scope says how much of a paper to reproduce.
type Scope struct {
	// Figure is the name of one figure, or empty for all.
	Figure string
	// Quick asks for a preview with fewer runs.
	Quick bool
	// Runs, if not 0, replaces the paper's own numbers of runs.
	Runs int
	// NoAlternatives leaves out trying the claims that do not hold with what the paper leaves open.
	NoAlternatives bool
}

// Reproduction is the work that reproducing a paper takes: fill in the summary
// of every point, then draw. Package sweep does that.
type Reproduction struct {
	Citation string
	Notes    []string
	Points   []Point
	Figures  []PlannedFigure
	Open     []Alternative
	Costly   bool
}

// Point is a choice of parameters and runs, with the place for its results.
type Point struct {
	Config  *Config
	Summary *Summary
	// Details, if not nil, is the place for the figures of run 0.
	Details *[]Figure
}

// PlannedFigure is a figure that waits for its points.
type PlannedFigure struct {
	FigureName
	Draw Draw
	// Points are those of the reproduction that this figure asked for.
	Points []Point
}

// Reproduction plans the figures of the experiment's paper, starting from the parameters in c.
func (c *Config) Reproduction(scope Scope) (*Reproduction, error) {
	e := c.experiment
	if e.reproduce == nil {
		return nil, fault.Inputf("%s reproduces no paper; use ammon run %[1]s", e.name)
	}
	var names []string
	for _, f := range e.figures {
		names = append(names, f.Name)
	}
	if scope.Figure != "" && !slices.Contains(names, scope.Figure) {
		return nil, fault.Inputf("%s has no figure %q; use one of %s", e.name, scope.Figure, strings.Join(names, ", "))
	}
	if err := c.values.Check(); err != nil {
		return nil, err
	}
	return e.reproduce(c, scope), nil
}

func (p *Paper[P]) reproduce(base *Config, scope Scope) *Reproduction {
	study := &Study[P]{base: base, scope: scope}
	r := &Reproduction{Citation: p.Citation, Notes: p.Notes, Open: p.Open, Costly: p.Costly}
	for _, f := range p.Figures {
		if scope.Figure == "" || scope.Figure == f.Name {
			first := len(study.points)
			draw := f.Plan(study)
			r.Figures = append(r.Figures, PlannedFigure{FigureName{f.Name, f.Title}, draw, slices.Clip(study.points[first:])})
		}
	}
	r.Points = study.points
	return r
}
