package calls

import (
	"fmt"

	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/logic"
)

// Encode returns the stored form of parts. Each, in order, is the depth that it
// shares with the one before, its own depth, its kind and its label. Then comes
// each Node on the way that is new: its call, its bound, and the number of the
// values that it has more than its elder sibling, with those.
func Encode[C number.Number](parts []*Node[C]) []uint64 {
	var words []uint64
	var route Route[C]
	for _, part := range InOrder(parts) {
		var elder *Node[C]
		for n := part; n.Parent != nil && elder == nil; n = n.Parent {
			if depth := int(n.Depth); depth < len(route) && route[depth-1] == n.Parent {
				elder = route[depth]
			}
		}
		kept := max(route.To(part), 1)
		words = append(words, uint64(kept-1), uint64(part.Depth), uint64(part.Kind), number.Bits(part.Label))
		for _, n := range route[kept:] {
			values := n.Values
			if elder != nil {
				values, elder = values[len(elder.Values):], nil
			}
			words = append(append(words, uint64(n.Call), number.Bits(n.Bound), uint64(len(values))), values...)
		}
	}
	return words
}

var errMalformed = fmt.Errorf("%w: its calls are malformed", logic.ErrReplay)

// Decode returns the parts that Encode was given, in order, beneath root.
func Decode[C number.Number](root *Node[C], words []uint64) ([]*Node[C], error) {
	ok := true
	next := func(most uint64) uint64 {
		if ok = ok && len(words) > 0 && words[0] <= most; !ok {
			return 0
		}
		word := words[0]
		words = words[1:]
		return word
	}
	cost := func() C {
		bits := next(1<<64 - 1)
		c := number.FromBits[C](bits)
		ok = ok && c == c && number.Bits(c) == bits
		return c
	}
	var parts []*Node[C]
	for route := (Route[C]{root}); ok && len(words) > 0; {
		shared := int(next(uint64(max(len(route)-2, 0))))
		depth, kind, label := int(next(uint64(shared+len(words)))), Kind(next(uint64(Rest))), cost()
		elder := &Node[C]{Call: -1}
		if shared+1 < len(route) {
			elder = route[shared+1]
		}
		ok = ok && depth > shared && elder.Kind != Rest
		for route = route[:shared+1]; ok && len(route) <= depth; elder = (&Node[C]{Call: -1}) {
			n := &Node[C]{Parent: route[len(route)-1], Depth: int32(len(route)), Call: int64(next(MaxCall)), Bound: cost()}
			count := next(uint64(max(len(words)-1, 0)))
			n.Values, words = append(elder.Values, words[:count]...), words[count:]
			route, ok = append(route, n), ok && n.Call > elder.Call
		}
		if part := route[len(route)-1]; ok {
			part.Kind, part.Label = kind, label
			parts = append(parts, part)
		}
	}
	if !ok || len(parts) == 0 {
		return nil, errMalformed
	}
	return parts, nil
}
