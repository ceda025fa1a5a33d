package film_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/ammon/ammon/experiments"
	"github.com/ammon/ammon/experiments/internal/film"
	"github.com/ammon/ammon/experiments/recording"
	"github.com/ammon/ammon/experiments/sweep"
	"github.com/ammon/ammon/experiments/treves2004"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/numpy"
	"github.com/ammon/ammon/internal/report"
	"github.com/ammon/ammon/internal/testenv"
	"github.com/ammon/ammon/trajectory"
)

func runInto(t *testing.T, c *experiments.Config) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if _, err := sweep.Run(t.Context(), c, sweep.Options{Out: dir}); err != nil {
		t.Fatal(err)
	}
	return dir
}

func configured(t *testing.T, e *experiments.Experiment, settings ...string) *experiments.Config {
	t.Helper()
	c, err := e.Config(settings...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// colourAt is a function that gives the pixel at a place in a square arena of 1 m.
const colourAt = `(x, y) => {
	const canvas = $(".arena canvas"), margin = 9, scaleBar = 14, side = canvas.height - 2 * margin - scaleBar;
	const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
	copy.drawImage(canvas, 0, 0);
	return copy.getImageData(margin + x * side, margin + (1 - y) * side, 1, 1).data;
}`

func TestThePlayerPlaysWhatWasRecorded(t *testing.T) {
	dir := runInto(t, circuitOf(t, maze))
	p := open(t, dir)
	const frame = `$("[name=frame]").value`

	p.set("clip", "3")
	p.expect(`$("[name=clip]").selectedOptions[0].text`, "roam: whole")
	path, err := numpy.ReadArchive(filepath.Join(dir, "tape.path.roam.npz"), 1<<20, "pos")
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []int{0, 123, 399} {
		p.set("frame", fmt.Sprint(step))
		x, y := path[0].Data[2*step], path[0].Data[2*step+1]
		p.expect(`$(".rat").textContent`, fmt.Sprintf("%.3f, %.3f m", x, y))
		p.expect(`$(".time").textContent`, fmt.Sprintf("%.2f s", 0.05*float64(step)))
		p.expect(fmt.Sprintf("(%s)(%g, %g)", colourAt, x, y), "26,26,26,255") // the rat's
	}
	p.expect(`[...$(".legend").querySelectorAll("label")].map(label => label.textContent.replace(/[\d.]+, [\d.]+ m/, ""))`,
		"spikes (replay),place (templates),spikes (bayes)")

	p.do(chromedp.Click(chromedp.CSS(".player [name=play]")))
	p.waitFor(frame + ` > 3 && ` + frame + ` < 399 && $("[name=play]").textContent === "Pause"`)
	p.run(`document.querySelector(".player").focus()`)
	for _, press := range []struct{ keys, expression, want string }{
		{" ", `$("[name=play]").textContent`, "Play"},
		{kb.End, frame, "399"},
		{kb.Home + kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft, frame, "1"},
		{"++-", `$("[name=speed]").value`, "2"},
		{"ppn", `$("[name=clip]").selectedOptions[0].text`, "search: trial 2"},
	} {
		p.do(chromedp.KeyEvent(press.keys))
		p.expect(press.expression, press.want)
	}
	p.set("speed", "100")
	p.do(chromedp.KeyEvent(" "))
	p.waitFor(frame + ` === $("[name=frame]").max && $("[name=play]").textContent === "Play"`)
	p.expect(`performance.getEntriesByType("resource").length`, "0")
	p.drawEverything()
}

func TestThePlayerNeedsNoArena(t *testing.T) {
	p := open(t, runInto(t, circuitOf(t, noArena)))
	p.expect(`[$(".arena"), $(".strip b").textContent, /An excerpt|Thinned/.test($(".about").textContent)]`, ",cells,true")
	p.drawEverything()
}

func TestCA1RunsAheadOfTheRat(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	p := open(t, runInto(t, configured(t, treves2004.Experiment(), "decode.sessions=last")))
	text := p.value(`$(".lead").innerText`)
	match := regexp.MustCompile(`CA1: ([\d.]+) cm ahead`).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("the page says %q", text)
	}
	if lead, _ := strconv.ParseFloat(match[1], 64); lead < 2 || lead > 6 {
		t.Errorf("CA1 leads by %g cm, but its information peaks 4 cm ahead", lead)
	}
	p.drawEverything()
}

const markup = `</script><img src=x onerror=alert(1)><!--<script>&amp;"'`

func TestMarkupInNamesStaysText(t *testing.T) {
	arena, _ := trajectory.Box(trajectory.Point{}, 1, 1)
	movie := film.New(arena)
	movie.Notes = []string{markup}
	layer := &film.Layer{Name: markup, Size: 1, Units: []int{0}, Names: []string{markup}, Order: markup}
	scene, _ := movie.AddScene(markup, 1, []*film.Layer{layer}, film.Budget, 1)
	scene.Goals, scene.Clips = []film.Goal{{Name: markup, Radius: 0.1}}, []*film.Clip{{Name: markup, Every: 1, Exposure: 1}}
	scene.AddEstimate(markup)
	scene.AddFrame(scene.Clips[0], 0, trajectory.Pose{}, [][]float32{{1}})
	figure, err := movie.Figure("film", markup, markup, film.Budget)
	if err != nil {
		t.Fatal(err)
	}
	figure.Film = strings.ReplaceAll(figure.Film, `\u003c`, "<") // as JSON from elsewhere may have it
	dir := t.TempDir()
	out, err := folder.Open(folder.Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	defer out.Close()
	if err := (report.Page{Sections: []report.Section{{Figures: []report.Figure{figure}}}}).Write(out, 1); err != nil {
		t.Fatal(err)
	}
	p := open(t, dir)
	p.expect(`$("[name=clip] option").text`, markup+": "+markup)
	p.expect(`$(".legend label b").textContent`, markup)
	p.expect(`$(".strip:last-child b").textContent`, markup)
	p.expect(hover, "Unit "+markup)
	p.expect(`[document.images.length, document.scripts.length]`, "0,2")
	p.drawEverything()
}

// hover is an expression for the name of the unit in the top row of the last raster.
const hover = `(canvas => {
		const { left, top } = canvas.getBoundingClientRect();
		canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: left + 60, clientY: top + 6 }));
		return canvas.title;
	})($(".strip:last-child canvas"))`

func TestDecodeFilmsARecording(t *testing.T) {
	const name = "<b>cell</script>"
	path, spikes := "t,x,y\n", "unit,t\n"
	for i := range 4000 {
		now, x := float64(i)/20, float64(min(i%200, 200-i%200))/100
		path += fmt.Sprintf("%g,%g,%g\n", now, x, x/2)
		if x > 0.5 {
			spikes += fmt.Sprintf("%s,%g\n", name, now)
		} else {
			spikes += fmt.Sprintf("west,%g\n", now)
		}
	}
	c := configured(t, recording.Experiment(), "decode.shuffles=2", "spikes.file="+testenv.File(t, spikes), "trajectory.file="+testenv.File(t, path))
	dir := runInto(t, c)
	p := open(t, dir)
	p.expect(hover, "Unit "+name)

	decoded, err := os.ReadFile(filepath.Join(dir, "decoded.csv"))
	if err != nil {
		t.Fatal(err)
	}
	var now, x, y, decodedX, decodedY float64
	if _, err := fmt.Sscanf(strings.Split(string(decoded), "\n")[3], "%g,%g,%g,%g,%g", &now, &x, &y, &decodedX, &decodedY); err != nil {
		t.Fatal(err)
	}
	p.set("frame", p.value(fmt.Sprintf(`Math.round((%g - parseFloat($(".time").textContent)) / 0.02)`, now)))
	p.expect(`$(".estimate").textContent`, fmt.Sprintf("%.3f, %.3f m", decodedX, decodedY))
	p.expect(fmt.Sprintf(`Math.abs(parseFloat($(".rat").textContent) - %g) < 0.005`, x), "true")
	p.drawEverything()
}
