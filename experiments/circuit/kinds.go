package circuit

import (
	"github.com/ammon/ammon/inhibition"
	"github.com/ammon/ammon/internal/params"
	"github.com/ammon/ammon/layers"
	"github.com/ammon/ammon/plasticity"
	"github.com/ammon/ammon/trajectory"
)

// builtInKinds lists every kind of part that a circuit file can choose. A new part takes one line here.
func builtInKinds() []Kind {
	return []Kind{
		LayerKind[layers.Equations]("equations", "Units that are written as equations"),
		LayerKind[layers.Rate]("rate", "Firing-rate units; the type of a layer that names none"),
		LayerKind[layers.Binary]("binary", "Units that are 0 or 1"),
		LayerKind[layers.Asynchronous]("asynchronous", "Threshold-linear units that update one at a time, with cubic inhibition or none"),
		LayerKind[layers.Hopfield]("hopfield", "Units that are +1 or -1. An inhibition picks the winners while the layer learns"),
		LayerKind[layers.PreIntegration]("pre_integration", "Rate units that compete for each input before they sum it"),
		LayerKind[layers.LIF]("lif", "Leaky integrate-and-fire units"),
		LayerKind[poisson]("poisson", "Random spikes at a rate that the input sets"),
		LayerKind[layers.Place]("place", "Place cells that cover the arena evenly"),
		LayerKind[layers.Lattice]("lattice", "The square lattice of place cells of Treves (2004)"),
		LayerKind[layers.Grid]("grid", "Grid cells in modules"),
		LayerKind[layers.HeadDirection]("head_direction", "Head-direction cells"),
		LayerKind[layers.Boundary]("boundary", "Boundary-vector cells"),
		LayerKind[layers.Speed]("speed", "Speed cells"),
		LayerKind[arrayFile]("array", "Activity played from a file"),
		LayerKind[layers.Input]("input", "Units that are silent unless a phase clamps them to patterns"),

		InhibitionKind[inhibition.ThresholdLinear]("threshold_linear", "A threshold and a gain that keep the sparseness and the mean rate set"),
		InhibitionKind[inhibition.KWTA]("kwta", "The k units with the most input fire"),
		InhibitionKind[inhibition.Patches]("patches", "Winners are picked within each patch of neighbouring units"),
		InhibitionKind[inhibition.Cubic]("cubic", "Feedback that grows with the cube of the mean rate's distance from a target"),

		RuleKind[plasticity.Equations]("equations", "A rule that is written as equations"),
		RuleKind[plasticity.Covariance]("covariance", "The covariance and trace rules of Treves (2004). Each target's weights stay positive and sum to 1"),
		RuleKind[plasticity.Oja]("oja", "Oja's rule"),
		RuleKind[plasticity.OneShot]("one_shot", "Covariance storage of a pattern in one step; on ±1 units, Hopfield's rule"),
		RuleKind[plasticity.IncreaseDecrease]("increase_decrease", "The increase-only and increase/decrease rules of O'Reilly and McClelland (1994)"),
		RuleKind[plasticity.LTP]("ltp", "Potentiation in equal steps up to a ceiling"),
		RuleKind[plasticity.PreIntegration]("pre_integration", "The rule that goes with pre-integration units"),
		RuleKind[plasticity.STDP]("stdp", "Pair-based spike-timing-dependent plasticity, between spiking layers"),

		PatternKind[layers.Sparse]("sparse", "Random binary patterns with an exact number of active units"),
		PatternKind[layers.Levels]("levels", "The random graded patterns of Rolls et al. (1997)"),

		cueKind[layers.Partial]("partial", "Silence units at random"),
		cueKind[layers.Flipped]("flipped", "Flip an exact number of units"),
		cueKind[layers.Overlap]("overlap", "Keep and add exact numbers of active units"),
		cueKind[layers.Correlated]("correlated", "Silence units until a set correlation with the pattern is left"),

		MotionKind[*forager]("forager", "A search of an open field, with drifting speed and turning, veering from walls"),
		MotionKind[*smooth]("smooth", "The run of Treves (2004), at constant speed, bouncing off walls"),
		MotionKind[*laps]("laps", "Laps of a route at constant speed"),
		MotionKind[steered]("steered", "A velocity that activity sets. The rat bounces off walls"),

		readoutKind[*trials]("trials", "The latency, path and reward of each trial"),
		readoutKind[*activity]("activity", "The mean activity, or the rate of spikes"),
		readoutKind[*rateMaps]("rate_maps", "Rate maps, with their information, sparsity, field size and grid score"),
		readoutKind[*templates]("templates", "Position decoded from a rate layer by templates, as in Treves (2004)"),
		readoutKind[*bayes]("bayes", "Position decoded by Poisson Bayes from the held-out end of the phase"),
		readoutKind[*replay]("replay", "Position decoded in one phase by rate maps that were learned in another"),
		readoutKind[*recall]("recall", "The correlation between the activity at the end of each trial and its pattern"),
		readoutKind[*raster]("raster", "A picture of spikes or activity against time"),
		readoutKind[*player]("player", "A film of the run, in report.html"),
		readoutKind[*recording]("recording", "Spikes or activity, and the path, streamed to .npz files"),
		readoutKind[*weightFiles]("weights", "The weights at the end of the run, or through it, as .npz files of source, target and weight"),
	}
}

// Kind is a kind of part that a circuit file can choose, by giving a table under its key.
//
// The part's own type describes the table: its fields have the tags that package
// experiments lists, and a method SetDefaults, if there is one, gives what the
// file leaves out. A layer's type may also have an int tagged circuit:"units" and an
// inhibition tagged circuit:"inhibition", which get the layer's keys of those names.
type Kind struct{ kind params.Kind }

// LayerKind returns the kind of layer that is a T.
func LayerKind[T layers.Layer](key, doc string) Kind {
	return Kind{params.KindOf[layers.Layer, T](key, doc)}
}

// InhibitionKind returns the kind of inhibition that is a T.
func InhibitionKind[T inhibition.Inhibition](key, doc string) Kind {
	return Kind{params.KindOf[inhibition.Inhibition, T](key, doc)}
}

// RuleKind returns the kind of learning rule that is a T.
func RuleKind[T plasticity.Rule](key, doc string) Kind {
	return Kind{params.KindOf[plasticity.Rule, T](key, doc)}
}

// WiringKind returns the kind of wiring that is a T. Its table stands in a projection's.
func WiringKind[T layers.Wiring](key, doc string) Kind {
	return Kind{params.KindOf[layers.Wiring, T](key, doc)}
}

// PatternKind returns the kind of random patterns that is a T.
func PatternKind[T layers.Patterns](key, doc string) Kind {
	return Kind{params.KindOf[layers.Patterns, T](key, doc)}
}

// MotionTable is the parameters of a motion.
type MotionTable interface {
	// Motion checks them against the arena.
	Motion(*trajectory.Arena) (trajectory.Motion, error)
}

// MotionKind returns the kind of motion whose parameters are a T.
func MotionKind[T MotionTable](key, doc string) Kind {
	return Kind{params.KindOf[MotionTable, T](key, doc)}
}

// degradedPatterns are made from others, which go in a field tagged circuit:"patterns".
type degradedPatterns interface{ layers.Patterns }

func cueKind[T layers.Patterns](key, doc string) Kind {
	return Kind{params.KindOf[degradedPatterns, T](key, doc)}
}

func readoutKind[T readoutTable](key, doc string) Kind {
	return Kind{params.KindOf[readoutTable, T](key, doc)}
}
