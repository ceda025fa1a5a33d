package sweep

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/journal"
	"github.com/ammon/ammon/internal/slurm"
)

// The kinds of batch, named for their commands.
const (
	kindRun       = "run"
	kindSweep     = "sweep"
	kindReproduce = "reproduce"
)

// batch is the points that one command computes into one folder.
type batch struct {
	kind  string
	base  *experiments.Config
	keys  []string              // the keys in which points differ
	usual []experiments.Setting // their values at the points that do not set them
	size  int
	point func(i int) *point
	// rebuildGrid, in a run or a sweep, makes the points anew once base has changed.
	rebuildGrid func() error
	// Of a reproduction. Its points grow by those of the retrials, once the claims have been judged.
	scope    experiments.Scope
	retrials []retrial
	shelf    experiments.Shelf // while its runs are done

	// Known after check.
	options  Options
	started  time.Time
	work     []float32 // of one run of each point
	memory   []float64 // the same in bytes
	revision int       // of the experiment's results
	files    []string  // that each run writes, if there is only one point
	inputs   inputs

	// Known after open.
	folder       *folder.Folder
	state        state
	configEdited bool   // the parameter file is the folder's config.toml, with text of the user's own
	missing      []bool // by a run's number: whether it is still to be done
	meter        *meter

	// On a cluster.
	job       *slurm.Job // while one is at work on the batch
	submitted bool       // by this command
	isTask    bool       // this process is a task of the job
	allocated float64    // the task's bytes of memory, or 0 for no limit

	outcome Outcome
	totals  totals

	mu       sync.Mutex
	notes    []string
	firstErr error // of the runs that failed in this process
}

// point is one choice of parameters.
type point struct {
	index    int
	settings []experiments.Setting // how it differs from the base
	runs     int
	config   func() (*experiments.Config, error)
	plan     func() (experiments.Plan, error)
	details  bool // the figures of run 0 are wanted
}

func newPoint(index int, settings []experiments.Setting, runs int, config func() (*experiments.Config, error)) *point {
	return &point{index: index, settings: settings, runs: runs, config: config, plan: sync.OnceValues(func() (experiments.Plan, error) {
		c, err := config()
		if err != nil {
			return experiments.Plan{}, err
		}
		return c.Prepare()
	})}
}

// locate adds the parameter file and its line to an error about one of the point's keys.
func (p *point) locate(err error) error {
	if err == nil {
		return nil
	}
	if c, _ := p.config(); c != nil {
		return c.Locate(err)
	}
	return err
}

func (p *point) String() string {
	words := make([]string, len(p.settings))
	for i, s := range p.settings {
		words[i] = s.Key + "=" + s.Value
	}
	return strings.Join(words, " ")
}

// blame names the point in an error, unless it is the only one.
func (p *point) blame(err error) error {
	if len(p.settings) == 0 || err == nil {
		return err
	}
	return fmt.Errorf("at %v: %w", p, err)
}

// signature is the same for equal settings in any order.
func signature(settings []experiments.Setting) string {
	lines := make([]string, len(settings))
	for i, s := range settings {
		lines[i] = fmt.Sprintf("%q=%q\n", s.Key, s.Value)
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

// id identifies a run by everything that its result depends on.
func (b *batch) id(p *point, run int) journal.ID {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s\n%s%d", b.state.Identity, signature(p.settings), run))
	return journal.ID(sum[:16])
}

// check prepares every point and checksums the input files. It writes nothing.
func (b *batch) check(ctx context.Context, o Options) (err error) {
	if b.options, err = o.resolved(); err != nil {
		return err
	}
	b.resetPoints()
	for i := range b.size {
		if err := ctx.Err(); err != nil {
			return interruption{cause: err}
		}
		p := b.point(i)
		if err := b.checkPoint(p); err != nil {
			return p.blame(err)
		}
		b.outcome.Runs += p.runs
	}
	if err := b.inputs.add(b.fixed(b.base), false); err != nil {
		return err
	}
	return b.traceInputs()
}

// resetPoints makes room for what checkPoint finds.
func (b *batch) resetPoints() {
	b.started, b.work, b.memory, b.inputs = time.Now(), make([]float32, b.size), make([]float64, b.size), inputs{}
}

// checkPoint prepares a point, checksums its own input files and notes what its runs need.
func (b *batch) checkPoint(p *point) error {
	plan, err := p.plan()
	if err != nil {
		return err
	}
	b.work[p.index], b.memory[p.index] = float32(workOf(plan)), plan.Memory
	b.revision, b.files = plan.Revision, plan.Files
	b.note(plan.Notes...)
	return b.inputs.add(p.settings, true)
}

// request names the runs that are asked for, beyond what all work in one folder shares.
func (b *batch) request() string {
	if b.kind == kindReproduce {
		return fmt.Sprintf("%+v", b.savedScope())
	}
	return fmt.Sprintf("%q x %d", b.base.Varied(), b.base.Runs())
}

func workOf(plan experiments.Plan) float64 { return min(max(1, plan.Work), 1e30) }

const maxNotes = 20

// note passes on, and keeps for the report, the notes that are new.
func (b *batch) note(notes ...string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, note := range notes {
		note = b.options.relabel(note)
		if len(b.notes) > maxNotes || slices.Contains(b.notes, note) {
			continue
		}
		if len(b.notes) == maxNotes {
			note = "further notes are left out; run one point alone to see all of its own"
		}
		b.notes = append(b.notes, note)
		b.options.Note(note)
	}
}

// path returns a path in the folder's state.
func (b *batch) path(parts ...string) string { return folder.State(b.options.Out, parts...) }
