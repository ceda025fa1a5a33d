package params

import (
	"flag"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/ammon/ammon/internal/fault"
)

type spiking struct {
	Tau float64 `toml:"tau" range:"(0,)"`
}

func (s *spiking) SetDefaults() { s.Tau = 0.02 }

type layer struct {
	Name    string   `toml:"name"`
	Units   int      `toml:"units" range:"[1,)"`
	Spiking *spiking `toml:"spiking"`
}

func (l *layer) SetDefaults() { l.Units = 100 }

type model struct {
	Rate     float32            `toml:"rate" range:"(0,0.1]" unit:"1/s" source:"ours: fitted" doc:"how fast it learns"`
	RateCA1  *float64           `toml:"rate_ca1"`
	Rule     string             `toml:"rule" choices:"none,oja"`
	Levels   int                `toml:"levels" choices:"2,3"`
	Wraps    bool               `toml:"wraps"`
	Overlaps []float64          `toml:"overlaps" range:"[0,1]"`
	Words    []string           `toml:"words"`
	Walls    [][2]float64       `toml:"walls"`
	Gains    map[string]float64 `toml:"gains"`
	Cue      struct {
		Size float64 `toml:"size"`
		File string  `toml:"file" file:"true"`
	} `toml:"cue"`
	Layers []layer `toml:"layers"`
}

func defaults() *model { return &model{Rate: 0.1, Rule: "none", Levels: 2, Overlaps: []float64{0.5}} }

func load(text string) (*Values, error) {
	doc, err := Parse("m.toml", []byte(text))
	if err != nil {
		return nil, err
	}
	v := Of(defaults())
	if err := v.Load(doc, "data"); err != nil {
		return nil, err
	}
	return v, v.Check()
}

const circuit = `rule = "oja"
walls = [[0, 0], [1, 0.5]]
gains = {mossy = 2}
cue.file = "rat.csv"

[[layers]]
name = "CA3"

[[layers]]
name = "CA1"
units = 4e2
[layers.spiking]

[[layers]]
`

func TestLoadFillsDefaultsAndFindsFiles(t *testing.T) {
	v, err := load(circuit)
	if err != nil {
		t.Fatal(err)
	}
	want := defaults()
	want.Rule, want.Walls, want.Gains = "oja", [][2]float64{{0, 0}, {1, 0.5}}, map[string]float64{"mossy": 2}
	want.Cue.File, _ = filepath.Abs(filepath.Join("data", "rat.csv"))
	want.Layers = []layer{{"CA3", 100, nil}, {"CA1", 400, &spiking{0.02}}, {"", 100, nil}}
	if !reflect.DeepEqual(v.Pointer(), want) {
		t.Errorf("got %+v, want %+v", v.Pointer(), want)
	}
}

