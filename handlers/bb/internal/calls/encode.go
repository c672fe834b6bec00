package calls

import (
	"fmt"
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/costs"
	"github.com/ramify/ramify/logic"
)

// Encode returns the stored form of parts. Each, in order, is the depth that it
// shares with the one before, its own depth, its kind and its label. Then comes
// each Node on the way that is new: its call, its bound, and the number of the
// values that it has more than its earlier sibling, with those.
func Encode(t costs.Type, parts []*Node) []uint64 {
	var words []uint64
	var route Route
	for _, part := range InOrder(parts) {
		var earlier *Node
		for n := part; n.Parent != nil && earlier == nil; n = n.Parent {
			if depth := int(n.Depth); depth < len(route) && route[depth-1] == n.Parent {
				earlier = route[depth]
			}
		}
		kept := max(route.To(part), 1)
		words = append(words, uint64(kept-1), uint64(part.Depth), uint64(part.Kind), t.Bits(part.Label))
		for _, n := range route[kept:] {
			values := n.Values
			if earlier != nil {
				values, earlier = values[len(earlier.Values):], nil
			}
			words = append(append(words, uint64(n.Call), lo.Ternary(n.Kind == Rest, 0, t.Bits(n.Own)), uint64(len(values))), values...)
		}
	}
	return words
}

var errMalformed = fmt.Errorf("%w: its calls are malformed", logic.ErrReplay)

// Decode returns the parts that Encode was given, in order, beneath root.
func Decode(t costs.Type, root *Node, words []uint64) ([]*Node, error) {
	ok := true
	next := func(most uint64) uint64 {
		if ok = ok && len(words) > 0 && words[0] <= most; !ok {
			return 0
		}
		word := words[0]
		words = words[1:]
		return word
	}
	cost := func() costs.Cost {
		c, valid := t.FromBits(next(math.MaxUint64))
		ok = ok && valid
		return c
	}
	var parts []*Node
	for route := (Route{root}); ok && len(words) > 0; {
		shared := int(next(uint64(max(len(route)-2, 0))))
		depth, kind, label := int(next(uint64(shared+len(words)))), Kind(next(uint64(Rest))), cost()
		earlier := &Node{Call: -1}
		if shared+1 < len(route) {
			earlier = route[shared+1]
		}
		ok = ok && depth > shared && earlier.Kind != Rest
		for route = route[:shared+1]; ok && len(route) <= depth; earlier = (&Node{Call: -1}) {
			n := &Node{Parent: route[len(route)-1], Depth: int32(len(route)), Call: int64(next(MaxCall)), Own: cost()}
			count := next(uint64(max(len(words)-1, 0)))
			n.Values, words = append(earlier.Values, words[:count]...), words[count:]
			route, ok = append(route, n), ok && n.Call > earlier.Call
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
