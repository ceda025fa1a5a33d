package circuit

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ammon/ammon/engine"
	"github.com/ammon/ammon/internal/fault"
	"github.com/ammon/ammon/layers"
)

type recording struct {
	Stride    int      `toml:"stride" unit:"steps" range:"[1,)" doc:"The time between samples of the path and of rates. Every spike is kept"`
	Variables []string `toml:"variables" doc:"Variables of the layers to record too, such as v, and to draw in the report"`
}

func (k *recording) SetDefaults() { k.Stride = 1 }

func (k *recording) check(m *model, s selection) (cost, error) {
	if slices.ContainsFunc(s.layers, func(l int) bool { return strings.EqualFold(m.Layers[l].Name, "path") }) {
		return cost{}, fault.Keyf("layers", `a layer called "path" would share its file with the rat's path; rename it`)
	}
	const buffers = 512 << 10 // which a recording has only during its phase
	recorded := m.layerNames(s)
	if m.circuit.Arena != nil {
		recorded = append(recorded, "path")
	}
	price := cost{memory: buffers * float64(len(s.layers)*(1+len(k.Variables))), files: m.fileNames(s, recorded, "npz")}
	if len(k.Variables) > 0 {
		price.files = append(price.files, m.fileNames(s, m.layerNames(s), "variables.npz")...)
		units := m.unitsRead(s) / float64(len(s.layers)*len(s.phases))
		price.memory += float64(len(k.Variables)) * (figureMemory + overviewMemory(units)*float64(len(s.layers)*len(s.phases)))
	}
	return price, fault.Under("recording.variables", k.checkVariables(m, s))
}

func (k *recording) attach(r *run, s selection) (func() error, error) {
	draw := k.attachTraces(r, s)
	if r.job.Dir == "" {
		return func() error { draw(); return nil }, nil
	}
	all, err := record(r, s, func(layer int, phase engine.Phase) (*engine.Recording, error) {
		return k.start(r, s, r.probe(s, layer), phase)
	})
	if err != nil {
		return nil, err
	}
	saveVariables, err := k.attachVariables(r, s)
	return func() error {
		for _, p := range all {
			phase := r.Phases[p.phase].Name
			if err := p.recorder.Finish(); err != nil {
				return err
			}
			err := r.save(p.recorder.WriteActivity, s.Name, r.Layers[p.layer].Name, phase, "npz")
			if arena := r.circuit.Arena; arena != nil && p.layer == s.layers[0] {
				err = cmp.Or(err, r.save(func(w io.Writer) error { return p.recorder.WritePath(w, arena) }, s.Name, "path", phase, "npz"))
			}
			if err != nil {
				return err
			}
		}
		draw()
		return saveVariables()
	}, err
}

// start returns the recorder of one probe in one phase.
func (k *recording) start(r *run, s selection, probe engine.Probe, phase engine.Phase) (*engine.Recording, error) {
	hidden := strings.Join([]string{"", s.Name, probe.Layer, phase.Name}, ".")
	recording, err := r.network.NewRecording(probe, k.Stride, filepath.Join(r.job.Dir, hidden))
	if err == nil {
		r.open = append(r.open, recording)
	}
	return recording, err
}

type weightFiles struct {
	Projections []string `toml:"projections" doc:"The projections to save; all if empty"`
	Every       *float64 `toml:"every" unit:"s" range:"(0,)" doc:"Also record the weights through the readout's phases, with this time between samples, rounded to whole steps"`
}

func (k *weightFiles) check(m *model, s selection) (cost, error) {
	saved, err := m.projections.findAll(k.Projections)
	if err != nil {
		return cost{}, fault.Under("weights.projections", err)
	}
	var price cost
	var histories float64 // their bytes
	for _, i := range saved {
		p := m.wired(m.Projections[i].Name)
		if p.Regenerate {
			return price, fault.Keyf("weights.projections", "%q is regenerated, and so has no weights to save; list the others, or store it", p.Name)
		}
		const bytes = 24 // a synapse, while it is written
		fanIn, targets := m.size(p)
		price.files = append(price.files, s.Name+"."+p.Name+".npz")
		price.memory = max(price.memory, bytes*fanIn*float64(targets))
		if k.Every != nil {
			const buffers = 512 << 10 // which only one phase has at a time
			price.files = append(price.files, m.fileNames(s, []string{p.Name}, "npz")...)
			histories += buffers + overviewMemory(fanIn*float64(targets))*float64(len(s.phases))
		}
	}
	if k.Every != nil {
		price.memory += figureMemory + histories
		return price, cmp.Or(s.wholeLayers("weights"), refuseUnused("weights, which belong to projections", option{"layers", len(s.Layers) > 0, false}))
	}
	return price, cmp.Or(s.wholeLayers("weights"),
		refuseUnused("weights, which are saved at the end of the run unless weights.every is set", option{"layers", len(s.Layers) > 0, false}, option{"phases", len(s.Phases) > 0, false}))
}

func (k *weightFiles) attach(r *run, s selection) (func() error, error) {
	saved, err := r.projections.findAll(k.Projections)
	reportHistory := func() error { return nil }
	if k.Every != nil {
		reportHistory = k.attachHistory(r, s, saved)
	}
	return func() error {
		for _, i := range saved {
			name := r.Projections[i].Name
			if err := r.save(func(w io.Writer) error { return layers.WriteSynapses(w, r.network.Weights(name)) }, s.Name, name, "npz"); err != nil {
				return err
			}
		}
		return reportHistory()
	}, err
}
