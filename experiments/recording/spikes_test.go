package recording

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/params"
	"github.com/ammon/ammon/internal/testenv"
)

func spikesOf(t testing.TB, saved string) (string, error) {
	s, err := readSpikes(spikeOptions{File: testenv.File(t, saved), TimeUnits: "auto"}, time.Date(2024, 10, 7, 0, 0, 0, 0, time.UTC), room{})
	if err != nil {
		return "", err
	}
	return fmt.Sprint(s.units), nil
}

func savedSpikes() map[string]string {
	const want = "[{2 [0.5 1.5]} {10 [1]}]"
	var archive, array bytes.Buffer
	numpy.WriteArchive(&archive, numpy.Values("t", []float32{1.5, 1, 0.5}), numpy.Values("unit", []int32{2, 10, 2}))
	numpy.Write(&array, []float64{2, 1.5, 10, 1, 2, 0.5}, 3, 2)
	return map[string]string{
		"unit,t\n2,1.5\n10,1\n2,0.5":                                                          want,
		"Sorted by hand\nTime (ms);Cluster;amp\n1500;2;1,5\n1000;10\n500;2":                   want,
		"# unit t\n2.0e+00 1.5e+00\n1.0e+01 1.0e+00\n2.0 5.0e-01":                             want,
		"1.5,2\n1,10\n0.5,2":                                                                  want,
		"cell,time\n2,2024-10-07T00:00:01.5\n10,2024-10-07T00:00:01\n2,2024-10-07T00:00:00.5": want,
		archive.String(): want,
		array.String():   want,
		"unit,t\n3.10,1\n3.1,2\n007,3\n7,4\n#1,5\n# 1,6": "[{3.1 [2]} {3.10 [1]} {007 [3]} {7 [4]} {#1 [5]}]",
		"Channel,Unit,Timestamp\n1,1,1\n2,1,2":           "[{1/1 [1]} {2/1 [2]}]",
		"probe,tetrode_id,cell,t\na,1,1,1\nb,1,1,2":      "[{a/1/1 [1]} {b/1/1 [2]}]",
		"tetrode,cell,t\n1,1,1\n2,1,2":                   "[{1/1 [1]} {2/1 [2]}]",
	}
}

func TestSpikeFiles(t *testing.T) {
	for saved, want := range savedSpikes() {
		if got, err := spikesOf(t, saved); err != nil || got != want {
			t.Errorf("%q: got %s, %v; want %s", saved, got, err, want)
		}
	}
	for saved, want := range map[string]string{
		"": "no table", "unit,t\n": "no spikes", "unit,t\n1,1\n1,nan": ":3:", "unit,t\n,1": ":2: the spike has no unit", "unit,t\n1,0,5": ":2: the row has 3",
		"a,b\n1,2": `"a", "b"`, "1,2,3": "no header", "1.5,2.5": "either column", "unit,sample\n1,30000": "spikes.sample_rate",
	} {
		if _, err := spikesOf(t, saved); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", saved, err, want)
		}
	}
}

func TestTheOrderOfSpikesDoesNotMatter(t *testing.T) {
	rows := []string{"b,3", "a b,2", "12,1", "b,-1", "3,7", `"x,y",4`, "12,0.5"}
	for seed := range 30 {
		saved := "unit,t\n" + strings.Join(rapid.Permutation(rows).Example(seed), "\n")
		if got, err := spikesOf(t, saved); got != "[{3 [7]} {12 [0.5 1]} {a b [2]} {b [-1 3]} {x,y [4]}]" {
			t.Errorf("%q: got %s, %v", saved, got, err)
		}
	}
}

func FuzzReadSpikes(f *testing.F) {
	for saved := range savedSpikes() {
		f.Add(saved)
	}
	f.Add(",group,unit,t,count,label\n0,a,1,1,2,good\n1,b,1,2,0,noise")
	f.Fuzz(func(t *testing.T, saved string) {
		if got, err := spikesOf(t, saved); err != nil && !fault.IsInput(err) || err == nil && (got == "[]" || strings.Contains(got, " []}") && !strings.Contains(saved, "[")) {
			t.Errorf("got %s, %v", got, err)
		}
	})
}

// spikeCase is an input, read with settings such as "labels=good". If units is
// empty it must be refused, with an error that holds says. Otherwise a note must
// hold says, or there must be none if that is empty.
type spikeCase struct{ input, settings, units, says string }

