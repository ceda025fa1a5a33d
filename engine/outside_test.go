package engine_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
)

// inAnotherModule copies files into a new module that uses this one, and returns what the go command prints there.
func inAnotherModule(t *testing.T, files []string, args ...string) string {
	if testing.Short() {
		t.Skip("builds a program")
	}
	const ammon = "github.com/ammon/ammon"
	dir := t.TempDir()
	for _, path := range append(files, "../go.mod", "../go.sum") {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if filepath.Base(path) == "go.mod" { // the same versions, so that nothing is downloaded
			data = fmt.Appendf(nil, "%s\nrequire %s v0.0.0\nreplace %[2]s => %[3]q\n", strings.Replace(string(data), ammon, "outside", 1), ammon, testenv.Root())
		}
		if err := os.WriteFile(filepath.Join(dir, filepath.Base(path)), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	program := exec.CommandContext(t.Context(), testenv.Tool(t, "go"), args...)
	program.Dir = dir
	output, err := program.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

// The program was written against the first release, and must not be changed.
func TestAnotherModuleBringsItsOwnLayerAndRule(t *testing.T) {
	// Step 1 gives 3 and the weights 2.5 and 4. Step 2 adds 10.5.
	if output := inAnotherModule(t, []string{"testdata/outside/main.go"}, "run", "."); output != "[13.5] [9.25 17.5]\n" {
		t.Error(output)
	}
}

func TestTheWorkedExampleNeedsNothingInternal(t *testing.T) {
	files, _ := filepath.Glob("../docs/qif/qif*")
	if output := inAnotherModule(t, files, "test", "-v", "-vet=off", "."); !strings.Contains(output, "PASS: TestQIFConforms") {
		t.Error(output)
	}
}
