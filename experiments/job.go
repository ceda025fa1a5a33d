package experiments

import (
	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/machine"
	"github.com/ammon/ammon/kernels"
)

// Job is what one run is given beside its parameters. The rows of its result
// may depend on Seed and Run, and on nothing else here.
type Job struct {
	Seed uint64
	// Run counts the replicates from 0.
	Run     int
	Kernels kernels.Level
	// Threads is how many the run may use, at least 1.
	Threads int
	// Progress takes the work done since it was last called, from any goroutine.
	Progress func(work int)
	// Checkpoints, if not nil, holds the state of one call of an engine's Run,
	// or of any other one loop.
	Checkpoints engine.Checkpoints
	// Details asks for Result.Figures.
	Details bool
	// Dir, if not empty, is a folder for the run's own files, such as
	// recordings. They move to the output folder when the run has succeeded,
	// except those whose names start with a dot. A run that resumes from a
	// checkpoint finds them as it left them.
	Dir string
	// Shelf, if not nil, lets runs that begin alike do that part once.
	Shelf Shelf
}

// Shelf holds work that one run has done and another can use, such as trained weights. It may
// forget anything at any time, and several runs may use it at once. Neither side changes the bytes.
type Shelf interface {
	// Put keeps work under a key, which must name all that it depends on, with the seed and the run.
	Put(key string, work []byte)
	// Get returns the work with this key, or nil.
	Get(key string) []byte
}

// Engine returns the options for the job's network.
func (j Job) Engine() engine.Options {
	return engine.Options{
		Seed: j.Seed, Run: j.Run, Kernels: j.Kernels, Threads: j.Threads,
		Progress: j.Progress, Checkpoints: j.Checkpoints,
	}
}

// Result is what one run gives.
type Result struct {
	Table Table
	// Figures show this run in detail, if the job asked for that.
	Figures []Figure
	// Notes tell the user what happened, such as that a layer fell silent.
	Notes []string
	// Layouts names the layout that the engine chose for each projection.
	Layouts map[string]string
}

// Fits returns an error if one run needs more than a budget in bytes, or with 0
// more than this machine has. A cap on the process's address space holds in either case.
func (p Plan) Fits(bytes float64) error {
	if err := machine.Check(p.Memory, bytes); err != nil {
		return fault.Keyf(p.SizeKey, "one run %v; make it smaller or use more memory", err)
	}
	return nil
}
