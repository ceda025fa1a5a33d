package equation

import (
	"fmt"
	"strings"
)

// Variable is a quantity of another part. It has the fields of part.Variable, and converts from one.
type Variable variableFields

type variableFields = struct {
	Name, Unit   string
	Values       []float32
	Rest, Offset float32
	Lasting      bool
	Compute      func()
	Constant     bool
	Shared       func() float64
}

// Lookup finds a variable of another part by its name.
type Lookup func(name string) (Variable, error)

// LookupOf converts a function that finds part.Variables. It returns nil for nil.
func LookupOf[V ~variableFields](find func(string) (V, error)) Lookup {
	if find == nil {
		return nil
	}
	return func(name string) (Variable, error) {
		v, err := find(name)
		return Variable(v), err
	}
}

// Neighbours finds the names that belong to other parts: OWNER.NAME, NAME_pre and NAME_post. Any may be nil.
type Neighbours struct{ Dotted, Source, Target Lookup }

// Outside returns a function for Scope.Outside.
func (n Neighbours) Outside(g *Graph) func(string) (*Node, error) {
	return func(name string) (*Node, error) {
		if strings.Contains(name, ".") && n.Dotted != nil {
			v, err := n.Dotted(name)
			if err != nil {
				return nil, err
			}
			return g.readShared(name, v)
		}
		for _, end := range []struct {
			suffix string
			side   Side
			find   Lookup
		}{{"_pre", Sources, n.Source}, {"_post", Targets, n.Target}} {
			own, has := strings.CutSuffix(name, end.suffix)
			switch {
			case !has || end.find == nil:
				continue
			case own == "N":
				return g.Number(float64(g.sizes[end.side])), nil
			}
			v, err := end.find(own)
			if err != nil {
				return nil, err
			}
			return g.Read(end.side, v)
		}
		return nil, nil
	}
}

// Read returns the value of another part's variable, for each unit of a side.
func (g *Graph) Read(side Side, v Variable) (*Node, error) {
	if v.Shared != nil {
		return g.readShared(v.Name, v)
	}
	if len(v.Values) != g.sizes[side] {
		return nil, fmt.Errorf("%s does not have one value for each unit; read a variable that does", v.Name)
	}
	own := NewArray(len(v.Values))
	return g.Array(side, own, !v.Constant, func() { v.read(own) }), nil
}

// readShared returns the value of another part's variable, which must be the same for all its units.
func (g *Graph) readShared(name string, v Variable) (*Node, error) {
	if v.Shared == nil && len(v.Values) != 1 {
		return nil, fmt.Errorf("%s may differ from unit to unit, and only a value that is the same for all can be read this way; "+
			"give that layer one unit or a shorthand such as layer_mean(%s), or use a projection", name, v.Name)
	}
	n := g.Scalar(v.Shared)
	if n.Changes = !v.Constant; v.Shared == nil {
		own := make([]float32, 1)
		n.read = func() float64 {
			v.read(own)
			return float64(own[0])
		}
	}
	return n, nil
}

func (v Variable) read(dst []float32) {
	if v.Compute != nil {
		v.Compute()
	}
	copy(dst, v.Values)
	for i := 0; v.Offset != 0 && i < len(dst); i++ {
		dst[i] += v.Offset
	}
}
