package part

// Links is how a part is joined to the rest of its network. A function is nil where it does not apply.
type Links struct {
	// Connected says, for each of a layer's ports, whether any projection reaches it.
	Connected []bool
	// DelayedSpikes lists the ports that spikes reach over a delay, by their index.
	DelayedSpikes []int
	// Input is a layer's Tick.Input, which is always this slice. It has room for 64 more values behind it.
	Input []float32
	// HasRat says that the circuit has an arena.
	HasRat bool
	// Layer finds LAYER.NAME. A layer must list LAYER among its Traits.Reads.
	Layer func(name string) (Variable, error)
	// Source and Target find a variable of the layers at either end of a
	// projection. For the stand-in of a clamped layer, Target finds that layer's.
	Source, Target func(name string) (Variable, error)
}

// Moment is the time and the rat's state at a step.
type Moment struct {
	// Steps, Time and Distance are counted from the last rest to the start of the
	// step: in steps, in seconds, and in the metres that the rat has run.
	Steps          int
	Time, Distance float64
	// These are the rat's, in metres, radians and metres a second.
	X, Y, Heading, Speed float64
	// Reward is that of a goal that the rat reaches in this step.
	Reward float64
}

// Tunable is a population or a learner with named constants that a phase can change.
type Tunable interface {
	// Constants returns their names.
	Constants() []string
	// SetConstants gives these constants new values, and the others the ones that they were built with.
	SetConstants(values map[string]float64) error
}

// Watchful is a population or a learner that checks its own values as it goes.
type Watchful interface {
	// NotFinite names a variable that stopped being finite in the last step, and
	// the first unit in which it did. If there is none, the name is empty.
	NotFinite() (variable string, unit int)
}
