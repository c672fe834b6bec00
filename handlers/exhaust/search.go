package exhaust

import (
	"cmp"
	"errors"
	"slices"

	"github.com/samber/lo"
)

// The search goes breadth first through the tree of choices, and reaches a node by replay. At first
// each run is cut at the choice after its plan. Later it goes on to its end by first alternatives,
// so that it is a case, and a test of many choices gets some. Those nodes need no run of their own.

const (
	strictRuns   = 1 << 12 // keep to the order of size exactly
	longestTail  = 1 << 10 // the most choices that a run makes past its plan
	runsForACase = 8       // bounds the runs that are no case, which may each leave a node in memory
)

// A turn is a choice of an alternative other than the first, after another turn.
type turn struct {
	index      int
	before, at int32
}

// A node is at a choice that is yet to be varied. It is reached by some turns, and first alternatives.
type node struct {
	// The run that found it made so many choices, after which it ended or, if open, was cut.
	turn, made int32
	open       bool
	// digest is that of the way, and final that of the whole run.
	digest, final uint32
}

type search struct {
	Report
	Options
	t       *T
	test    func(*T)
	plan    []int // of the node in hand
	turns   []turn
	next    []node
	tail    int
	limited bool // it has stopped at a limit
	err     error
}

func (s *search) breadthFirst() {
	if s.turns, s.tail = []turn{{}}, longestTail; !s.run() {
		return
	}
	s.record(0, 0)
	for level := []node(nil); len(s.next) > 0; s.Size++ {
		level, s.next, s.plan = s.next, level[:0], append(s.plan, 0)
		if !lo.EveryBy(level, s.vary) {
			return
		}
	}
	s.Complete = !s.t.answers.givenUp.Load()
}

// vary tries each alternative at a node, and reports whether to go on.
func (s *search) vary(n node) bool {
	clear(s.plan)
	for i := n.turn; i > 0; i = s.turns[i].before {
		s.plan[s.turns[i].at] = s.turns[i].index
	}
	t, at, first := s.t, int32(s.Size), lo.Ternary(s.Size < int(n.made), 1, 0)
	for index, c := first, (choice{last: first}); index <= c.last; index++ {
		if s.plan[at] = index; !s.run() {
			return false
		}
		// Only to try a second alternative shows that there is none.
		alone := t.ending == missed && t.made == s.Size && index == 1
		if index == first {
			c = choice{t.planned.last, n.digest}
		}
		if t.made <= s.Size && !alone || t.planned != c || at+1 == n.made && c.next() != n.final {
			s.err = ErrUnrepeatable
			return false
		}
		if index == first && (at+1 < n.made || at+1 == n.made && n.open) {
			s.next = append(s.next, node{n.turn, n.made, n.open, c.next(), n.final})
		}
		if !alone && s.record(n.turn, c.next()) && index > 0 {
			s.next[len(s.next)-1].turn, s.turns = int32(len(s.turns)), append(s.turns, turn{index, n.turn, at})
		}
	}
	return true
}

// record queues the node after the plan of the last run, and reports whether there is one.
func (s *search) record(turn int32, digest uint32) bool {
	n := node{turn, int32(s.t.made), s.t.ending == cut, digest, s.t.digest}
	if s.t.ending == suspended { // its last choice is to be made again, in its turn
		n.made, n.open, n.final = n.made-1, true, s.t.past.digest
	}
	more := n.open || int(n.made) > len(s.plan)
	if more {
		s.next = append(s.next, n)
	}
	return more
}

func bySize(a, b []int) int { return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b)) }

// run follows the plan, unless the search is over.
func (s *search) run() bool {
	t, size := s.t, len(s.plan)
	if s.Failed && bySize(s.plan, s.Choices) > 0 {
		return false
	}
	if s.limited = max(s.Cases, s.Runs/runsForACase-strictRuns) >= s.MaxCases || size > s.MaxSize || t.ctx.Err() != nil; s.limited {
		return false
	}
	t.run(s.test, s.plan, min(size+lo.Ternary(s.Runs < strictRuns, 0, s.tail), s.MaxSize))
	switch s.Runs++; {
	case t.ending == invalid:
		s.limited = errors.Is(t.err, t.ctx.Err())
		s.err = lo.Ternary(s.limited, nil, t.err)
		return false
	case t.Failed():
		failure := make([]int, t.made)
		copy(failure, s.plan)
		if s.Cases++; !s.Failed || bySize(failure, s.Choices) < 0 {
			s.Failed, s.Choices = true, failure
		}
	case t.ending == cut && t.made > size:
		s.tail /= 2 // first alternatives may lead on for ever
	case t.ending == running || t.ending == pruned:
		s.Cases++
	}
	return true
}
