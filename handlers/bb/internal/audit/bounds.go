package audit

import (
	"fmt"
	"slices"
)

// A WrongBound is a bb.BoundError. Its numbers are of the model's type.
type WrongBound struct {
	Bound, Solution, Cost any
	Path                  []int
}

func (e *WrongBound) Error() string {
	return fmt.Sprintf("the bound %v at path %v is wrong: beneath it, %+v costs %v", e.Bound, e.Path, e.Solution, e.Cost)
}

// A suspect is a bound that a solution beats, perhaps by rounding. The verdict waits
// until the size of the model's numbers is known.
type suspect struct {
	at    *node
	by    *Priced
	depth int // of the solution
}

// suspect notes the bounds above last that p beats, and reports whether one is surely wrong.
func (a *Audit) suspect(last *node, p *Priced) (sure bool) {
	before := len(a.suspects)
	for n := last.above; n.depth > 0; n = n.parent.above {
		if p.Cost < n.bound {
			a.suspects = append(a.suspects, suspect{n, p, last.above.depth})
			sure = sure || a.rounding.Exact(p.Cost, n.bound)
		}
	}
	slices.Reverse(a.suspects[before:])
	return sure
}

// anyWrongBound drops the suspects before the first that is wrong.
func (a *Audit) anyWrongBound() bool {
	for ; len(a.suspects) > 0; a.suspects = a.suspects[1:] {
		if s := a.suspects[0]; !a.rounding.Explains(s.by.Cost, s.at.bound, s.depth) {
			return true
		}
	}
	return false
}

func (a *Audit) wrongBound() error {
	if !a.anyWrongBound() {
		return nil
	}
	s := a.suspects[0]
	return &WrongBound{a.Scale.Number(s.at.bound), s.by.Solution, a.Scale.Number(s.by.Cost), s.at.path()}
}
