package numpy

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"codeberg.org/sbinet/npyio"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/testenv"
	"github.com/ammon/ammon/internal/text"
)

func python(t *testing.T, dir, script string) {
	t.Helper()
	cmd := exec.Command(testenv.Python(t, "numpy"), "-c", "import numpy as np\n"+script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestReadsWhatNumPyWrites(t *testing.T) {
	dir := t.TempDir()
	python(t, dir, `
a = np.array([[1, 2, 3], [4, 5, -6]])
for i, dtype in enumerate(['f2', 'f4', '>f4', 'f8', '>f8', 'i1', '>i2', 'i4', 'i8']):
    for order in 'CF':
        np.save(f'{i}{order}', a.astype(dtype, order=order))
np.savez_compressed('zipped', np.asfortranarray(a))
np.save('records', np.rec.fromarrays(a.T, dtype=[('t', 'f8'), ('x', '>f4'), ('y', 'i2')]))
np.lib.format.write_array(open('v2.npy', 'wb'), a, version=(2, 0))
np.savetxt('text.txt', a, header='a b c')
np.savez('.cube', cube=np.asfortranarray(np.arange(24, dtype='u2').reshape(2, 3, 4)))`)
	paths, _ := filepath.Glob(filepath.Join(dir, "[^.]*"))
	if len(paths) != 22 {
		t.Fatalf("%d files", len(paths))
	}
	for _, path := range paths {
		if a, err := ReadMatrix(path, 6); err != nil || fmt.Sprint(a.Shape, a.Data) != "[2 3] [1 2 3 4 5 -6]" {
			t.Errorf("%s: got %v, %v", filepath.Base(path), a, err)
		}
	}
	cube, err := ReadArchive(filepath.Join(dir, ".cube.npz"), 24, "cube")
	must(t, err)
	if len(cube[0].Data) != 24 || !slices.IsSorted(cube[0].Data) {
		t.Errorf("got %v", cube)
	}
}

func TestStoredArraysKeepTheirType(t *testing.T) {
	dir := t.TempDir()
	python(t, dir, `
np.save('unsigned', np.array([2**64 - 1, 2**53 + 1], '>u8'))
np.save('signed', np.array([[-2**62 - 1], [3]]))
np.save('unicode', np.array(['tt\xe9', ' b'], '>U4'))
np.save('bytes', np.array([b'tt\xe9', b'b']))
np.save('fortran', np.asfortranarray([[1., 2], [3, 4.5]]))
np.save('aligned', np.array([(1, 2.5, 'a')], np.dtype([('n', 'u1'), ('x (\xb5m)', 'f8'), ("it's", 'S1')], align=True)))
np.save('nested', np.array([((7, 8), 1)], [('wave', 'f4', (2,)), (('A title', 't'), 'i2')]))`)
	for name, want := range map[string]string{
		"unsigned": ":18446744073709551615,9007199254740993,", "signed": ":-4611686018427387905,3,",
		"unicode": ":tté,b,", "bytes": ":tté,b,", "fortran": ":1,3,:2,4.5,",
		"aligned": "n:1,x (µm):2.5,it's:a,", "nested": "wave:,t:1,",
	} {
		f, err := text.Open(filepath.Join(dir, name+".npy"), MaxBytes)
		must(t, err)
		stored, err := ReadStored(f, 4)
		must(t, errors.Join(err, f.Close()))
		got := ""
		for _, column := range stored.Columns() {
			got += column.Name + ":"
			for i := range column.Len {
				got += column.Text(i) + ","
			}
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestNumPyReadsWhatIsWritten(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "rows.npy")
	s, err := OpenStream[float32](path, 2, 0)
	must(t, err)
	must(t, errors.Join(s.Append(1, 2, 3), s.Append(4), s.Finish(), s.Close()))
	var out bytes.Buffer
	must(t, WriteArchive(&out, Values("a", []int32{1, 2, 3, 4, 5, 6}, 3, 2), Values("none", []float64{}, 0, 3),
		Values("b", []bool{true, false}), Strings("s", []string{"é<", ""}), FromFile("rows", path)))
	must(t, os.WriteFile(filepath.Join(dir, "all.npz"), out.Bytes(), 0o666))
	python(t, dir, `
d = np.load('all.npz')
assert d['a'].tolist() == [[1, 2], [3, 4], [5, 6]] and d['a'].dtype == 'i4'
assert d['none'].shape == (0, 3) and d['b'].tolist() == [True, False]
assert d['s'].tolist() == ['\xe9<', ''] and d['rows'].tolist() == [[1, 2], [3, 4]]`)
}

func TestAnotherGoReaderAgrees(t *testing.T) {
	var out bytes.Buffer
	want, got := []float64{0.5, -2}, []float64{}
	must(t, Write(&out, want))
	must(t, npyio.Read(&out, &got))
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestAResumedStreamHasTheSameBytes(t *testing.T) {
	const rows, checkpoint = 20_000, 7_001
	var data []float32
	for i := range 3 * rows {
		data = append(data, float32(i))
	}
	var want bytes.Buffer
	must(t, Write(&want, data, rows, 3))
	for _, finished := range []bool{false, true} {
		path := filepath.Join(t.TempDir(), "a.npy")
		s, err := OpenStream[float32](path, 3, 0)
		must(t, err)
		must(t, errors.Join(s.Append(data[:3*checkpoint]...), s.Sync()))
		saved := s.Rows()
		must(t, s.Append(make([]float32, 3*rows)...))
		if finished {
			must(t, s.Finish())
		}
		must(t, s.Close())
		if _, err := OpenStream[float32](path, 3, 2*rows); !fault.IsInput(err) {
			t.Errorf("resuming beyond the end: %v", err)
		}
		if _, err := OpenStream[int32](path, 3, saved); !fault.IsInput(err) {
			t.Errorf("resuming as another type: %v", err)
		}
		s, err = OpenStream[float32](path, 3, saved)
		must(t, err)
		must(t, errors.Join(s.Append(data[3*checkpoint:]...), s.Finish()))
		if got, _ := os.ReadFile(path); !bytes.Equal(got, want.Bytes()) {
			t.Errorf("finished %v: the bytes differ", finished)
		}
	}
}

func TestAppendAllocatesNothing(t *testing.T) {
	s, err := OpenStream[float64](filepath.Join(t.TempDir(), "a.npy"), 1000, 0)
	must(t, err)
	defer s.Close()
	row := make([]float64, 1000)
	if n := testing.AllocsPerRun(100, func() { s.Append(row...) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestTextMatrices(t *testing.T) {
	for _, saved := range []string{
		"1,0,0.5\n0,1,2\n", "Patterns of rat 7\n\na;b;c\n1;0;0,5\n0;1;2;\n", ",0,1,2\n0,1,0,0.5\n1,0,1,2\n",
		"# made by hand\nTRUE FALSE .5\nfalse true 2", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,0,0.5\n\"2\",0,1,2\n",
	} {
		if a, err := ReadMatrix(testenv.File(t, saved), 6); err != nil || fmt.Sprint(a.Shape, a.Data) != "[2 3] [1 0 0.5 0 1 2]" {
			t.Errorf("%q: got %v, %v", saved, a, err)
		}
	}
}

func TestWantedColumnsAreFoundByName(t *testing.T) {
	for _, saved := range []string{"note,B,a\nok,2,1\n,4,3", "# b a\n2 1\n4 3", "1,2\n3,4"} {
		if a, err := ReadMatrix(testenv.File(t, saved), 4, "a", "b"); err != nil || fmt.Sprint(a.Shape, a.Data) != "[2 2] [1 2 3 4]" {
			t.Errorf("%q: got %v, %v", saved, a, err)
		}
	}
}

func TestBadMatrices(t *testing.T) {
	array := func(descr string, size int, shape ...int) string {
		return string(encodeHeader(descr, shape)) + strings.Repeat("\xff", size)
	}
	var archive bytes.Buffer
	must(t, WriteArchive(&archive, Values("a", []float64{1, 2})))
	for saved, want := range map[string]string{
		"":                            "no rows",
		"1,2\n3\n":                    ":2: row 2 has 1 values",
		"1,x\n3,4\n":                  `:1: row 1, column 2: "x"`,
		"x,1\n3,4\n":                  `:1: row 1, column 1: "x"`,
		"0,1,2,3,4\n1,0,0,1,0\n":      "pandas",
		"1,,2\n":                      "row 1, column 2",
		"1,2\nnan,4\n":                "row 2, column 1",
		"1,2,3\n1,2,3\n1,2,3\n":       ":3: the table is beyond the limit of 8",
		array("<f8", 8, 1<<30, 1<<30): "cut short",
		array("<u1", 9, 3, 3):         "limit of 8",
		array("<f4", 16, 2, 2):        "row 1, column 1",
		array("<u1", 8, 2, 2, 2):      "reshape",
		array("|O", 8, 1):             "not plain numbers",
		archive.String()[:200]:        "cut short",
		strings.Replace(archive.String(), "\xf0\x3f", "\xf1\x3f", 1): "damaged",
	} {
		if _, err := ReadMatrix(testenv.File(t, saved), 8); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80q: got %v, want %q", saved, err, want)
		}
	}
}

func FuzzReadStored(f *testing.F) {
	const dict = "{'descr': %s, 'fortran_order': False, 'shape': %s}"
	for _, descr := range []string{"'<U2'", "'|S3'", "'>i8'", "[('a', '<f2'), ('', '|V1'), (('t', 'b'), '|u1', (2,))]"} {
		for _, shape := range []string{"(2,)", "(2, 3)"} {
			header := fmt.Sprintf(dict, descr, shape)
			f.Add(magic + string([]byte{1, 0, byte(len(header)), 0}) + header + strings.Repeat("a", 48))
		}
	}
	f.Fuzz(func(t *testing.T, saved string) {
		stored, err := readStored(strings.NewReader(saved), int64(len(saved)), 1000)
		if err != nil {
			return
		}
		for _, column := range append(stored.Columns(), stored.Transposed().Columns()...) {
			for i := range column.Len {
				if cell := column.Text(i); !utf8.ValidString(cell) || column.IsNumber() && cell == "" {
					t.Errorf("%q, which is %g", cell, column.Number(i))
				}
			}
		}
	})
}

func FuzzReadMatrix(f *testing.F) {
	var array, archive bytes.Buffer
	must(f, errors.Join(Write(&array, []float32{1, 2, 3, 4}, 2, 2), WriteArchive(&archive, Values("a", []uint8{1, 2}))))
	for _, seed := range []string{array.String(), strings.Replace(array.String(), "False", "True ", 1), archive.String(), "b,a\n1,2", ",0,1\n0,1,2\n",
		strings.Replace(array.String(), "'<f4'", "[('a', '<f2')]", 1)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, saved string) {
		a, err := ReadMatrix(testenv.File(t, saved), 1000, "a", "b")
		if err != nil && !fault.IsInput(err) || err == nil && (len(a.Data) == 0 || len(a.Data) != a.Shape[0]*a.Shape[1]) {
			t.Errorf("got %v, %v", a, err)
		}
	})
}
