package kernels

// Update is one step of learning, in the form that nearly every rule takes. The
// weight w from source i to target j becomes
//
//	clamp(Keep[j]·w + Post[j]·Pre[i], Min, Max)
//
// and with Normalise each target's weights are then scaled to sum to 1, unless
// their sum is not positive.
type Update struct {
	Pre, Post []float32
	Keep      []float32 // nil stands for all ones
	Min, Max  float32   // infinite for no bound
	Normalise bool
}

// lazy reports whether the update can leave normalisation to a divisor for each
// target. It can when its bounds do not depend on the scale of the weights.
func (u *Update) lazy() bool { return u.Normalise && u.Min == 0 && u.Max == infinity() }

// moves reports whether the update changes a target that is normalised and within bounds.
func (u *Update) moves(target int) bool {
	return u.Post[target] != 0 || u.Keep != nil && u.Keep[target] != 1
}

func clamp(w, low, high float32) float32 {
	if !(w > low) {
		w = low
	}
	if !(w < high) {
		w = high
	}
	return w
}

// apply is the specification of an update, for one target whose true weights
// are weights/divisor. It returns the new divisor.
func (u *Update) apply(target int, sources []int32, weights []float32, divisor float32) float32 {
	if !u.lazy() {
		divisor = applyDivisor(weights, divisor)
	}
	post, keep, sum := u.Post[target]*divisor, float32(1), float32(0)
	if u.Keep != nil {
		keep = u.Keep[target]
	}
	for k, i := range sources {
		weights[k] = clamp(float32(keep*weights[k])+float32(post*u.Pre[i]), u.Min, u.Max)
		sum += weights[k]
	}
	if !u.Normalise {
		return 1
	}
	return keepInRange(weights, sum)
}

// The range within which a divisor may drift.
const minDivisor, maxDivisor = 0x1p-10, 0x1p+10

// keepInRange returns the divisor for weights with this sum. It scales the weights by
// an exact power of two where the sum has drifted out of range.
func keepInRange(weights []float32, sum float32) float32 {
	if !(sum > 0) {
		return 1
	}
	for sum <= minDivisor || sum > maxDivisor && sum < infinity() {
		factor := float32(minDivisor)
		if sum < 1 {
			factor = maxDivisor
		}
		for k := range weights {
			weights[k] *= factor
		}
		sum *= factor
	}
	return sum
}

// applyDivisor folds the divisor into the weights and returns the new one, 1.
func applyDivisor(weights []float32, divisor float32) float32 {
	if divisor != 1 {
		for k := range weights {
			weights[k] /= divisor
		}
	}
	return 1
}
