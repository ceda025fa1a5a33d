package numpy

import (
	"bytes"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
	"github.com/ammon/ammon/internal/text"
)

func TestOpenedColumnsMatchThoseReadWhole(t *testing.T) {
	const rows, width = 30_001, 3
	values := make([]int32, rows*width)
	for i := range values {
		values[i] = int32(i)
	}
	var saved bytes.Buffer
	Write(&saved, values, rows, width)
	for _, order := range []string{"False", "True "} {
		path := testenv.File(t, strings.Replace(saved.String(), "False", order, 1))
		columnsBy := func(read func(*text.File, int) (Stored, error)) []Column {
			f, err := text.Open(path, MaxBytes)
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { f.Close() })
			a, err := read(f, len(values))
			if err != nil {
				t.Fatal(err)
			}
			return a.Columns()
		}
		whole, opened := columnsBy(ReadStored), columnsBy(OpenStored)
		for _, step := range []int{1, 20_000} { // The second pass goes back, and skips pages.
			for i := 0; i < rows; i += step {
				for k := range width {
					if got, want := opened[k].Number(i), whole[k].Number(i); got != want || opened[k].Err() != nil || opened[k].Held() > 0 {
						t.Fatalf("fortran_order %s, row %d, column %d: got %g and %v, want %g", order, i, k, got, opened[k].Err(), want)
					}
				}
			}
		}
	}
}
