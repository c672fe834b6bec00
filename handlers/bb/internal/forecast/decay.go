package forecast

import "math"

// A Decay learns by how much a node's children are worse than itself, over the later
// part of a search. A node's slack is what its bound beats the best solution by. Its
// descendants use that up, which gives their number.
type Decay struct {
	children   float64
	old, young window
}

type window struct {
	parents, children float64
	passed, tied      float64
	// By the leading bits of the loss: how many, and their sum.
	count, loss [1 << 10]float64
}

// Parent counts a node whose children are visited.
func (d *Decay) Parent() { d.young.parents++ }

// Child counts a node whose bound is worse than its parent's by loss.
func (d *Decay) Child(loss float64, passes bool) {
	w := &d.young
	if !(loss < math.MaxFloat32) {
		loss = math.MaxFloat32
	}
	i := math.Float32bits(float32(loss)) >> 21 % (1 << 10)
	w.count[i]++
	w.loss[i] += loss
	if passes {
		if w.passed++; loss == 0 {
			w.tied++
		}
	}
	d.children++
	if w.children++; w.children >= max(128, d.children/4) {
		d.old, d.young = d.young, window{}
	}
}

// Add takes in what other has learned.
func (d *Decay) Add(other *Decay) {
	to := &d.young
	for _, w := range []*window{&other.old, &other.young} {
		to.parents, to.children, to.passed, to.tied = to.parents+w.parents, to.children+w.children, to.passed+w.passed, to.tied+w.tied
		for i := range w.count {
			to.count[i], to.loss[i] = to.count[i]+w.count[i], to.loss[i]+w.loss[i]
		}
	}
}

// Flat reports whether nearly all the nodes that were added and passed tie with their parents.
func (d *Decay) Flat() bool { return d.young.tied >= 0.95*d.young.passed-1 }

// Sizes returns the nodes beneath one that passes, by what has been added. Its slack
// is at most most, which may be infinite. The result is nil if they have no end.
func (d *Decay) Sizes(most float64) func(slack float64) float64 {
	const steps, leastParents = 256, 16
	w := &d.young
	if w.parents < leastParents {
		return nil
	}
	var rate [steps + 2]float64 // of children, by the steps that they lose
	for i, count := range w.count {
		if count > 0 {
			whole, part := math.Modf(min(w.loss[i]/count/most*steps, steps))
			rate[int(whole)] += count / w.parents * (1 - part)
			rate[int(whole)+1] += count / w.parents * part
		}
	}
	if rate[0] >= 1 {
		return nil
	}
	var sizes [steps + 1]float64
	for slack := 1; slack <= steps; slack++ {
		size := w.children / w.parents
		for lost := 1; lost < slack; lost++ {
			size += rate[lost] * sizes[slack-lost]
		}
		sizes[slack] = min(size/(1-rate[0]), Most)
	}
	return func(slack float64) float64 {
		if slack < most {
			return sizes[max(1, int(math.Ceil(slack/most*steps)))]
		}
		return sizes[steps]
	}
}
