package audit

import (
	"fmt"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/number"
	"github.com/ramify/ramify/handlers/bb/internal/rounding"
)

// A WrongBound is a bb.BoundError.
type WrongBound[S any, C number.Number] struct {
	Bound    C
	Solution S
	Cost     C
	Path     []int
}

func (e *WrongBound[S, C]) Error() string {
	return DescribeWrongBound(e.Bound, e.Path, e.Solution, e.Cost)
}

// DescribeWrongBound returns the text of a WrongBound.
func DescribeWrongBound[S, C any](bound C, path []int, solution S, cost C) string {
	return fmt.Sprintf("the bound %v at path %v is wrong: beneath it, %+v costs %v", bound, path, solution, cost)
}

// A suspect is a bound that a solution beats, perhaps by rounding. The verdict waits
// until the size of the model's numbers is known.
type suspect[S any, C number.Number] struct {
	at    *node[S, C]
	by    *Priced[S, C]
	depth int // of the solution
}

// suspect notes the bounds above last that p beats, and reports whether one is surely wrong.
func (a *Audit[S, C]) suspect(last *node[S, C], p *Priced[S, C]) (sure bool) {
	before := len(a.suspects)
	for n := last.above; n.depth > 0; n = n.parent.above {
		if a.better(p.Cost, n.bound) {
			a.suspects = append(a.suspects, suspect[S, C]{n, p, last.above.depth})
			sure = sure || rounding.Exact(p.Cost, n.bound)
		}
	}
	slices.Reverse(a.suspects[before:])
	return sure
}

// anyWrongBound drops the suspects before the first that is wrong.
func (a *Audit[S, C]) anyWrongBound() bool {
	for ; len(a.suspects) > 0; a.suspects = a.suspects[1:] {
		if s := a.suspects[0]; !a.rounding.Explains(s.by.Cost, s.at.bound, s.depth) {
			return true
		}
	}
	return false
}

func (a *Audit[S, C]) wrongBound() error {
	if !a.anyWrongBound() {
		return nil
	}
	s := a.suspects[0]
	return &WrongBound[S, C]{s.at.bound, s.by.Solution, s.by.Cost, s.at.path()}
}
