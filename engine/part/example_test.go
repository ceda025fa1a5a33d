package part_test

import (
	"fmt"

	"github.com/ammon/ammon/engine/part"
)

func ExampleVariable_Read() {
	v := part.Variable{Name: "v", Unit: "mV", Values: []float32{0, 5}, Offset: -60}
	read := make([]float32, 2)
	v.Read(read)
	fmt.Println(read)
	// Output: [-60 -55]
}

func ExampleNewRandom() {
	first, again, other := part.NewRandom(7), part.NewRandom(7), part.NewRandom(part.Subkey(7, 0))
	draw := first.Uniform()
	fmt.Println(draw == again.Uniform(), draw == other.Uniform())
	// Output: true false
}

func ExampleKeyErrorf() {
	fmt.Println(part.KeyErrorf("tau", "must be above 0, not %g", -1.0))
	// Output: tau: must be above 0, not -1
}
