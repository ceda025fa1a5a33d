package film_test

import (
	"context"
	"net/url"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/ammon/ammon/internal/report"
	"github.com/ammon/ammon/internal/testenv"
)

// page is a report in headless Chromium.
type page struct {
	t   *testing.T
	ctx context.Context
}

// open loads a folder's report as a file. The test fails if the page writes anything to the console.
func open(t *testing.T, dir string) page {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(2*time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it does not start as root otherwise
	}
	ctx, stop := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)

	p, messages := page{t, ctx}, chromedp.Console(ctx)
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(dir, report.PageFile))}
	p.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(address.String()))
	t.Cleanup(func() {
		const last = "the end of the test"
		p.run(`console.log("` + last + `")`)
		for message, err := range messages {
			if err != nil || message.Text == last {
				break
			}
			t.Errorf("the console has %v", message)
		}
	})
	p.run(`window.$ = query => document.querySelector(".player " + query)`)
	return p
}

func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.t.Fatal(err)
	}
}

func (p page) run(script string) {
	p.t.Helper()
	p.do(chromedp.Evaluate[chromedp.Void](script + "; true"))
}

// value returns an expression as text. In it, $(query) is the first such element of a player.
func (p page) value(expression string) string {
	p.t.Helper()
	text, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return text
}

func (p page) expect(expression, want string) {
	p.t.Helper()
	if got := p.value(expression); got != want {
		p.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func (p page) waitFor(expression string) {
	p.t.Helper()
	p.do(chromedp.Poll[chromedp.Void](expression))
}

// set gives a control a value, as a user would.
func (p page) set(name, value string) {
	p.t.Helper()
	p.run(`$("[name=` + name + `]").value = "` + value + `"; for (const type of ["input", "change"]) $("[name=` + name + `]").dispatchEvent(new Event(type))`)
}

// drawEverything shows the last frame of every clip in every layout, on a narrow screen that it must fit.
func (p page) drawEverything() {
	p.t.Helper()
	p.do(chromedp.EmulateViewport(340, 700))
	p.expect(`[...document.querySelectorAll(".player")].every(player => {
		const set = (name, value) => {
			const control = player.querySelector("[name=" + name + "]");
			if (control) control.value = value;
			for (const type of ["input", "change"]) control?.dispatchEvent(new Event(type));
		};
		return ["raster", "field", ""].every(layout => (set("layout", layout), [...player.querySelector("[name=clip]").options].every(clip => {
			set("clip", clip.value);
			set("frame", 1e6);
			return player.scrollWidth <= player.clientWidth && document.documentElement.scrollWidth <= innerWidth && !/NaN|undefined/.test(player.innerText);
		})));
	})`, "true")
}
