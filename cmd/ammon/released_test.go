package main

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
)

// Each NAME.toml in testdata/released is a short run, and NAME.csv is the
// results.csv that the binary of commit 678d297 wrote for it. Never make them
// again: a value may change only if it was wrong. Its column then goes into
// correctedColumns, and into "Corrections" in docs/limits.md.

// correctedColumns returns the columns of a stored run that held wrong values.
func correctedColumns(run string) []string {
	const information, fields, shifts = " bits bits_full shuffled_bits", " fields field_cm2 grid_spacing_cm", " shift_x_cm shift_y_cm"
	return strings.Fields(map[string]string{
		"treves2004": "bits_full metric_content", "treves2004.uniform": "bits_full metric_content", "treves-circuit": "bits_full",
		"treves2004.recorded": "bits bits_full metric_content", "decode": "bits bits_full",
		"circuit": information + fields, "spiking-ca1": information + fields, "grid-to-place": fields + shifts, "remapping": fields + shifts, "stdp-track": fields,
	}[run])
}

// readColumns returns the cells of a CSV file by the name of their column.
func readColumns(t *testing.T, path string) map[string][]string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has %d rows: %v", path, len(rows), err)
	}
	columns := map[string][]string{}
	for _, row := range rows[1:] {
		for i, name := range rows[0] {
			columns[name] = append(columns[name], row[i])
		}
	}
	return columns
}

// sameColumns checks that a table has every column of an earlier one, with the same cells unless it was corrected.
func sameColumns(t *testing.T, path, earlier string, corrected []string) {
	t.Helper()
	got := readColumns(t, path)
	for name, want := range readColumns(t, earlier) {
		if len(got[name]) != len(want) || !slices.Contains(corrected, name) && !slices.Equal(got[name], want) {
			t.Errorf("the column %s is\n%v\nand in %s it is\n%v", name, got[name], earlier, want)
		}
	}
}

func TestReleasedResultsAreKept(t *testing.T) {
	slow(t)
	limits, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "limits.md"))
	if err != nil {
		t.Fatal(err)
	}
	_, corrections, _ := strings.Cut(string(limits), "## Corrections")
	files, _ := filepath.Glob(filepath.Join("testdata", "released", "*.toml"))
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".toml")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			out := t.TempDir()
			start(t, "run --threads 1 --out", out, file).ends(t, 0, "")
			sameColumns(t, filepath.Join(out, "results.csv"), strings.TrimSuffix(file, ".toml")+".csv", correctedColumns(name))
			for _, column := range correctedColumns(name) {
				if !strings.Contains(corrections, "`"+column+"`") {
					t.Errorf("docs/limits.md does not tell users that %s was corrected", column)
				}
			}
		})
	}
}

func TestEveryReleasedExperimentHasAStoredRun(t *testing.T) {
	const released = 14 // the catalog starts with them
	for _, e := range catalog()[:released] {
		if _, err := os.Stat(filepath.Join("testdata", "released", e.Name()+".csv")); err != nil {
			t.Error(err)
		}
	}
}
