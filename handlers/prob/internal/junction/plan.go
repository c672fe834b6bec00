// Package junction sums a product of tables over all assignments to their
// variables, in time exponential only in the treewidth. It eliminates one variable
// at a time, and a second pass back gives each entry's share of the sum. It finds the
// greatest product in the same way.
package junction

import (
	"cmp"
	"slices"
)

// A Factor is a table among the Values of a [Tables]. Its entry for an assignment is
// at Start, plus each variable's value times its stride.
type Factor struct {
	Start     int
	Variables []int32
	Strides   []int
}

// A Size is what a sum needs.
type Size struct {
	Entries float64 // of the tables that it makes
	Work    float64 // in products
}

// A Plan is how to sum one product, whatever its tables hold.
type Plan struct {
	Size
	buckets []bucket
	entries int
}

// A bucket sums one variable out of the product of its inputs, giving a message.
type bucket struct {
	values  int
	over    []int // the sizes of the message's variables, fastest first
	message span
	inputs  []input
	// carries has, for each of the message's variables, how far each input moves
	// when that goes up and the faster ones start again.
	carries []int
}

// A span is part of the room for messages.
type span struct{ start, length int }

type input struct {
	start     int
	stride    int // of the bucket's own variable
	isMessage bool
}

type source struct {
	Factor
	isMessage bool
}

// NewPlan orders the variables, of which variable i has sizes[i] values. If the plan
// needs more than limit entries, it has only its Size.
func NewPlan(sizes []int, factors []Factor, limit float64, poll func() error) (*Plan, error) {
	o, err := bestOrdering(sizes, factors, poll)
	p := &Plan{Size: o.Size}
	if err != nil || o.Entries > limit {
		return p, err
	}
	position := make([]int, len(sizes))
	for i, v := range o.variables {
		position[v] = i
	}
	sooner := func(a, b int32) int { return cmp.Compare(position[a], position[b]) }
	waiting := make([][]source, len(sizes))
	for _, f := range factors {
		if len(f.Variables) == 0 {
			p.add(bucket{values: 1, inputs: []input{{start: f.Start}}}, 1)
			continue
		}
		first := slices.MinFunc(f.Variables, sooner)
		waiting[first] = append(waiting[first], source{Factor: f})
	}
	for _, v := range o.variables {
		var scope []int32
		for _, s := range waiting[v] {
			scope = append(scope, s.Variables...)
		}
		slices.SortFunc(scope, sooner)
		message := source{Factor{Start: p.entries}, true}
		if len(scope) > 0 {
			message.Variables = slices.Compact(scope)[1:]
		}
		length := 1
		for _, w := range message.Variables {
			message.Strides, length = append(message.Strides, length), length*sizes[w]
		}
		p.add(newBucket(v, message.Variables, waiting[v], sizes), length)
		if len(message.Variables) > 0 {
			next := message.Variables[0]
			waiting[next] = append(waiting[next], message)
		}
	}
	return p, nil
}

func (p *Plan) add(b bucket, length int) {
	b.message = span{p.entries, length}
	p.buckets, p.entries = append(p.buckets, b), p.entries+length
}

func newBucket(v int32, scope []int32, sources []source, sizes []int) bucket {
	b := bucket{values: sizes[v], carries: make([]int, len(scope)*len(sources))}
	for _, w := range scope {
		b.over = append(b.over, sizes[w])
	}
	// The last messages tend to have most zeros, and the first zero ends a product.
	for _, s := range slices.Backward(sources) {
		moved := 0
		for level, w := range scope {
			b.carries[level*len(sources)+len(b.inputs)] = s.strideOf(w) - moved
			moved += s.strideOf(w) * (sizes[w] - 1)
		}
		b.inputs = append(b.inputs, input{s.Start, s.strideOf(v), s.isMessage})
	}
	return b
}

func (f Factor) strideOf(v int32) int {
	if i := slices.Index(f.Variables, v); i >= 0 {
		return f.Strides[i]
	}
	return 0
}
