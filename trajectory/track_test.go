package trajectory

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/params"
	"github.com/ammon/ammon/internal/testenv"
)

// readTrack reads a file with settings such as "fps=10".
func readTrack(t testing.TB, path, settings string) (*Track, error) {
	o := DefaultOptions()
	for setting := range strings.FieldsSeq(settings) {
		key, value, _ := strings.Cut(setting, "=")
		if _, err := params.Of(&o).Set(key, value, "."); err != nil {
			t.Fatal(err)
		}
	}
	o.File = path
	return ReadTrack(o)
}

func mustTrack(t testing.TB, saved, settings string) *Track {
	t.Helper()
	track, err := readTrack(t, testenv.File(t, saved), settings)
	if err != nil {
		t.Fatalf("%q: %v", saved, err)
	}
	return track
}

func csvOf(track *Track) string {
	var out bytes.Buffer
	track.WriteCSV(&out)
	return out.String()
}

const (
	cleanTrack = "t,x,y\n0,0.123,-0.5\n0.1,0.25,0.75\n"
	video      = "fps=10 pixels_per_metre=100 "
	twoMice    = "scorer,s,s,s,s,s,s\nindividuals,m1,m1,m1,m2,m2,m2\nbodyparts,nose,nose,nose,nose,nose,nose\ncoords,x,y,likelihood,x,y,likelihood\n" +
		"0,1,1,1,12.3,-50,0.9\n1,1,1,1,25,75,0.9\n2,1,1,1,0,0,0.1\n"
	twoTracks = "track,frame_idx,instance.score,tail.y,tail.x,tail.score,nose.score,nose.x,nose.y\n" +
		"a,0,1,1,1,1,1,1,1\na,1,1,1,1,1,1,1,1\nb,0,0.1,1,1,1,,12.3,-50\nb,1,nan,1,1,1,0.9,25,75\n,2,,,,,,,\nb,3,1,1,1,1,0.1,9,9\n"
	ethoVision = "\"Number of header lines:\";\"6\";\r\n\"Experiment\";\"Open field\";\r\n\"Start time\";\"07/10/2024 10:44:40.613\";\r\n\r\n" +
		"\"Trial time\";\"Recording time\";\"X center\";\"Y center\";\"X nose\";\"Y nose\";\"Velocity\";\r\n\"s\";\"s\";\"cm\";\"cm\";\"cm\";\"cm\";\"cm/s\";\r\n" +
		"0;0;12,3;-50;1;1;\"-\";\r\n0,1;0,1;25;75;1;1;3;\r\n0,2;0,2;\"-\";\"-\";1;1;\"-\";\r\n"
)

type savedTrack struct{ saved, settings string }

func savedTracks() []savedTrack {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(ethoVision)
	return []savedTrack{
		{cleanTrack, ""},
		{"0 0.123 -0.5\n0.1 0.25 0.75", ""},
		{"Rat 7, day 2\n\n0,0.123,-0.5\n0.1,0.25,0.75", ""},
		{"Session x, y\nY;Note;TIME;X\n-0,5;\"a;b\";0;0,123\n;;;\n0,75;;0,1;0,25", ""},
		{"t (ms) x (cm) y (cm)\n0 12.3 -50\n100 25 75", ""},
		{"# rat 7\n# time_ms pos_x_mm pos_y_mm\n0,123,-500\n100,250,750", ""},
		{"\ufeff,frame,timestamp,xpos,ypos,goal_x,goal_y,x_velocity,y_velocity\r\n0,7,0,0.123,-0.5,1,1,1,1\r\n1,8,0.1,0.25,0.75,1,1,1,1\r\n", ""},
		{"\"t\" \"x\" \"y\"\n\"1\" 0 0.123 -0.5\n\"2\" 0.1 0.25 0.75", ""},
		{"time\tx\ty\n2024-10-07 23:59:59.95\t0.123\t-0.5\n2024-10-08 00:00:00.05\t0.25\t0.75", ""},
		{"t,x,y\n0:00:00,0.123,-0.5\nt,x,y\n0:00:00.1,NaN,NaN\n0:00:00.1,0.25,0.75\n0:00:00.1,9,9\n,1,1", ""},
		{"t,x,y\n0,12.3,-50\n100,25,75", "units=cm time_units=ms"},
		{"x,y\n12.3,-50\n25,75\n,\n", video},
		{"0,12.3,-50\n1,25,75", video},
		{"when,left,up\n0,0.123,-0.5\n0.1,0.25,0.75", `columns=["when","left","up"]`},
		{"9,0.123,-0.5,0\n9,0.25,0.75,0.1", `columns=["4","2","3"]`},
		{"t,id,x,y\n0,1,1,1\n0,2,0.123,-0.5\n0.1,1,1,1\n0.1,2,0.25,0.75", "individual=2"},
		{"scorer,s,s,s\nbodyparts,nose,nose,nose\ncoords,x,y,likelihood\n0,12.3,-50,1\n1,25,75,1\n2,3,3,0.59", video},
		{twoMice, video + "individual=m2"},
		{twoTracks, video + "individual=b point=Nose"},
		{"video_path,frame_idx,track,instance_idx,instance_score,node,x,y,score\nv,0,a,0,1,nose,12.3,-50,1\nv,0,a,0,1,tail,1,1,1\nv,1,a,0,1,nose,25,75,1\nv,2,a,0,1,nose,1,1,0", video + "point=nose"},
		{"Item1.RegionOfInterest.X,Item1.RegionOfInterest.Y,Item1.Timestamp,Item3.Value.Centroid.X,Item3.Value.Centroid.Y,Item3.Timestamp\n" +
			"0,0,5,12.3,-50,2024-10-07T10:44:40.6138240+01:00\n0,0,6,25,75,2024-10-07T10:44:40.7138240+01:00", "pixels_per_metre=100"},
		{"12.3 -50 2024-10-07T10:44:40.6138240+01:00 \n25 75 2024-10-07T10:44:40.7138240+01:00 \n", "pixels_per_metre=100"},
		{"File,Location_Thresh,Use_Window,Window_Weight,Window_Size,Start_Frame,Frame,X,Y,Distance_px,ROI_coordinates\n" +
			"a.avi,99,True,0.9,100,0,0,12.3,-50,0,\"{'xs': [1, 2]}\"\na.avi,99,True,0.9,100,0,1,25,75,3,\"{'xs': [1, 2]}\"", video},
		{wide, "point=center"},
	}
}

