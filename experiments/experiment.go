// Package experiments says what an experiment is: parameters in, tables out.
//
// [Define] makes an experiment from a parameter struct and a function that
// turns parameters into a [Plan]. A [Config] holds one choice of parameters,
// read from a file or set key by key. Package sweep runs it, once or many
// times, into an output folder.
//
// # Parameters
//
// The tags of a struct's fields give the parameter file, its checks and its reference:
//
//	toml:"fan_in"            the key; a field without it is no parameter
//	doc:"Inputs to a unit"   the meaning
//	unit:"s"                 the unit
//	range:"(0,1]"            the range of a number, or of each in a list; "[1,)" has no top
//	choices:"noisy,partial"  the strings or numbers allowed
//	source:"paper"           "paper", "ours: fitted" or "ours: assumed", with any detail
//	file:"true"              the path of an input file, made absolute and checksummed
//
// A field is a bool, a number or a string; a struct, which is a table, unless
// it is embedded; a slice or array; a map from strings; or a pointer, which is
// optional and stays unset in saved files while it is nil.
//
// A slice of structs is an array of tables. A dotted key reaches an item by its
// key "name", as in layers.CA1.units, or if it has none by its position from 1.
// A new item or optional table starts from its method SetDefaults(), if it has one.
//
// The keys format, experiment, seed, runs and sweep belong to every file.
package experiments

import (
	"context"
	"fmt"

	"github.com/ammon/ammon/internal/params"
)

// Definition describes an experiment whose parameters are the struct P.
type Definition[P any] struct {
	// Name is what the command line and parameter files call it.
	Name string
	// Title says in one short line what it is.
	Title string
	// Defaults returns the values of the keys that a file leaves out.
	Defaults func() P
	// Example, if not empty, is the parameter file that the name alone stands for.
	Example string
	// Prepare checks what the tags cannot, reads any input files and plans a
	// run. It writes nothing, and is quick and small whatever the sizes in p:
	// it is called for every point of a sweep before the first starts.
	Prepare func(p P) (Plan, error)
	// Paper, if not nil, is what the experiment reproduces.
	Paper *Paper[P]
}

// Plan is an experiment with checked parameters, ready to run.
type Plan struct {
	// Memory estimates the bytes that one run needs.
	Memory float64
	// SizeKey is the key to name if that is more than the machine has.
	SizeKey string
	// Work is the total that one run passes to Job.Progress.
	Work float64
	// Files names the files that a run writes into Job.Dir, so that a command can
	// refuse before it starts if one would replace an input or another output.
	Files []string
	// Revision counts the times that the experiment's results have been corrected.
	// A folder that keeps runs of an earlier revision gets a note.
	Revision int
	// Notes tell the user about the parameters or input files, once.
	Notes []string

	// Run does one run. Replicates may call it at the same time.
	Run func(ctx context.Context, job Job) (Result, error)
	// Headline, if not nil, picks the few rows that the short table shows. A
	// sweep's report draws the first of each point as one curve, the second as
	// another, and so on.
	Headline func(s *Summary) *Summary
	// Report, if not nil, describes the figures that show the means over runs.
	Report func(s *Summary) []Figure
}

// Experiment is a definition with the type of its parameters hidden, so that
// different ones fit in one list.
type Experiment struct {
	name, title string
	example     string      // the parameter file that the name stands for
	base        *Experiment // the experiment itself, unless it is an example of another

	defaults func() *params.Values
	prepare  func(*params.Values) (Plan, error)
	// reference lists the keys of the experiment's own parameters.
	reference func() string

	figures   []FigureName
	reproduce func(base *Config, scope Scope) *Reproduction
}

// file is everything that a parameter file holds.
type file[P any] struct {
	header
	Params P `toml:",inline"`
}

// Define returns the experiment that d describes.
func Define[P any](d Definition[P]) *Experiment {
	e := &Experiment{name: d.Name, title: d.Title, example: d.Example}
	e.base = e
	e.defaults = func() *params.Values {
		return params.Of(&file[P]{newHeader(d.Name), d.Defaults()})
	}
	e.prepare = func(v *params.Values) (Plan, error) {
		return d.Prepare(v.Clone().Pointer().(*file[P]).Params)
	}
	e.reference = func() string { return params.Markdown(new(d.Defaults())) }
	if d.Paper != nil {
		e.figures, e.reproduce = d.Paper.names(), d.Paper.reproduce
	}
	return e
}

// Example returns a parameter file of e under a name of its own, to be listed,
// shown and run like any experiment.
func (e *Experiment) Example(name, title, toml string) *Experiment {
	return &Experiment{name: name, title: title, example: toml, base: e.base}
}

// Name returns what the command line and parameter files call the experiment.
func (e *Experiment) Name() string { return e.name }

// Title says in one line what the experiment is.
func (e *Experiment) Title() string { return e.title }

// Show returns the experiment's parameter file, with comments.
func (e *Experiment) Show() string {
	if e.example != "" {
		return e.example
	}
	return params.Comment(e.title) + "\n" + e.defaults().Commented()
}

// Reference returns a Markdown section on the experiment's keys. An example has none of its own.
func (e *Experiment) Reference() string {
	if e.base != e {
		return ""
	}
	return fmt.Sprintf("## %s\n\n%s.\n\n%s", e.name, e.title, e.reference())
}
