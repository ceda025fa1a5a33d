package parttest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/kernels"
)

// outcome is the layer's activity at each step, and last the rule's weights, if there is a rule.
type outcome [][]float32

// differenceFrom says where two outcomes first differ, or returns "".
func (o outcome) differenceFrom(want outcome) string {
	if len(o) != len(want) {
		return "in its length"
	}
	for step, row := range o {
		for i, x := range row {
			if math.Float32bits(x) != math.Float32bits(want[step][i]) {
				return fmt.Sprintf("by step %d, with %g in place of %g", step, x, want[step][i])
			}
		}
	}
	return ""
}

// run takes a new network through the phases, and returns the outcome of the last.
func (s *subject) run(options engine.Options, phases ...engine.Phase) (outcome, error) {
	network, err := engine.New(s.circuit, options)
	if err != nil {
		return nil, err
	}
	return s.runOn(network, phases...)
}

func (s *subject) runOn(network *engine.Network, phases ...engine.Phase) (outcome, error) {
	activity := &engine.Responses{Layer: layerName}
	phases = slices.Clone(phases)
	phases[len(phases)-1].Recorders = []engine.Recorder{activity}
	if err := network.Run(context.Background(), phases...); err != nil {
		return nil, err
	}
	if weights := network.Weights(ruleName); weights != nil {
		return append(activity.Rows, slices.Concat(rowsOf(weights)...)), nil
	}
	return activity.Rows, nil
}

func rowsOf(weights *kernels.Matrix) (rows [][]float32) {
	_, targets := weights.Size()
	for target := range targets {
		_, row := weights.Row(target)
		rows = append(rows, slices.Clone(row))
	}
	return rows
}

// checkActivity makes sure that the other checks have something to compare, and that spikes are 0 or 1.
func (s *subject) checkActivity(got outcome) error {
	activity := slices.Concat(got[:s.phase.Steps]...)
	if s.spiking && slices.ContainsFunc(activity, func(x float32) bool { return x != 0 && x != 1 }) {
		return errors.New("the layer says that it spikes, but has activity other than 0 and 1")
	}
	if slices.Min(activity) == slices.Max(activity) {
		return errors.New("the layer's activity never changes, so nothing can be checked; change Options.Input or its parameters")
	}
	if len(s.phase.Learn) == 0 {
		return nil
	}
	idle := s.phase
	idle.Learn = nil
	unlearnt, err := s.run(engine.Options{}, idle)
	if err == nil && got.differenceFrom(unlearnt) == "" {
		err = errors.New("the rule changes no weight, so nothing can be checked; change Options or its parameters")
	}
	return err
}

// checkThreads runs several networks at once, with different numbers of threads.
func (s *subject) checkThreads(want outcome) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 2, 5} {
		runtime.GOMAXPROCS(threads)
		var runs errgroup.Group
		for range 3 {
			runs.Go(func() error {
				got, err := s.run(engine.Options{Threads: threads}, s.phase)
				if where := got.differenceFrom(want); err == nil && where != "" {
					err = fmt.Errorf("with %d threads and other runs beside it, the same seed differs %s; "+
						"keep state in what Build returns, draw only from the key, and add up in an order that threads do not change", threads, where)
				}
				return err
			})
		}
		if err := runs.Wait(); err != nil {
			return err
		}
	}
	return nil
}

func (s *subject) checkKernels(want outcome) error {
	for _, level := range kernels.Levels() {
		got, err := s.run(engine.Options{Kernels: level}, s.phase)
		if err != nil {
			return err
		}
		if where := got.differenceFrom(want); where != "" {
			return fmt.Errorf("with the %v kernels, the same seed differs %s", level, where)
		}
	}
	return nil
}

// checkpoints keeps every checkpoint that is offered, and loads a chosen one.
type checkpoints struct {
	saved [][]byte
	load  []byte
}

func (c *checkpoints) Due() bool { return c.load == nil }

func (c *checkpoints) Save(write func(io.Writer) error) error {
	var data bytes.Buffer
	err := write(&data)
	c.saved = append(c.saved, data.Bytes())
	return err
}

func (c *checkpoints) Load(read func(io.Reader) error) error {
	if c.load == nil {
		return nil
	}
	return read(bytes.NewReader(c.load))
}

// checkResuming finishes the run in new networks, from checkpoints all along it.
func (s *subject) checkResuming(want outcome) error {
	all := new(checkpoints)
	if _, err := s.run(engine.Options{Checkpoints: all}, s.phase); err != nil {
		return err
	}
	const most = 20
	for i := 0; i < len(all.saved); i += len(all.saved)/most + 1 {
		got, err := s.run(engine.Options{Checkpoints: &checkpoints{load: all.saved[i]}}, s.phase)
		if err != nil {
			return err
		}
		if where := got.differenceFrom(want); where != "" {
			return fmt.Errorf("a run that resumes from a checkpoint differs %s, so some state is forgotten; "+
				"list all that lasts between steps in the method Variables() []part.Variable, and set all of the activity at every step", where)
		}
	}
	return nil
}

// checkRest compares the phase after two different histories, which a rest must wipe out.
func (s *subject) checkRest() error {
	var outcomes [2]outcome
	for i, name := range []string{"one history", "another"} {
		network, err := engine.New(s.circuit, engine.Options{})
		if err != nil {
			return err
		}
		before := s.phase
		before.Name, before.Environment = name, i
		if err := s.runAndUndoLearning(network, before); err != nil {
			return err
		}
		if outcomes[i], err = s.runOn(network, s.phase); err != nil {
			return err
		}
	}
	if where := outcomes[0].differenceFrom(outcomes[1]); where != "" {
		return fmt.Errorf("a phase that starts from rest depends on the one before, and differs %s, so some state is forgotten; "+
			"list it in Variables, with Lasting if it should outlive a rest", where)
	}
	return nil
}

// runAndUndoLearning runs a phase, and then puts back what a rest spares: weights and lasting variables.
func (s *subject) runAndUndoLearning(network *engine.Network, phase engine.Phase) error {
	var lasting, copies [][]float32
	for _, name := range []string{layerName, ruleName} {
		for _, v := range network.Variables(name) {
			if v.Lasting {
				lasting, copies = append(lasting, v.Values), append(copies, slices.Clone(v.Values))
			}
		}
	}
	var rows [][]float32
	weights := network.Weights(ruleName)
	if weights != nil {
		rows = rowsOf(weights)
	}
	err := network.Run(context.Background(), phase)
	for i, values := range lasting {
		copy(values, copies[i])
	}
	for target, row := range rows {
		weights.SetRow(target, row)
	}
	return err
}