func TestEveryFormatGivesTheCleanTrack(t *testing.T) {
	for _, c := range savedTracks() {
		if got := csvOf(mustTrack(t, c.saved, c.settings)); got != cleanTrack {
			t.Errorf("%q gives %q", c.saved, got)
		}
	}
}

func TestNumPyTracks(t *testing.T) {
	cmd := exec.Command(testenv.Python(t, "numpy"), "-c", `
import numpy as np
a = np.array([[0, .125, -.5], [.25, .25, .75], [.5, np.nan, 1], [.75, 1, 2]])
t, pos = a[:, 0], a[:, 1:]
np.save('rows', a); np.save('fortran', np.asfortranarray(a, 'f4')); np.save('across', a.T)
np.save('records', np.rec.fromarrays(a.T[::-1], names='y,x,time'))
np.savez('plain', t=t, pos=pos, note=np.array({'rat': 7}))
np.savez_compressed('zipped', t=t[:, None], pos=np.asfortranarray(pos, 'f4'))
np.savez('vectors', time_ms=t * 1000, X=pos[:, 0], Y=pos[:, 1])
np.savez('units', timestamps=t, position_cm=pos.T * 100); np.savez('single', a)
np.savez('.short', t=t[1:], pos=pos); np.savez('.other', a=t, b=pos); np.savez('.back', t=-t, pos=pos); np.save('.flat', t)`)
	cmd.Dir = t.TempDir()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, name := range strings.Fields("rows.npy fortran.npy across.npy records.npy plain.npz zipped.npz vectors.npz units.npz single.npz") {
		track, err := readTrack(t, filepath.Join(cmd.Dir, name), "")
		if err != nil || csvOf(track) != "t,x,y\n0,0.125,-0.5\n0.25,0.25,0.75\n0.75,1,2\n" {
			t.Errorf("%s: got %v, %v", name, track, err)
		}
	}
	for name, want := range map[string]string{".short.npz": "has 3 values", ".other.npz": `"a", "b"`, ".back.npz": "index 1: time runs backwards", ".flat.npy": "shape [4]"} {
		_, err := readTrack(t, filepath.Join(cmd.Dir, name), "")
		wantInputError(t, err, want)
	}
}

func wantInputError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !fault.IsInput(err) || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want an input error with %q", err, part)
		}
	}
}

