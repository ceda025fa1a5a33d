package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/cpuid/v2"
	"github.com/spf13/cobra"

	"github.com/ammon/ammon/bench"
	"github.com/ammon/ammon/internal/cell"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/internal/folder"
	"github.com/ammon/ammon/internal/report"
	"github.com/ammon/ammon/internal/slurm"
	"github.com/ammon/ammon/internal/stopping"
	"github.com/ammon/ammon/kernels"
)

const benchTable = "results.csv"

type benchFlags struct {
	selection bench.Selection
	shape     bench.Shape
	level     string
	duration  time.Duration
	out       folder.Options
	quiet     bool
}

func benchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bench",
		Short: "Time the kernels on this CPU",
		Long: `Time each kernel on one thread, at every level that this CPU has, over a range of shapes
or at one that you give. The table shows synapses and bytes a second, and the bytes as a
share of what this machine's caches or memory deliver. The folder gets results.csv and plots.

The kernels are ` + strings.Join(bench.Kernels(), ", ") + ".",
		Example: `  ammon bench
  ammon bench --only product,covariance --sources 5000 --targets 20000 --fan-in 200 --activity 0.05`,
		Args: cobra.NoArgs,
	}
	f, flags := &benchFlags{out: folder.Options{
		Name: "bench", CannotResume: true, Outputs: []string{benchTable, report.PageFile}, Patterns: report.FigurePatterns(),
	}}, cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&f.selection.Kernels, "only", nil, "time only these `KERNELS`")
	flags.StringVar(&f.level, "kernels", "auto", "time only this `LEVEL`: generic, avx2, avx512 or neon; auto times all that the CPU has")
	flags.IntVar(&f.shape.Sources, "sources", 400, "time one shape, with `N` sources")
	flags.IntVar(&f.shape.Targets, "targets", 800, "and `N` targets")
	flags.IntVar(&f.shape.FanIn, "fan-in", 120, "and `N` synapses a target")
	flags.Float64Var(&f.shape.Activity, "activity", 0.3, "and this `SHARE` of the sources firing")
	flags.DurationVar(&f.duration, "time", 100*time.Millisecond, "the `TIME` to run each case for")
	flags.StringVar(&f.out.Dir, "out", "", "write to the folder `DIR` (default: a new one under results/)")
	flags.BoolVar(&f.out.Force, "force", false, "replace the results in the --out folder")
	flags.BoolVar(&f.quiet, "quiet", false, "show no progress and no notes")
	cmd.RunE = func(*cobra.Command, []string) (err error) {
		if slices.ContainsFunc([]string{"sources", "targets", "fan-in", "activity"}, flags.Changed) {
			f.selection.Shape = &f.shape
		}
		if f.selection.Level, err = kernels.ParseLevel(f.level); err != nil {
			return fault.Inputf("--kernels: %v", err)
		}
		if err := checkOut(cmd, f.out.Dir); err != nil {
			return err
		}
		if f.duration <= 0 {
			return fault.Inputf("--time: %v is no time above 0; write one such as 100ms", f.duration)
		}
		return f.run(cmd.OutOrStdout())
	}
	return cmd
}

func (f *benchFlags) run(stdout io.Writer) error {
	cases, err := bench.Cases(f.selection)
	if err != nil {
		return fault.Inputf("--%v", err)
	}
	ctx, stop := interruptible()
	defer stop()
	f.out.CheckIdle = func(dir string) error { return slurm.CheckIdle(ctx, dir) }
	out, err := folder.Open(f.out)
	if err != nil {
		return err
	}
	defer out.Close()
	stopping.OnGiveUp(ctx, func() error {
		out.Discard()
		return errors.New("interrupted; no timings were kept")
	})
	status := newStatus(f.quiet)
	status.note(fmt.Sprintf("timing %d cases on %s", len(cases), cpuid.CPU.BrandName))
	limits := bench.MeasureLimits(f.duration)
	var timings []bench.Timing
	for i, c := range cases {
		if i == 0 || c.Kernel != cases[i-1].Kernel {
			status.note("timing " + c.Kernel)
		}
		timing, err := c.Time(ctx, f.duration)
		if err != nil {
			out.Discard()
			return fmt.Errorf("%s: %w", c.Kernel, err)
		}
		timings = append(timings, timing)
	}
	rows := benchRows(timings, limits)
	page := report.Page{Title: "Kernels on " + cpuid.CPU.BrandName, Sections: []report.Section{
		{Figures: bench.Figures(timings, limits)},
		{Title: "Every case", Text: []string{"A layout in brackets was forced; the others are the engine's choice."}, Table: rows},
	}}
	if err := out.Write(benchTable, bench.Table(timings, limits).WriteCSV); err != nil {
		return err
	}
	if err := page.Write(out, 1); err != nil {
		return err
	}
	defer status.note("results are in " + out.Dir)
	return printTable(stdout, rows)
}

func benchRows(timings []bench.Timing, limits bench.Limits) [][]string {
	rows := [][]string{{"kernel", "sources", "targets", "fan-in", "activity", "level", "layout", "µs/step", "G synapses/s", "GB/s", "of limit"}}
	for _, t := range timings {
		layout, shape, synapses := string(t.Used), []string{"", fmt.Sprint(t.Targets), "", ""}, ""
		if t.Layout != "" {
			layout = "(" + layout + ")"
		}
		if t.Synapses > 0 {
			shape, synapses = []string{fmt.Sprint(t.Sources), shape[1], fmt.Sprint(t.FanIn), fmt.Sprint(t.Activity)}, cell.Short(t.Synapses/t.Seconds/1e9, 3)
		}
		rows = append(rows, slices.Concat([]string{t.Kernel}, shape, []string{t.Level.String(), layout,
			cell.Short(1e6*t.Seconds, 3), synapses, cell.Short(t.Bytes/t.Seconds/1e9, 3), fmt.Sprintf("%.0f%%", 100*limits.Share(t))}))
	}
	return rows
}
