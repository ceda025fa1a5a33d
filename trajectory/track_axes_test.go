package trajectory

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ammon/ammon/internal/testenv"
)

// wantTrack checks a track's rows, and that a note holds says. If says is empty
// there must be no note.
func wantTrack(t *testing.T, track *Track, rows, says string) {
	t.Helper()
	notes := strings.Join(track.Summary().Notes, "\n")
	if got := csvOf(track); got != "t,x,y\n"+rows || !strings.Contains(notes, says) || says == "" && notes != "" {
		t.Errorf("%s: got %q and notes %q, want %q and %q", track.file, got, notes, rows, says)
	}
}

const (
	floorRows  = "0,0.1,0.3\n0.1,0.11,0.32\n0.2,0.12,0.34\n"
	linearRows = "0,0.1,0\n0.1,0.11,0\n0.2,0.12,0\n"
	motiveTake = "Format Version,1.23,Take Name,a,Length Units,Millimeters\n\n" +
		",Type,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Rigid Body,Marker,Marker,Marker\n" +
		",Name,rat,rat,rat,rat,rat,rat,rat,rat,rat:1,rat:1,rat:1\n,ID,1,1,1,1,1,1,1,1,2,2,2\n" +
		",,Rotation,Rotation,Rotation,Rotation,Position,Position,Position,Mean Marker Error,Position,Position,Position\n" +
		"Frame,Time (Seconds),X,Y,Z,W,X,Y,Z,,X,Y,Z\n" +
		"0,0,0,0,0,1,100,50,300,0,100,300,50\n1,0.1,0,0,0,1,110,70,320,0,110,320,50\n2,0.2,0,0,0,1,120,50,340,0,120,340,50\n"
)

func TestTheFloorOfThreeCoordinates(t *testing.T) {
	const climbing = "t,x,y,z\n0,0.1,0.01,0.3\n0.1,0.11,0.03,0.32\n0.2,0.12,0.02,0.34"
	for c, says := range map[savedTrack]string{
		{"t,x,y,z\n0,0.1,0.05,0.3\n0.1,0.11,0.051,0.32\n0.2,0.12,0.05,0.34", ""}:              "took x and z",
		{"t,head_x,head_y,head_z_mm\n0,0.1,0.3,50\n0.1,0.11,0.32,51\n0.2,0.12,0.34,50", ""}:   "took x and y",
		{"t,x,y,z\n0,1,0.1,0.3\n0.1,1,0.11,0.32\n0.2,1,0.12,0.34\n0.3,-1,-1,-1", "lost=[-1]"}: "took y and z",
		{"t,x,y,z\n0,0.1,0.3,\n0.1,0.11,0.32,arm\n0.2,0.12,0.34,", ""}:                        "took x and y",
		{climbing, "plane=xz"}:               "",
		{climbing, "columns=t,x,z"}:          "",
		{motiveTake, ""}:                     "took x and z",
		{motiveTake, "point=rat:1 plane=xy"}: "",
	} {
		wantTrack(t, mustTrack(t, c.saved, c.settings), floorRows, says)
	}
	for c, want := range map[savedTrack]string{
		{climbing, ""}: "trajectory.plane", {motiveTake, "point=rat:1"}: "trajectory.plane",
		{"t,x,y,z\n0,0,0.01,0.01\n1,2,0.03,0.04", ""}: "trajectory.plane",
		{cleanTrack, "plane=xz"}:                      "no z", {motiveTake, "units=m"}: "in mm",
	} {
		_, err := readTrack(t, testenv.File(t, c.saved), c.settings)
		wantInputError(t, err, want)
	}
}

func TestAUnitAboveTheTableIsUsedOrNamed(t *testing.T) {
	wantTrack(t, mustTrack(t, strings.ReplaceAll(motiveTake, " ", "\u00a0"), ""), floorRows, "took x and z")
	wantTrack(t, mustTrack(t, "# Units: centimetres\nt,x,y\n"+floorRows, ""), floorRows, ":1 names the unit cm")
	wantTrack(t, mustTrack(t, "# Units: centimetres\nt,x,y\n"+floorRows, "units=m"), floorRows, "")
}

func TestOneCoordinateIsALinearTrack(t *testing.T) {
	const rows = "0,10\n0.1,11\n0.2,12"
	for _, c := range []savedTrack{
		{"t,position (cm)\n" + rows, ""}, {"Rat 7\nTime,x_cm\n" + rows, ""}, {"t,lin_pos,speed\n" + rows, "units=cm"},
		{"t,along\n" + rows, "units=cm columns=t,along"}, {rows, `units=cm columns=[1,2,""]`}, {"position\n10\n11\n12", video},
	} {
		wantTrack(t, mustTrack(t, c.saved, c.settings), linearRows, "linear track")
	}
	wantTrack(t, mustTrack(t, "Position\n"+floorRows, ""), floorRows, "")
	for _, saved := range []string{"t,x,z\n0,1,2", "t,speed\n0,1"} {
		_, err := readTrack(t, testenv.File(t, saved), "")
		wantInputError(t, err, "trajectory.columns")
	}
}

