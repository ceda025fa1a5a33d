package circuit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/trajectory"
)

type goal struct {
	Name   string      `toml:"name" doc:"What keys and phases call it"`
	At     *[2]float64 `toml:"at" unit:"m" doc:"Its centre, as [x, y]"`
	Radius float64     `toml:"radius" unit:"m" range:"(0,)" doc:"How near the rat must come"`
	Reward float64     `toml:"reward" doc:"The value of rat.reward in the step of arrival"`
}

func (g *goal) SetDefaults() { g.Radius, g.Reward = 0.05, 1 }

// steered is the table of a steering. It passes for a motion until its phase is built.
type steered struct{ engine.Steered }

func (s steered) Motion(*trajectory.Arena) (trajectory.Motion, error) {
	if strings.TrimSpace(s.VX+s.VY) == "" {
		return nil, fault.Keyf("vx", "is missing; give the rat's velocity as vx and vy, in metres a second")
	}
	return s, nil
}

// Next leaves the rat where it is, as there is no network to steer it.
func (steered) Next(prev trajectory.Pose, _ int, _ float64, _ uint64) trajectory.Pose { return prev }

func (s steered) Build(setup engine.SteeringSetup) (engine.SteerFunc, error) {
	steer, err := s.Steered.Build(setup)
	return steer, fault.Under("steered", err)
}

// rekeyMotion moves the engine's error about a phase's motion to the top-level table, if the phase has none of its own.
func (m *model) rekeyMotion(err error) error {
	input, ok := errors.AsType[*fault.Input](err)
	for _, p := range m.Phases {
		if own, _, _ := p.Motion.Chosen(); ok && own == "" && strings.HasPrefix(input.Key, "phases."+p.Name+".motion.steered") {
			return &fault.Input{Key: strings.TrimPrefix(input.Key, "phases."+p.Name+"."), Err: input.Err}
		}
	}
	return err
}

func (m *model) addGoals() error {
	if m.Arena == nil {
		return nil
	}
	if len(m.Arena.Goals) > mostItems {
		return fault.Keyf("arena.goals", "may be at most %d, not %d", mostItems, len(m.Arena.Goals))
	}
	for _, g := range m.Arena.Goals {
		key, err := m.goalNames.add(g.Name)
		if err != nil {
			return err
		}
		if g.At == nil {
			return fault.Keyf(key+".at", "is missing; give the goal's centre as [x, y], in metres")
		}
		built := engine.Goal{Name: g.Name, At: point(*g.At), Radius: g.Radius, Reward: g.Reward}
		if err := built.Check(m.circuit.Arena); err != nil {
			return fault.Under(key, err)
		}
		m.goals = append(m.goals, built)
		if !slices.ContainsFunc(m.Phases, func(p phase) bool { return slices.Contains(p.Goals, g.Name) }) {
			m.notes = append(m.notes, fmt.Sprintf("Goal %s gives no reward, as no phase lists it under goals.", g.Name))
		}
	}
	return nil
}

// act gives a phase its trials, starts and goals. Trials set its length.
func (m *model) act(p phase, built *engine.Phase) error {
	if len(p.Goals) > 0 {
		chosen, err := m.goalNames.findAll(p.Goals)
		if err != nil {
			return fault.Under("goals", err)
		}
		for _, i := range chosen {
			built.Goals = append(built.Goals, m.goals[i])
		}
	}
	for _, start := range p.Starts {
		switch {
		case m.circuit.Arena == nil:
			return fault.Keyf("starts", "need a rat; add an [arena] table")
		case len(start) == 2:
			built.Starts = append(built.Starts, m.circuit.Arena.FacingCentre(point([2]float64(start))))
		case len(start) == 3:
			built.Starts = append(built.Starts, trajectory.Pose{Point: point([2]float64(start)), Heading: start[2]})
		default:
			return fault.Keyf("starts", "must each be [x, y] or [x, y, heading], as in [[0.1, 0.2]], and not %v", start)
		}
	}
	if p.Trials == nil {
		return refuseUnused("a phase without trials", option{"timeout", p.Timeout != nil, false})
	}
	own, _, _ := p.Motion.Chosen()
	switch {
	case p.Timeout == nil:
		return fault.Keyf("timeout", "is missing; give the seconds after which a trial ends without a goal")
	case m.track != nil && own == "":
		return fault.Keyf("trials", "cannot follow a recorded path; give the phase a motion of its own")
	}
	built.Trials = &engine.Trials{Count: *p.Trials, Timeout: *p.Timeout}
	built.Steps = max(1, min(built.Trials.Steps(m.dtOf(p)), mostSteps)) // the engine refuses a timeout beyond these
	return refuseUnused("a phase with trials, which end at a goal or a timeout",
		option{"trial", p.Trial != 0, false}, option{"steps", p.Steps != nil, false}, option{"duration", p.Duration != nil, false})
}

// isUnforeseen reports whether a phase's path is known only as it happens.
func isUnforeseen(p engine.Phase) bool { return p.Steering != nil || p.Trials != nil }

// checkAgainstTrials refuses a decoder that cannot work in a phase's trials.
func (m *model) checkAgainstTrials() error {
	for _, r := range m.readings {
		for _, i := range r.phases {
			phase := m.protocol[i]
			if phase.Trials == nil {
				continue
			}
			switch k := r.kind.(type) {
			case *templates:
				return fault.Keyf("readouts."+r.Name+".phases", "%q has trials, and templates need one unbroken run; use bayes for it", phase.Name)
			case *bayes:
				if err := (engine.BayesDecoding{Train: k.Train, Window: k.Window}).CheckTrials(*phase.Trials); err != nil {
					return fault.Under("readouts."+r.Name+".bayes", err)
				}
			}
		}
	}
	return nil
}
