package circuit

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/kernels"
)

// keptCheckpoints keeps every checkpoint of a run, or gives one back.
type keptCheckpoints struct {
	saved [][]byte
	load  []byte
}

func (k *keptCheckpoints) Due() bool { return k.load == nil }

func (k *keptCheckpoints) Save(write func(io.Writer) error) error {
	data := new(bytes.Buffer)
	defer func() { k.saved = append(k.saved, data.Bytes()) }()
	return write(data)
}

func (k *keptCheckpoints) Load(read func(io.Reader) error) (err error) {
	if k.load != nil {
		err = read(bytes.NewReader(k.load))
	}
	return err
}

func TestEquationsAmongBuiltInPartsGiveTheSameBytes(t *testing.T) {
	const file = "testdata/mixed.toml"
	// outcome returns the table and the files that do not stream to disk.
	outcome := func(job experiments.Job, file string) string {
		job.Dir = t.TempDir()
		var all bytes.Buffer
		if err := runOnce(t, job, file).Table.WriteCSV(&all); err != nil {
			t.Fatal(err)
		}
		paths, _ := filepath.Glob(filepath.Join(job.Dir, "*.npz"))
		for _, path := range paths {
			data, _ := os.ReadFile(path)
			all.Write(data)
		}
		return all.String()
	}
	all := new(keptCheckpoints)
	want := outcome(experiments.Job{Checkpoints: all, Details: true}, file)
	for _, level := range kernels.Levels() {
		if outcome(experiments.Job{Kernels: level, Threads: 3}, file) != want {
			t.Errorf("the %v kernels differ", level)
		}
	}
	for i, checkpoint := range all.saved {
		if outcome(experiments.Job{Checkpoints: &keptCheckpoints{load: checkpoint}}, file) != want {
			t.Errorf("resuming from checkpoint %d of %d differs", i, len(all.saved))
		}
	}
	c, _ := configure(t, file)
	saved := filepath.Join(t.TempDir(), "config.toml")
	if err := os.WriteFile(saved, []byte(c.TOML()), 0o666); err != nil {
		t.Fatal(err)
	}
	if outcome(experiments.Job{}, saved) != want {
		t.Error("the saved file differs")
	}
}