func TestACodeForLostIsNamedAndDropped(t *testing.T) {
	for code, setting := range map[string]string{"1023,1023": "1023", "-1,-1": "-1", "0,0": "0", "-99.9,-99.9": "-99.9", "0,480": "[0,480]"} {
		saved := fmt.Sprintf("t,x,y\n0,100,300\n0.05,%s\n0.1,110,320\n0.15,%[1]s\n0.2,120,340\n0.25,121,340", code)
		// The scales make the path too large, the steps jumps, and the steps slow enough to run.
		for _, scale := range []string{"", "pixels_per_metre=300", "pixels_per_metre=30000"} {
			if notes := strings.Join(mustTrack(t, saved, scale).Summary().Notes, "\n"); !strings.HasSuffix(notes, "trajectory.lost="+setting) {
				t.Errorf("%s with %q: got %q", code, scale, notes)
			}
		}
		wantTrack(t, mustTrack(t, saved, "units=mm lost="+setting), floorRows+"0.25,0.121,0.34\n", "dropped 2 rows whose position")
	}
	// Along a wall, one coordinate may truly be the code.
	wantTrack(t, mustTrack(t, "0,0.1,0\n0.1,0.11,0\n0.15,0,0\n0.17,3,0\n0.2,0.12,0", "lost=0"), linearRows, "dropped 2 rows")
	_, err := mustTrack(t, "0,1,1\n0.1,1.01,1\n0.2,-999,-999\n0.3,1,1", "").Arena(ArenaOptions{})
	wantInputError(t, err, "trajectory.lost=-999")
}

func TestAWhlFileHasTwoLights(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rat.whl")
	if err := os.WriteFile(path, []byte("1\t1\t10\t30\n1\t1\t11\t32\n-1\t-1\t12\t34\n1\t1\t-1\t-1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	_, err := readTrack(t, path, "")
	wantInputError(t, err, "trajectory.point", "trajectory.fps")
	track, err := readTrack(t, path, video+"point=2 lost=-1")
	if err != nil {
		t.Fatal(err)
	}
	wantTrack(t, track, floorRows, "dropped 1 row")
}

func TestWhatEzTrackStatesOfItsVideo(t *testing.T) {
	saved := func(fps, start int) string {
		return fmt.Sprintf("FPS,Location_Thresh,Start_Frame,Frame,X,Y\n%d,99,%d,0,10,30\n%[1]d,99,%[2]d,1,11,32\n%[1]d,99,%[2]d,2,12,34", fps, start)
	}
	wantTrack(t, mustTrack(t, saved(10, 0), video), floorRows, "")
	wantTrack(t, mustTrack(t, saved(30, 0), video), floorRows, "trajectory.fps (10) is used in place of the file's FPS (30)")
	wantTrack(t, mustTrack(t, saved(10, 60), "pixels_per_metre=100"), floorRows, "Start_Frame (60) is not added to its frames, so time 0 may be 6 s")
}

func TestRecordsAndPynappleTracks(t *testing.T) {
	cmd := exec.Command(testenv.Python(t, "numpy"), "-c", `
import numpy as np
t, x, y, up = np.array([[0, .1, .2], [.1, .11, .12], [.3, .32, .34], [.05] * 3])
np.save('padded', np.array(list(zip(t, 'abc', x, y)), np.dtype([('t', 'f8'), ('zone', 'S1'), ('x', 'f8'), ('y', 'f8')], align=True)))
np.save('latin1', np.rec.fromarrays([t, x * 1e6, y * 1e6], names=['t', 'x (\xb5m)', 'y (\xb5m)']))
np.savez('xyz', t=t, x=x, y=up, z=y); np.savez('pos', t=t, pos=np.c_[x, y, up]); np.savez('line', t=t, pos=x)
ts = dict(t=t, start=[0], end=[1])
np.savez('frame', d=np.c_[up, y, x], columns=['ry', 'y', 'x'], type=['TsdFrame'], _metadata={}, **ts)
np.savez('pickled', d=np.c_[x, y], columns=np.array(['x', 'y'], object), **ts); np.savez('three', d=np.c_[x, y, up], columns=np.array(list('xyz'), object), **ts)
np.savez('numbered', d=np.c_[x, y], columns=[0, 1], **ts); np.savez('tsd', d=x, type=['Tsd'], **ts); np.savez('ts', type=['Ts'], **ts)`)
	cmd.Dir = t.TempDir()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, c := range []struct{ name, rows, says string }{
		{"padded.npy", floorRows, ""}, {"latin1.npy", floorRows, ""}, {"xyz.npz", floorRows, "took x and z"}, {"pos.npz", floorRows, "took x and y"},
		{"pickled.npz", floorRows, "taken as x and y"}, {"frame.npz", floorRows, ""}, {"numbered.npz", floorRows, ""}, {"line.npz", linearRows, "linear"}, {"tsd.npz", linearRows, "linear"},
	} {
		track, err := readTrack(t, filepath.Join(cmd.Dir, c.name), "")
		if err != nil {
			t.Fatal(err)
		}
		wantTrack(t, track, c.rows, c.says)
	}
	_, err := readTrack(t, filepath.Join(cmd.Dir, "ts.npz"), "")
	wantInputError(t, err, "pynapple Ts")
	_, err = readTrack(t, filepath.Join(cmd.Dir, "three.npz"), "")
	wantInputError(t, err, "pickled", "trajectory.columns")
}
