package fd

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/handlers/fd/internal/linear"
)

// Most rules of a roster or a resolver are an Or of parts about one variable each. A Problem
// posts such a rule as one clause, where a labelling has a Boolean and two propagators for each part.

// An interval says that x is from least to most or, if not inside, is not.
type interval struct {
	x           Var
	least, most int
	inside      bool
}

// A unary is an implier that may be an interval.
type unary interface{ interval() (interval, bool) }

func (c *comparison) interval() (_ interval, ok bool) {
	if len(c.terms) != 2 {
		return interval{}, false
	}
	x, constant := c.terms[0], c.terms[1]
	if x.of.of == engine.Zero {
		x, constant = constant, x
	}
	ok = constant.of.of == engine.Zero && (x.times == 1 || x.times == -1) && math.Abs(float64(constant.times)*float64(constant.of.offset)) < MaxInt/2
	v := -constant.times * constant.of.offset * x.times
	i := interval{x.of, v, v, c.relation == linear.Equal || c.relation == linear.AtMost}
	if c.relation >= linear.AtMost {
		i.least, i.most = lo.Ternary(x.times > 0, -MaxInt, v), lo.Ternary(x.times > 0, v, MaxInt)
	}
	return i, ok
}

type member struct {
	implier
	x      Var
	ranges []int
}

func (m member) interval() (interval, bool) {
	return interval{m.x, max(lo.FirstOrEmpty(m.ranges), -MaxInt), min(lo.LastOrEmpty(m.ranges), MaxInt), true}, len(m.ranges) == 2
}

// intervalsOf reports false unless each constraint is an interval of a variable of its own.
func intervalsOf(constraints []Constraint) (all []interval, _ bool) {
	for _, c := range constraints {
		u, ok := lo.FromPtr(c.rule).implied.(unary)
		if !ok {
			return nil, false
		}
		i, ok := u.interval()
		if all = append(all, i); !ok || i.least > i.most || i.x.of == engine.Zero {
			return nil, false
		}
	}
	return all, len(lo.UniqBy(all, func(i interval) *engine.Variable { return i.x.of })) == len(all)
}

// mentions reports whether one of intervals is about the variable with that ID.
func mentions(s *engine.Space, intervals []interval, id int32) bool {
	return slices.ContainsFunc(intervals, func(i interval) bool { return i.x.of == s.Variable(id) })
}

// someInterval is some for intervals.
func someInterval(s *engine.Space, intervals []interval, when linear.Literal, holds bool) bool {
	views, ok := viewsOf(s, lo.Map(intervals, func(i interval, _ int) Var { return i.x }))
	return ok && linear.PostAtoms(s, when, lo.Map(intervals, func(i interval, k int) engine.Atom {
		x := views[k]
		s.Transcript.Note(lo.Ternary(i.inside, "inside", "outside"), int(x.ID), x.Offset, i.least, i.most)
		a := engine.Atom{ID: x.ID, Op: engine.Within, First: i.least - x.Offset, Last: i.most - x.Offset}
		switch least, most := s.Bounds(x); {
		case i.least <= least:
			a = engine.Le(x, i.most)
		case i.most >= most:
			a = engine.Ge(x, i.least)
		}
		return lo.Ternary(i.inside == holds, a, a.Not())
	}))
}
