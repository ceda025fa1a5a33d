package circuit

import (
	"cmp"
	"slices"

	"github.com/ammon/ammon/engine/part"
	"github.com/ammon/ammon/experiments"
)

// needOrder has the plan check that the layers of a selection have the constant
// that lays their units out, if one is named. The key is within the readout.
func (m *model) needOrder(s selection, key, constant string) {
	for i := 0; constant != "" && i < len(s.layers); i++ {
		m.needed = append(m.needed, neededVariable{"readouts." + s.Name + "." + key, m.Layers[s.layers[i]].Name, constant, true})
	}
}

// ordered sorts some units of a layer by a constant, which needOrder has checked,
// and returns their values of it. Ties keep their order. With no constant the
// units stay as they are, and their values are their numbers.
func (r *run) ordered(layer int, units []int, constant string) (sorted []int, values []float64) {
	sorted = slices.Clone(units)
	value := func(unit int) float64 { return float64(unit) }
	if constant != "" {
		value = r.valueOf(layer, constant)
		slices.SortStableFunc(sorted, func(a, b int) int { return cmp.Compare(value(a), value(b)) })
	}
	for _, unit := range sorted {
		values = append(values, value(unit))
	}
	return sorted, values
}

// valueOf returns a function that gives each unit's value of a constant.
func (r *run) valueOf(layer int, constant string) func(unit int) float64 {
	v := variableNamed(r.network.Variables(r.Layers[layer].Name), constant)
	if v.Shared != nil {
		return func(int) float64 { return v.Shared() }
	}
	all := make([]float32, r.units[layer].Traits().Units)
	v.Read(all)
	return func(unit int) float64 { return float64(all[unit]) }
}

// variableAxis labels a layer's variable with its name and, if it has one, its unit.
func (r *run) variableAxis(layer int, name string) experiments.Axis {
	if unit := variableNamed(r.network.Variables(r.Layers[layer].Name), name).Unit; unit != "" {
		name += " (" + unit + ")"
	}
	return experiments.Axis{Label: name}
}

// variableNamed returns the zero Variable if none has the name.
func variableNamed(variables []part.Variable, name string) part.Variable {
	if i := slices.IndexFunc(variables, func(v part.Variable) bool { return v.Name == name }); i >= 0 {
		return variables[i]
	}
	return part.Variable{}
}