func (c spikeCase) check(t *testing.T, path string) {
	t.Helper()
	o := spikeOptions{File: path, TimeUnits: "auto"}
	for setting := range strings.FieldsSeq(c.settings) {
		key, value, _ := strings.Cut(setting, "=")
		if _, err := params.Of(&o).Set(key, value, "."); err != nil {
			t.Fatal(err)
		}
	}
	s, err := readSpikes(o, time.Time{}, room{})
	notes := strings.Join(s.notes, "\n")
	switch {
	case c.units == "" && (!fault.IsInput(err) || !strings.Contains(err.Error(), c.says)):
		t.Errorf("%.100q with %q: got %v, want an error with %q", c.input, c.settings, err, c.says)
	case c.units != "" && (err != nil || fmt.Sprint(s.units) != c.units || !strings.Contains(notes, c.says) || c.says == "" && notes != ""):
		t.Errorf("%.100q with %q: got %v, %v, notes %q; want %s and %q", c.input, c.settings, s.units, err, notes, c.units, c.says)
	}
}

func checkTables(t *testing.T, cases []spikeCase) {
	t.Helper()
	for _, c := range cases {
		c.check(t, testenv.File(t, c.input))
	}
}

func TestAColumnThatSplitsAUnitIsUsedOrNamed(t *testing.T) {
	const rows, split, merged = ",unit,t\na,1,1\nb,1,2\na,1,4", "[{a/1 [1 4]} {b/1 [2]}]", "[{1 [1 2 4]}]"
	checkTables(t, []spikeCase{
		{"group" + rows, "", split, `"group"`},
		{"Brain Region" + rows, "", split, `"Brain Region"`},
		{"Bündel" + rows, "", merged, `did not use "Bündel"`},
		{"Bündel" + rows, "group_columns=bündel", split, `"Bündel"`},
		{rows, "", merged, `did not use "1"`},
		{"area,unit,t\n0.7,1,1\n0.8,1,2\n0.9,1,4", "", merged, `did not use "area"`},
		{"channel" + rows, "ignore_columns=channel", merged, ""},
		{"wire" + rows, "group_columns=wires", "", `has "wire", "unit", "t"`},
		{",unit,t,depth\n0,1,1,80\n1,1,2,80\n2,2,4,90", "", "[{1 [1 2]} {2 [4]}]", ""},
		{"region,tetrode,unit,t\nCA1,1,1,1\nCA3,2,1,2", "", "[{1/1 [1]} {2/1 [2]}]", `used "tetrode" to`},
		{"unit,t\n1152921504606846977,1\n1152921504606846976,2", "", "[{1152921504606846976 [2]} {1152921504606846977 [1]}]", ""},
		{"unit,t\n1.15292E+18,1", "", "[{1.15292E+18 [1]}]", "cannot hold all its digits"},
	})
}

func TestAColumnThatWeighsRowsIsUsedOrNamed(t *testing.T) {
	const rows, weighed = "\n1,1,2\n1,2,0\n2,4,1\n3,4,0", "[{1 [1 1]} {2 [4]}]"
	checkTables(t, []spikeCase{
		{"unit,t,count" + rows, "", weighed, "3 spikes from 4 rows"},
		{"unit,t,n_spikes" + rows, "", weighed, `1 unit with no spikes: "3"`},
		{"unit,t,k" + rows, "", "[{1 [1 2]} {2 [4]} {3 [4]}]", `did not use "k"`},
		{"unit,t,k" + rows, "count_column=k", weighed, `took "k"`},
		{"unit,t,n_spikes\n1,1,3\n1,2,3\n1,4,3\n2,5,1", "", "[{1 [1 2 4]} {2 [5]}]", "each unit's total"},
		{"unit,t,count\n1,1,0.5", "", "", `:2: "count" is "0.5"`},
		{"unit,t,count\n1,1,0", "", "", "no spikes"},
		{"unit,t,count\n1,1,99000000\n1,2,98000000", "", "", "beyond the limit"},
	})
}