func TestErrorsNameLineKeyAndRemedy(t *testing.T) {
	for text, want := range map[string]string{
		"\nrtae = 0.1":                    "m.toml, line 2: rtae: unknown key; did you mean rate?",
		"size = 1":                        "did you mean cue.size?",
		"[ceu]\nsize = 1":                 "line 1: ceu: unknown key; did you mean cue.size?",
		"[cue]\n\nsiez = 1":               "line 3: cue.siez: unknown key; did you mean cue.size?",
		"rate = 0":                        "line 1: rate: 0 is out of range; it must be above 0 and at most 0.1",
		"rate = nan":                      "rate: NaN is not a finite number",
		"rate = 1e300":                    "rate: 1e+300 is out of range",
		`rate = "fast"`:                   `rate: needs a number such as 0.5, not "fast"`,
		"rate =\u00a00.1":                 "line 1: not valid TOML: the line has a no-break",
		`cue.file = "C:\data"`:            "single quotes",
		strings.Repeat("[a]\n", 30_000):   "more than 20000 keys",
		"rate = 0,1":                      "line 1: not valid TOML",
		"wraps = true\nwraps = false":     "line 2: not valid TOML",
		`rule = "hebb"`:                   `rule: "hebb" is not a choice; use one of none, oja`,
		"levels = 4":                      "levels: 4 is not a choice; use one of 2, 3",
		"levels = 2.5":                    "levels: needs a whole number, not 2.5",
		"overlaps = [0.5, 2]":             "overlaps: 2 is out of range; it must be from 0 to 1",
		"walls = [[1, 2, 3]]":             "walls: needs a list of 2 values, not 3",
		"cue = 1":                         "cue: is a table; set one of its keys: cue.size, cue.file",
		"[layers]\nunits = 1":             "start each item with [[layers]]",
		circuit + "units = 0":             "line 15: layers.3.units: 0 is out of range",
		circuit + "spiking.tau = -1":      "line 15: layers.3.spiking.tau:",
		circuit + "name = \"DG\"\nunit=1": "line 16: layers.DG.unit: unknown key; did you mean layers.DG.units?",
		"layers = [\n{},\n{units = 0}]":   "line 3: layers.2.units:",
	} {
		if _, err := load(text); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func TestLocate(t *testing.T) {
	v, _ := load(circuit)
	v.Set("rule", "none", ".")
	for key, want := range map[string]string{
		"layers.CA1.units": "m.toml, line 11: layers.CA1.units: no",
		"layers.CA3.units": "m.toml, line 6: layers.CA3.units: no", // left out, so its table
		"rate":             "rate: no",
		"rule":             "rule: no", // no longer from the file
	} {
		if got := v.Locate(fault.Keyf(key, "no")).Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSet(t *testing.T) {
	original, _ := load(circuit)
	before := original.TOML()
	for _, c := range [][3]string{
		{"rate", ".05", "0.05"}, {"rate_ca1", "1e-3", "0.001"}, {"wraps", "True", "true"},
		{"rule", "none", "none"}, {"rule", `"none"`, "none"}, {"rule", "12", "12"},
		{"overlaps", "0.9", "[0.9]"}, {"overlaps", "0.1, 0.2", "[0.1, 0.2]"}, {"overlaps", "[]", "[]"},
		{"words", "[a,b]", `["a", "b"]`}, {"walls", "[[1,2]]", "[[1, 2]]"}, {"gains.mossy", "0", "0"}, {"gains.new", "3", "3"},
		{"layers.CA1.units", "1_000", "1000"}, {"layers.CA1.spiking.tau", "1", "1"}, {"layers.3.spiking.tau", "2", "2"},
	} {
		v := original.Clone()
		got, err := v.Set(c[0], c[1], ".")
		if err != nil || got.Value != c[2] || !slices.Contains(v.Settings(), got) {
			t.Errorf("%s=%s gave %+v, %v; want %s", c[0], c[1], got, err, c[2])
		}
	}
	if original.TOML() != before {
		t.Error("a change to a clone reached the original")
	}
	if _, err := original.Set("layers.CA2.units", "1", "."); err == nil || !strings.Contains(err.Error(), "did you mean layers.CA3.units?") {
		t.Errorf("an unknown layer gave %v", err)
	}
}

func TestSplitKeepsParenthesesWhole(t *testing.T) {
	got := Split("max(v, min(u, 0)),v,a(1.csv,b.csv")
	if want := []string{"max(v, min(u, 0))", "v", "a(1.csv", "b.csv"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestSplit(t *testing.T) {
	got := Split(`a, [1, 2],"x,\"y", {p = ","},it's,b`)
	if want := []string{"a", "[1, 2]", `"x,\"y"`, `{p = ","}`, "it's", "b"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestCommentsAndReference(t *testing.T) {
	shown := Of(defaults()).Commented()
	for _, want := range []string{"# How fast it learns. Unit: 1/s. Above 0 and at most 0.1. Source: ours: fitted.\nrate = 0.1\n", "# rate_ca1 = (not set)"} {
		if !strings.Contains(shown, want) {
			t.Errorf("%q is missing from\n%s", want, shown)
		}
	}
	if want := "| `layers.NAME.spiking.tau` | `0.02` |  |  | above 0 |  |"; !strings.Contains(Markdown(defaults()), want) {
		t.Errorf("%q is missing from\n%s", want, Markdown(defaults()))
	}
}

func TestWhatIsWrittenReadsBackTheSame(t *testing.T) {
	flag.Set("rapid.seed", "1")
	rapid.Check(t, func(t *rapid.T) {
		m, number := defaults(), rapid.Float64Range(-1e300, 1e300)
		m.Rate = rapid.Float32Range(1e-30, 0.1).Draw(t, "rate")
		m.RateCA1 = rapid.Ptr(number, true).Draw(t, "optional")
		m.Words = rapid.SliceOf(rapid.String()).Draw(t, "words")
		m.Gains = rapid.MapOf(rapid.String(), number).Draw(t, "gains")
		m.Layers = []layer{{rapid.String().Draw(t, "name"), rapid.IntMin(1).Draw(t, "units"), &spiking{1}}, {Units: 1}}
		for _, text := range []string{Of(m).TOML(), Of(m).Commented()} {
			v, err := load(text)
			if err != nil {
				t.Fatalf("%v in\n%s", err, text)
			}
			if got := v.Pointer().(*model); v.TOML() != Of(m).TOML() || got.Rate != m.Rate || !reflect.DeepEqual(got.RateCA1, m.RateCA1) || !slices.Equal(got.Words, m.Words) {
				t.Fatalf("%+v came back as %+v", m, got)
			}
		}
	})
}

func FuzzLoad(f *testing.F) {
	f.Add(circuit, "layers.CA1.units", "3")
	f.Add("layers = [{name = 'a', spiking = {tau = 1}}]\n[gains]\n'a.b' = 1", "words", "[a,[b]")
	f.Fuzz(func(t *testing.T, text, key, value string) {
		v, err := load(text)
		if err == nil {
			_, err = v.Set(key, value, ".")
		}
		if err == nil {
			_, err = load(v.TOML())
		}
		if err != nil && !fault.IsInput(err) {
			t.Fatal(err)
		}
	})
}
