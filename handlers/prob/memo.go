package prob

import (
	"math/bits"

	"github.com/samber/lo"

	"github.com/ramify/ramify/logic"
)

// A memo is the answers of a subgoal, or of the query.
type memo[W any] struct {
	subgoal  subgoal
	answers  []answer[W]
	index    map[logic.Key]int // made when there are too many answers to scan
	position int               // on the stack; complete or stale otherwise
	private  bool              // it is for one caller alone
	// What its branches have drawn and called.
	drawn []int32
	calls []*memo[W]
}

const complete, stale = -1, -2

type answer[W any] struct {
	term any
	key  logic.Key
	at   W
	// Branches are added in pairs of like size, as in a merge sort: adding each to
	// the whole would rebuild most of a diagram every time. parts holds the sums
	// that at still lacks.
	parts    []W
	branches uint
	proofs   proofs // in a model with switches
}

const mostScanned = 8

func (m *memo[W]) find(key logic.Key) int {
	if m.index == nil {
		_, i, _ := lo.FindIndexOf(m.answers, func(a answer[W]) bool { return a.key == key })
		return i
	}
	return lo.ValueOr(m.index, key, -1)
}

func (m *memo[W]) add(a answer[W]) {
	if m.answers = append(m.answers, a); m.index != nil {
		m.index[a.key] = len(m.answers) - 1
	} else if len(m.answers) > mostScanned {
		m.index = map[logic.Key]int{}
		for i, a := range m.answers {
			m.index[a.key] = i
		}
	}
}

// add counts one more branch for an answer.
func (e *evaluation[W]) add(a *answer[W], branch W) {
	a.branches++
	a.parts = append(a.parts, branch)
	if e.algebra.certain(branch) {
		e.merge(a, len(a.parts))
	} else {
		e.merge(a, bits.TrailingZeros(a.branches))
	}
}

// merge adds the last part to the one before it, so many times.
func (e *evaluation[W]) merge(a *answer[W], times int) {
	for ; times > 0 && len(a.parts) > 0; times-- {
		last := len(a.parts) - 1
		if last > 0 {
			a.parts[last-1], _ = e.algebra.plus(a.parts[last-1], a.parts[last])
		} else if sum, changed := e.algebra.plus(a.at, a.parts[0]); changed {
			a.at = sum
			e.changes++
		}
		a.parts = a.parts[:last]
	}
}

// settle brings each answer of m up to date.
func (e *evaluation[W]) settle(m *memo[W]) {
	for i := range m.answers {
		a := &m.answers[i]
		e.merge(a, len(a.parts))
		a.parts, a.branches = nil, 1
	}
}