func TestKeysChooseUnits(t *testing.T) {
	const table = "probe,shank,cluster,t,verdict\n1,1,5,1,Good\n1,2,6,2,mua\n2,2,7,3,noise\n2,3,8,4,"
	checkTables(t, []spikeCase{
		{table, "", "[{5 [1]} {6 [2]} {8 [4]}]", `1 unit labelled noise ("7")`},
		{table, "labels=good,NOISE", "[{5 [1]} {7 [3]}]", "2 of 4 units"},
		{table, "labels=unsorted", "[{8 [4]}]", "1 of 4"},
		{table, "units=[7,5]", "[{5 [1]} {7 [3]}]", "2 of 4"},
		{table, "groups=3", "[{8 [4]}]", "1 of 4"},
		{table, "groups=shank=2", "[{6 [2]}]", "noise"},
		{table, "groups=2", "", `"probe=2", "shank=2"`},
		{table, "units=9", "", `choose from "5", "6", "7", "8"`},
		{table, "labels=god", "", `"good", "mua"`},
		{table, "units=5 labels=mua", "", "none of its 4 units"},
		{"unit,t,group\n1,1,good\n1,2,noise", "", "[{good/1 [1]}]", "noise/1"},
		{"unit,t,label\n1,1,good\n1,2,Good\n2,3,noise", "", "[{1 [1 2]}]", "labelled noise"},
		{"unit,t,kind\n1,1,pyr\n2,2,int", "label_column=kind labels=pyr", "[{1 [1]}]", "1 of 2"},
		{"unit,t\n1,1", "labels=good", "", "spikes.label_column"},
		{"unit,t\n1,1", "groups=1", "", "spikes.group_columns"},
	})
}

func TestColumnOrder(t *testing.T) {
	const timeFirst, want = "100 1\n200 4\n400 4", "[{1 [1]} {4 [2 4]}]"
	checkTables(t, []spikeCase{
		{timeFirst, "sample_rate=100", "", "column order"},
		{timeFirst, "sample_rate=100 columns=[2,1]", want, ""},
		{"# Rat 7\n" + timeFirst, "sample_rate=100 columns=2,1", want, ""},
		{"1 100\n4 200\n4 400", "sample_rate=100", want, ""},
		{"when,who\n1,1\n2,4\n4,4", "columns=who,when", want, ""},
		{"when,who\n1,1\n2,4\n4,4", "columns=2,1", want, ""},
		{"1,1,7\n2,4,7\n4,4,8", "columns=2,1", want, `did not use "3"`},
		{timeFirst, "columns=1", "", "list two columns"},
		{"unit,t\n1,1", "columns=1,3", "", "list two columns"},
	})
}

func TestTracesAreNotSpikes(t *testing.T) {
	// frames returns 60 rows of a time with jitter, and a value.
	frames := func(format string, value func(i int) float64) (rows string) {
		for i := range 60 {
			rows += fmt.Sprintf(format, float64(i)/10+float64(i%3)/1000, value(i))
		}
		return rows
	}
	dff, raw, raster := func(i int) float64 { return float64(i*7%13) / 16 }, func(i int) float64 { return float64(900 + i*7%31) }, func(i int) float64 { return float64(i % 7 / 6) }
	for _, table := range []string{
		"t,cell\n" + frames("%g,%g\n", dff), "time,neuron\n" + frames("%g,%g\n", raw), "t,unit\n" + frames("%g,%g\n", raster),
		frames("%g,%g\n", raw), frames("%g,%g\n", dff), "t,roi1,roi2\n" + frames("%g,%g,1\n", dff), "t,cell\n0,0.91\n0.2,0.97\n0.5,0.93",
		"cell,t,Signal\n" + frames("a,%g,%g\n", dff), "cell,t,k\n" + frames("1,%g,%g\n", raster) + frames("2,%g,%g\n", raster),
		"cell,t,F\n1,0,5\n2,0,6\n1,1,7\n2,1,8\n1,9,5\n2,9,6",
		"cell,t,F\n1,0,5\n1,1,6\n1,2,5\n1,4,6\n1,5,5\n1,6,6\n1,7,5\n1,9,6\n1,10,5\n1,11,6\n1,12,5\n1,13,6", // Two frames were dropped.
	} {
		checkTables(t, []spikeCase{{table, "", "", "are not spikes"}})
	}
	checkTables(t, []spikeCase{
		{"cell,t,dff\n1,0.2,1.5\n1,3,0.7\n2,1,0.9", "", "[{1 [0.2 3]} {2 [1]}]", `did not use "dff"`},
		{"cell,t,F\n1,0,5\n2,0,6\n1,1,7\n2,1,8\n1,9,5\n2,9,6", "ignore_columns=F", "[{1 [0 1 9]} {2 [0 1 9]}]", ""},
	})
}
