package sweep

import (
	"encoding/gob"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/internal/checkpoint"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/journal"
)

// Beside its record in the journal, a run may have a checkpoint, a folder of
// its own files, and figures.

func checkpointName(t task) string {
	name := fmt.Sprintf("run%d-%x", t.run, t.id)
	if t.detailed() {
		name += "-details" // gathering figures adds to a run's state
	}
	return name + ".checkpoint"
}

func (b *batch) checkpointPath(t task) string { return b.path(checkpointsDir, checkpointName(t)) }

func (b *batch) checkpoint(t task) *checkpoint.File {
	return checkpoint.New(b.checkpointPath(t), t.id, b.options.Checkpoint)
}

func (b *batch) hasCheckpoint(t task) bool {
	_, err := os.Stat(b.checkpointPath(t))
	return err == nil
}

// withCheckpoints yields the runs that have a checkpoint.
func (b *batch) withCheckpoints() iter.Seq[task] {
	return func(yield func(task) bool) {
		files, _ := os.ReadDir(b.path(checkpointsDir)) // the folder is made with the first checkpoint
		if len(files) == 0 {
			return
		}
		byName := func(file os.DirEntry, name string) int { return strings.Compare(file.Name(), name) }
		for t := range b.tasks() {
			if _, found := slices.BinarySearchFunc(files, checkpointName(t), byName); found && !yield(t) {
				return
			}
		}
	}
}

// checkCheckpoints refuses an unsound checkpoint before any run starts.
func (b *batch) checkCheckpoints() error {
	for t := range b.withCheckpoints() {
		if !b.missing[t.number] {
			continue
		}
		if err := b.checkpoint(t).Load(func(io.Reader) error { return nil }); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) runDir(run int) string { return b.path(runsDir, strconv.Itoa(run)) }

// makeRunDir makes the folder for a run's files, empty unless the run has a checkpoint.
func (b *batch) makeRunDir(t task) error {
	if !b.hasCheckpoint(t) {
		if err := folder.RemoveState(b.options.Out, runsDir, strconv.Itoa(t.run)); err != nil {
			return err
		}
	}
	return folder.WriteError(b.runDir(t.run), os.MkdirAll(b.runDir(t.run), 0o777))
}

// runFileName returns the name of a run's file in the output folder. Those of
// later runs have the run in their names, as in weights-run1.npz.
func runFileName(name string, run int) string {
	if run == 0 {
		return name
	}
	ending := filepath.Ext(name)
	return fmt.Sprintf("%s-run%d%s", strings.TrimSuffix(name, ending), run, ending)
}

// parseRunFileName is the reverse of runFileName.
func parseRunFileName(full string) (name string, run int) {
	ending := filepath.Ext(full)
	if at := strings.LastIndex(strings.TrimSuffix(full, ending), "-run"); at >= 0 {
		run, _ = strconv.Atoi(full[at+len("-run") : len(full)-len(ending)]) // checked by making the name again
		if name = full[:at] + ending; run > 0 && runFileName(name, run) == full {
			return name, run
		}
	}
	return full, 0
}

// runFileNames returns the names in the output folder of the files that the plan says its runs write.
func (b *batch) runFileNames() (names []string, err error) {
	if b.kind != kindRun {
		return nil, nil
	}
	if total := len(b.files) * b.outcome.Runs; total > MaxRuns {
		return nil, fault.Keyf("runs", "would give %d files, above the limit of %d; use fewer runs, or a sweep, which saves none", total, MaxRuns)
	}
	for run := range b.outcome.Runs {
		for _, name := range b.files {
			names = append(names, runFileName(name, run))
		}
	}
	return names, nil
}

// arrangeRunFiles leaves in the output folder the files of the finished runs that
// are asked for, and no others. Those of further runs wait in the state for a later resume.
func (b *batch) arrangeRunFiles() error {
	finished := b.withCheckpoints() // as when a run was killed just as it had finished
	if b.kind == kindRun {
		finished = b.tasks()
		if err := b.withdrawFurtherRuns(); err != nil {
			return err
		}
	}
	for t := range finished {
		if b.missing[t.number] {
			continue
		}
		if err := b.collect(t); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) withdrawFurtherRuns() error {
	index, err := journal.Scan(b.path(journalDir))
	if err != nil {
		return err
	}
	for _, full := range b.folder.Names() {
		name, run := parseRunFileName(full)
		if run < b.outcome.Runs || slices.Contains(b.files, full) || strings.Contains(full, "/") || !index.Done(b.id(b.point(0), run)) {
			continue
		}
		if err := b.folder.Withdraw(full, filepath.Join(b.runDir(run), name)); err != nil {
			return err
		}
	}
	return nil
}

// collect removes a finished run's checkpoint and moves its files to the output folder.
func (b *batch) collect(t task) error {
	if err := folder.RemoveState(b.options.Out, checkpointsDir, checkpointName(t)); err != nil || b.kind != kindRun {
		return err
	}
	files, err := os.ReadDir(b.runDir(t.run))
	if err != nil && !os.IsNotExist(err) {
		return err
	}
	for _, file := range files {
		if strings.HasPrefix(file.Name(), ".") || file.IsDir() {
			continue
		}
		name, path := runFileName(file.Name(), t.run), filepath.Join(b.runDir(t.run), file.Name())
		if !slices.Contains(b.files, file.Name()) {
			if err := b.checkUnplannedFile(name, path, t.run); err != nil {
				return err
			}
		}
		if err := b.folder.Adopt(name, path); err != nil {
			return err
		}
	}
	return folder.RemoveState(b.options.Out, runsDir, strconv.Itoa(t.run))
}

// checkUnplannedFile refuses a file that the plan did not name if it would take the
// name of a table, or of a file of run 0. An earlier command may have written those.
func (b *batch) checkUnplannedFile(name, path string, run int) error {
	taken := append(tables(kindReproduce), configFile, failuresFile, "figures")
	if there, err := checksum(filepath.Join(b.options.Out, name)); err == nil && run > 0 && folder.Wrote(b.options.Out, name) {
		if file, _ := checksum(path); file.SHA256 != there.SHA256 { // a run that is done again gives the same bytes
			taken = append(taken, name)
		}
	}
	return folder.CheckNames(append(taken, name))
}

func (b *batch) detailsPath(p *point) string {
	return b.path(detailsDir, fmt.Sprintf("%x.gob", b.id(p, 0)))
}

// lacksDetails reports whether the run must be done, perhaps again, for its figures.
func (b *batch) lacksDetails(t task) bool {
	if !t.detailed() {
		return false
	}
	_, err := os.Stat(b.detailsPath(t.point))
	return err != nil
}

func (b *batch) saveDetails(p *point, figures []experiments.Figure) error {
	return folder.WriteWhole(b.detailsPath(p), func(w io.Writer) error { return gob.NewEncoder(w).Encode(figures) })
}

// details returns the figures of a point's run 0.
func (b *batch) details(p *point) []experiments.Figure {
	file, err := os.Open(b.detailsPath(p))
	if err != nil {
		return nil // run 0 failed
	}
	defer file.Close()
	var figures []experiments.Figure
	if err := gob.NewDecoder(file).Decode(&figures); err != nil {
		b.note(fmt.Sprintf("the report lacks the figures of run 0, since %s is damaged; delete it and add --resume to make them again", file.Name()))
	}
	return figures
}