func TestTracksThatAreRefused(t *testing.T) {
	for c, want := range map[savedTrack][]string{
		{"", ""}:                                            {"no table", "DeepLabCut"},
		{"t,x,y\n", ""}:                                     {"no positions"},
		{"\x89HDF\r\n", ""}:                                 {"HDF5", "save_as_csv"},
		{`{"t": [1, 2, 3]}`, ""}:                            {"JSON", "Export a CSV"},
		{"t,x,y\n1,0,0\n\n0.5,0,0", ""}:                     {":4: time runs backwards"},
		{"t,x,y\n0,0,0\n1,abc,0", ""}:                       {`:3: column "x": "abc"`},
		{"0,abc,0\n1,1,0", ""}:                              {`:1: column "2": "abc"`},
		{"t,x,y\n#DIV/0!,0,0\n1,0,0", ""}:                   {":2:", "not a time"},
		{"t,x,y\n0,inf,0", ""}:                              {":2:", "finite"},
		{"t,x,y\n0,1e30,0", ""}:                             {":2:", "out of range"},
		{"t,x,y\n0,0,0\n1,0", ""}:                           {":3: the row has 2 cells"},
		{"t,x,y\n0,5,1,5,2,5", ""}:                          {":2: the row has 6 cells"},
		{"t,x,y\n0,0,0\n0:01,0,0", ""}:                      {":3:", "in one way"},
		{"t,x,y\n07/10/2024 10:44:40,0,0", ""}:              {":2:", "ISO 8601"},
		{"t,x,y\n0,nan,-", ""}:                              {"every row"},
		{"a,b,c\n0,0,0", ""}:                                {`"a", "b", "c"`, "trajectory.columns"},
		{"0,1,2,3\n", ""}:                                   {"trajectory.columns"},
		{"x,y\n1,2", ""}:                                    {"trajectory.fps"},
		{"0.5,1,2", "fps=30"}:                               {"no frame number"},
		{"t,x (px),y (px)\n0,1,2", ""}:                      {"trajectory.pixels_per_metre"},
		{"t,x (cm),y (cm)\n0,1,2", "units=m"}:               {"in cm, but trajectory.units is m"},
		{"t (ticks),x (ells),y (ells)\n0,1,2", ""}:          {"trajectory.time_units", "trajectory.units"},
		{"start time,end time,x,y\n0,1,2,3", ""}:            {"may be the time"},
		{"t,x,y,x,y\n0,1,2,3,4", ""}:                        {"several columns"},
		{cleanTrack, "point=nose"}:                          {"names none"},
		{twoMice, ""}:                                       {`trajectory.individual to one of "m1", "m2"`, "trajectory.fps", "trajectory.pixels_per_metre"},
		{twoMice, video + "individual=m3"}:                  {`"m3"`, `"m1", "m2"`},
		{twoMice, video + "individual=m2 min_confidence=1"}: {"min_confidence"},
		{twoTracks, ""}:                                     {`trajectory.individual to one of "a", "b"`, `trajectory.point to one of "tail", "nose"`},
		{twoTracks, video + "point=nose individual=c"}:      {`"a", "b"`},
		{"track,frame_idx,a.x,a.y\n,0,1,1\n,0,2,2", video}:  {":3: a second animal"},
		{ethoVision, ""}:                                    {`"center", "nose"`},
	} {
		_, err := readTrack(t, testenv.File(t, c.saved), c.settings)
		wantInputError(t, err, want...)
	}
}

func TestAnEmptyRowIsALostFrameWhereRowsCountTheTime(t *testing.T) {
	for _, saved := range []string{"x,y\n,\n1,2\n,\n\n3,4", "x\ty\n\t\n1\t2\n\t\n\n3\t4", ",\n1,2\nnan,nan\n3,4"} {
		if got := csvOf(mustTrack(t, saved, "fps=10")); got != "t,x,y\n0.1,1,2\n0.3,3,4\n" {
			t.Errorf("%q gives %q", saved, got)
		}
	}
}

func TestAJumpIsKeptWithANote(t *testing.T) {
	notes := mustTrack(t, "0,1,1\n0.02,0,0\n0.04,1,1\n0.041,1.02,1", "").Summary().Notes
	if len(notes) != 1 || !strings.Contains(notes[0], "kept 2 jumps") {
		t.Errorf("got %q", notes)
	}
}

func TestSummaryCountsWhatWasLeftOut(t *testing.T) {
	s := mustTrack(t, "t,x,y,confidence\n0,0,0,1\n0.1,,,1\n0.5,0.3,0.4,1\n0.5,9,9,1\n0.6,9,9,0\n2.5,1,1,1\n3,1,0.9,1", "").Summary()
	// 0.5 m and 0.1 m in half a second each, around a gap of two.
	if s.Samples != 4 || s.Dropped != (Dropped{1, 1, 1}) || s.Gaps != 1 || s.GapTime != 2 || math.Abs(s.MeanSpeed-0.6) > 1e-12 || s.TopSpeed != 1 || s.High != (Point{1, 1}) {
		t.Errorf("got %+v", s)
	}
	for _, want := range []string{"repeated timestamp, the first at", "input:5", "bridged 1 short", "left out 1 gap"} {
		if !strings.Contains(strings.Join(s.Notes, "\n"), want) {
			t.Errorf("no %q in %q", want, s.Notes)
		}
	}
}

