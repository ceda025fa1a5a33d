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

	// Known after check.
	options    Options
	started    time.Time
	work       []float32 // of one run of each point
	mostMemory float64
	revision   int // of the experiment's results
	inputs     inputs

	// Known after open.
	folder *folder.Folder
	state  state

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
	plan     func() (experiments.Plan, error)
	details  bool // the figures of run 0 are wanted
}

func newPoint(index int, settings []experiments.Setting, runs int, prepare func() (experiments.Plan, error)) *point {
	return &point{index: index, settings: settings, runs: runs, plan: sync.OnceValues(prepare)}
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
	if len(p.settings) == 0 {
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
	b.started, b.work, b.inputs = time.Now(), make([]float32, b.size), inputs{}
	for i := range b.size {
		if err := ctx.Err(); err != nil {
			return interruption{cause: err}
		}
		p := b.point(i)
		plan, err := p.plan()
		// A cluster's nodes may have more memory than the machine that submits.
		if err == nil && (i == 0 || plan.Memory > b.mostMemory) && (o.Slurm == nil || o.Memory > 0) {
			err = plan.Fits(o.Memory)
		}
		if err == nil {
			err = b.inputs.add(p.settings, true)
		}
		if err != nil {
			return p.blame(err)
		}
		b.work[i], b.mostMemory = float32(workOf(plan)), max(b.mostMemory, plan.Memory)
		b.outcome.Runs, b.revision = b.outcome.Runs+p.runs, plan.Revision
		b.note(plan.Notes...)
	}
	return b.inputs.add(b.fixed(b.base), false)
}

func workOf(plan experiments.Plan) float64 { return min(max(1, plan.Work), 1e30) }

const maxNotes = 20

// note passes on, and keeps for the report, the notes that are new.
func (b *batch) note(notes ...string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, note := range notes {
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

func (b *batch) close() { b.folder.Close() }
