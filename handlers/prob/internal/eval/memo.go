package eval

import (
	"math/bits"

	"github.com/ramify/ramify/handlers/prob/internal/assoc"
	"github.com/ramify/ramify/handlers/prob/internal/effect"
	"github.com/ramify/ramify/logic"
)

// A Memo is the answers of a subgoal, or of the query.
type Memo[W any] struct {
	Answers assoc.List[logic.Key, Answer[W]]
	// What its branches have drawn and called.
	Drawn []int32
	Calls []*Memo[W]

	subgoal  effect.Subgoal
	position int  // on the stack; complete or stale otherwise
	private  bool // it has drawn a switch, and is for one caller alone
}

const complete, stale = -1, -2

// An Answer is a term, and the worlds in which it is one.
type Answer[W any] struct {
	Term any
	At   W
	// Counts are those after it, if its subgoal has drawn a switch.
	Counts *effect.Counts
	// Branches are added in pairs of like size, as in a merge sort: adding each to the whole
	// would rebuild most of a diagram every time. parts holds the sums that At still lacks.
	parts    []W
	branches uint
}

// proof returns the answer that a branch of a private memo adds to. Only the last can take
// another branch, as a handler around the call may depend on their order.
func (m *Memo[W]) proof(key logic.Key, counts *effect.Counts) (a *Answer[W], isNew bool) {
	if n := len(m.Answers.Entries); n > 0 {
		if last := &m.Answers.Entries[n-1]; last.Key == key && last.Value.Counts == counts {
			return &last.Value, false
		}
	}
	a = m.Answers.Append(key)
	a.Counts = counts
	return a, true
}

// add counts one more branch for an answer.
func (e *Evaluation[W]) add(a *Answer[W], branch W) {
	a.branches++
	a.parts = append(a.parts, branch)
	if e.Algebra.IsAll(branch) {
		e.merge(a, len(a.parts))
	} else {
		e.merge(a, bits.TrailingZeros(a.branches))
	}
}

// merge adds the last part to the one before it, so many times.
func (e *Evaluation[W]) merge(a *Answer[W], times int) {
	for ; times > 0 && len(a.parts) > 0; times-- {
		last := len(a.parts) - 1
		if last > 0 {
			a.parts[last-1], _ = e.Algebra.Or(a.parts[last-1], a.parts[last])
		} else if sum, changed := e.Algebra.Or(a.At, a.parts[0]); changed {
			a.At = sum
			e.changes++
		}
		a.parts = a.parts[:last]
	}
}

// settle brings each answer of m up to date.
func (e *Evaluation[W]) settle(m *Memo[W]) {
	for i := range m.Answers.Entries {
		a := &m.Answers.Entries[i].Value
		e.merge(a, len(a.parts))
		a.parts, a.branches = nil, 1
	}
}