// The counts and first positions were read from the files with pandas and NumPy.
func TestRealTrackingFiles(t *testing.T) {
	for _, c := range []struct {
		name, settings, format string
		samples                int
		first                  Point
	}{
		{"sargolini.npz", "", "NumPy", 29800, Point{0.8098, 0.2313}},
		{"track_position.csv", "units=px pixels_per_metre=100", "table", 54018, Point{2.38, 2.17}},
		{"dlc_single.csv", video + "point=Center", "DeepLabCut", 97, Point{2.3715, 3.3888}},
		{"dlc_multi.csv", video + "point=Center individual=mouse_black_tail", "DeepLabCut", 88, Point{3.3047, 3.3972}},
		{"bonsai.csv", "pixels_per_metre=100", "Bonsai", 995, Point{1.5315, 8.2204}},
		{"sleap.csv", video + "point=B", "SLEAP", 1, Point{2.7864, 2.0337}},
	} {
		track, err := readTrack(t, testenv.Shared(t, "data/"+c.name), c.settings)
		if err != nil {
			t.Fatal(err)
		}
		if _, p := track.Sample(0); track.format != c.format || track.Len() != c.samples || p.minus(c.first).length() > 1e-4 {
			t.Errorf("%s: %s, %d samples from %v", c.name, track.format, track.Len(), p)
		}
	}
}

func TestHowATableIsSavedDoesNotMatter(t *testing.T) {
	// Generators are sampled at fixed seeds, so that every run tries the same files.
	type sample struct{ clean, saved string }
	files := rapid.Custom(func(r *rapid.T) sample {
		delimiter := rapid.SampledFrom([]string{",", ";", "\t", "  ", "|", ", "}).Draw(r, "delimiter")
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r", "\n\n", "\n# note\n"}).Draw(r, "end")
		quote := rapid.SampledFrom([]string{"", `"`}).Draw(r, "quote")
		comma := rapid.Bool().Draw(r, "comma") && (delimiter[0] != ',' || quote != "")
		order := rapid.Permutation([]int{0, 1, 2, 3}).Draw(r, "order")
		s := sample{"t,x,y\n", rapid.SampledFrom([]string{"", "\ufeff", "Rat 7, day 2; run 1" + end}).Draw(r, "title")}
		write := func(cells ...string) {
			var row []string
			for _, i := range order {
				if comma {
					cells[i] = strings.Replace(cells[i], ".", ",", 1)
				}
				row = append(row, quote+cells[i]+quote)
			}
			s.saved += strings.Join(row, delimiter) + end
		}
		write("Time", "X_cm", "y[cm]", "zone")
		for i := range rapid.IntRange(1, 20).Draw(r, "rows") {
			x, y := float64(rapid.IntRange(-9999, 9999).Draw(r, "x")), float64(rapid.IntRange(-9999, 9999).Draw(r, "y"))
			s.clean += fmt.Sprintf("%s,%s,%s\n", decimal(float64(i)/50), decimal(x/1000), decimal(y/1000))
			write(decimal(float64(i)/50), decimal(x/10), decimal(y/10), "z"+strconv.Itoa(i))
		}
		return s
	})
	for seed := range 200 {
		if s := files.Example(seed); csvOf(mustTrack(t, s.saved, "")) != s.clean {
			t.Errorf("%q does not give %q", s.saved, s.clean)
		}
	}
}

func FuzzReadTrack(f *testing.F) {
	for _, c := range savedTracks() {
		f.Add(c.saved, c.settings != "")
	}
	f.Add(motiveTake, false)
	f.Add("t,position\n0,1", false)
	f.Fuzz(func(t *testing.T, saved string, scaled bool) {
		settings := ""
		if scaled {
			settings = video
		}
		track, err := readTrack(t, testenv.File(t, saved), settings)
		if err != nil {
			wantInputError(t, err, "")
			return
		}
		clean := csvOf(track)
		if again := csvOf(mustTrack(t, clean, "")); again != clean || strings.ContainsAny(clean, "NI") {
			t.Errorf("%q reads back as %q", clean, again)
		}
		if arena, err := track.Arena(ArenaOptions{}); err == nil {
			if replay, err := track.Replay(arena, 0, 1); err == nil {
				if pose := replay.Next(Pose{}, 3, 0.01, 0); math.IsNaN(pose.X + pose.Y + pose.Speed + pose.Heading) {
					t.Errorf("got %+v", pose)
				}
			}
		}
	})
}
