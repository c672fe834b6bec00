package fd_test

import (
	"math"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/proptest"
	"github.com/ramify/ramify/logic"
)

// drawTasks returns tasks, and their starts, lengths and uses.
func drawTasks(tr *trial, withUses bool) (tasks []fd.Task, starts, lengths, uses []operand) {
	amount := func() operand {
		if c := rapid.IntRange(0, 6).Draw(tr.t, "amount"); c <= 3 {
			return operand{fd.Const(c), -1, c}
		}
		return tr.anyVar(-1, 3)
	}
	for i := range rapid.IntRange(0, 4).Draw(tr.t, "tasks") {
		starts, lengths = append(starts, tr.anyVar(-2, 3)), append(lengths, amount())
		if tasks = append(tasks, fd.Task{Start: starts[i].Var, Length: lengths[i].Var}); withUses {
			uses = append(uses, amount())
			tasks[i].Use = uses[i].Var
		}
	}
	return tasks, starts, lengths, uses
}

func TestNoOverlapHasTheSolutionsOfItsDefinition(t *testing.T) {
	proptest.Check(t, 500, func(t *rapid.T) {
		tr := &trial{t: t}
		tasks, starts, lengths, _ := drawTasks(tr, false)
		tr.check(fd.NoOverlap(tasks...), func(values []int) bool {
			s, p := valuesOf(starts, values), valuesOf(lengths, values)
			for i := range s {
				for j := range i {
					if s[i]+p[i] > s[j] && s[j]+p[j] > s[i] {
						return false
					}
				}
			}
			return lo.Min(p) >= 0
		}, sound)
	})
}

func TestCumulativeHasTheSolutionsOfItsDefinition(t *testing.T) {
	proptest.Check(t, 150, func(t *rapid.T) {
		tr := &trial{t: t}
		capacity := tr.anyVar(-1, 4)
		tasks, starts, lengths, uses := drawTasks(tr, true)
		tr.check(fd.Cumulative(capacity.Var, tasks...), func(values []int) bool {
			s, p, u := valuesOf(starts, values), valuesOf(lengths, values), valuesOf(uses, values)
			for _, now := range s {
				if lo.SumBy(lo.Range(len(s)), func(i int) int { return lo.Ternary(s[i] <= now && now < s[i]+p[i], u[i], 0) }) > capacity.in(values) {
					return false
				}
			}
			return lo.Min(p) >= 0 && lo.Min(u) >= 0 && capacity.in(values) >= 0
		}, sound)
	})
}

// A span is the bounds of a variable, and a sketch those of a task's.
type (
	span   struct{ Least, Most int }
	sketch struct{ Start, Length, Use span }
)

func (k sketch) earliestEnd() int { return k.Start.Least + k.Length.Least }
func (k sketch) latestEnd() int   { return k.Start.Most + k.Length.Least }

func drawSpan(t *rapid.T, most, widest int) span {
	least := rapid.IntRange(0, most).Draw(t, "least")
	return span{least, least + rapid.IntRange(0, widest).Draw(t, "width")}
}

// checkRules holds propagation to the fixed point of rules, which report false to fail.
// The capacity is the Use of a last sketch.
func checkRules(t *rapid.T, sketches []sketch, post func(fd.Var, ...fd.Task) fd.Constraint, rules func([]sketch) bool) {
	varOf := func(s span) fd.Var { return fd.Int(s.Least, s.Most) }
	tasks := lo.Map(sketches, func(k sketch, _ int) fd.Task {
		return fd.Task{Start: varOf(k.Start), Length: varOf(k.Length), Use: varOf(k.Use)}
	})
	term, last := logic.Var[[]sketch](), len(tasks)-1
	left := propagated(t, term, logic.Conj(post(tasks[last].Use, tasks[:last]...), fd.With(func(d *fd.Domains) logic.Goal {
		spanOf := func(x fd.Var) span { return span{d.Min(x), d.Max(x)} }
		return logic.Eq(term, logic.Val(lo.Map(tasks, func(k fd.Task, _ int) sketch { return sketch{spanOf(k.Start), spanOf(k.Length), spanOf(k.Use)} })))
	})))
	for before := []sketch(nil); !slices.Equal(before, sketches); {
		before = slices.Clone(sketches)
		if !rules(sketches) || lo.SomeBy(sketches, func(k sketch) bool {
			return k.Start.Least > k.Start.Most || k.Length.Least > k.Length.Most || k.Use.Least > k.Use.Most
		}) {
			require.Empty(t, left)
			return
		}
	}
	require.Equal(t, [][]sketch{sketches}, left)
}

// subsets returns those of all that are not empty.
func subsets(all []sketch) [][]sketch {
	return lo.Times(1<<len(all)-1, func(set int) []sketch {
		return lo.Filter(all, func(_ sketch, i int) bool { return (set+1)>>i&1 != 0 })
	})
}

// extent returns the earliest and latest start of a set, its latest end and its length.
func extent(set []sketch) (first, lastStart, lastEnd, length int) {
	first, lastStart, lastEnd = math.MaxInt, math.MinInt, math.MinInt
	for _, k := range set {
		first, lastStart, lastEnd = min(first, k.Start.Least), max(lastStart, k.Start.Most), max(lastEnd, k.latestEnd())
		length += k.Length.Least
	}
	return first, lastStart, lastEnd, length
}

// unaryRules states each rule in one direction of time, over every set of other tasks.
func unaryRules(tasks []sketch) bool {
	for i := range tasks {
		k := &tasks[i]
		for _, set := range subsets(slices.Delete(slices.Clone(tasks), i, i+1)) {
			first, lastStart, lastEnd, length := extent(set)
			end := min(first, k.Start.Least) + length + k.Length.Least
			if end > max(lastEnd, k.latestEnd()) { // overload
				return false
			}
			if end > lastEnd || lastStart < k.earliestEnd() { // an edge, or detectable precedences
				for _, part := range subsets(set) {
					first, _, _, length := extent(part)
					k.Start.Least = max(k.Start.Least, first+length)
				}
			}
			if first+length > k.Start.Most { // not last
				k.Start.Most = min(k.Start.Most, lastStart-k.Length.Least)
			}
		}
	}
	return true
}

func TestNoOverlapIsAsStrongAsItsRules(t *testing.T) {
	proptest.Check(t, 2000, func(t *rapid.T) {
		sketches := lo.Times(rapid.IntRange(3, 6).Draw(t, "tasks"), func(int) sketch {
			k := sketch{Start: drawSpan(t, 12, 12), Length: drawSpan(t, 6, 2)}
			k.Start.Most += rapid.SampledFrom([]int{0, 4, 8}).Draw(t, "slack")
			return k
		})
		post := func(_ fd.Var, tasks ...fd.Task) fd.Constraint { return fd.NoOverlap(tasks...) }
		checkRules(t, append(sketches, sketch{}), post, func(all []sketch) bool {
			tasks := all[:len(all)-1]
			for range 2 {
				if !unaryRules(tasks) {
					return false
				}
				for i, k := range tasks {
					tasks[i].Start = span{-k.latestEnd(), -k.earliestEnd()}
				}
			}
			for i, k := range tasks {
				for j, other := range tasks {
					if i != j && other.earliestEnd() > k.Start.Most {
						tasks[i].Length.Most = min(tasks[i].Length.Most, other.Start.Most-k.Start.Least)
					}
				}
			}
			return true
		})
	})
}

// cumulativeRules states time-tabling one instant at a time, and overload over every set.
func cumulativeRules(all []sketch) bool {
	tasks, capacity := all[:len(all)-1], &all[len(all)-1].Use
	for i := range tasks {
		k := &tasks[i]
		others := func(from, to int) (peak int) { // what they are sure to use
			for now := from; now < to; now++ {
				peak = max(peak, lo.Sum(lo.Map(tasks, func(o sketch, j int) int {
					return lo.Ternary(j != i && o.Start.Most <= now && now < o.earliestEnd(), o.Use.Least, 0)
				})))
			}
			return peak
		}
		blocked := func(from, to int) bool { return from < to && others(from, to)+k.Use.Least > capacity.Most }
		if k.Start.Most < k.earliestEnd() {
			capacity.Least = max(capacity.Least, others(k.Start.Most, k.earliestEnd())+k.Use.Least)
		}
		if k.Length.Least > 0 {
			k.Use.Most = min(k.Use.Most, capacity.Most-others(k.Start.Most, k.earliestEnd()))
		}
		if blocked(k.Start.Least, k.earliestEnd()) {
			k.Start.Least++
		}
		if blocked(k.Start.Most, k.latestEnd()) {
			k.Start.Most--
		}
		// It ends by each block that it cannot start after.
		for now := k.Start.Most; k.Length.Most > 0 && now < k.Start.Most+20; now++ {
			if blocked(now, now+1) {
				from := now
				for from > k.Start.Least && blocked(from-1, from) {
					from--
				}
				k.Length.Most = min(k.Length.Most, from-k.Start.Least)
			}
		}
	}
	return lo.EveryBy(subsets(tasks), func(set []sketch) bool {
		first, _, last, _ := extent(set)
		return lo.SumBy(set, func(k sketch) int { return k.Length.Least * k.Use.Least }) <= capacity.Most*(last-first)
	})
}

func TestCumulativeIsAsStrongAsItsRules(t *testing.T) {
	proptest.Check(t, 2000, func(t *rapid.T) {
		sketches := lo.Times(rapid.IntRange(2, 6).Draw(t, "tasks"), func(int) sketch {
			return sketch{drawSpan(t, 6, 8), drawSpan(t, 5, 3), drawSpan(t, 3, 2)}
		})
		capacity := drawSpan(t, 3, 2)
		capacity.Most += 2
		checkRules(t, append(sketches, sketch{Use: capacity}), fd.Cumulative, cumulativeRules)
	})
}

// starts returns the bounds that c leaves of the tasks' starts, or nil if it fails.
func starts(t *testing.T, c logic.Goal, tasks ...fd.Task) []span {
	term := logic.Var[[]span]()
	return lo.Flatten(propagated(t, term, logic.Conj(c, fd.With(func(d *fd.Domains) logic.Goal {
		return logic.Eq(term, logic.Val(lo.Map(tasks, func(k fd.Task, _ int) span { return span{d.Min(k.Start), d.Max(k.Start)} })))
	}))))
}

func task(start fd.Var, length, use int) fd.Task {
	return fd.Task{Start: start, Length: fd.Const(length), Use: fd.Const(use)}
}

func TestATaskOfNoLengthWaitsOnlyUnderNoOverlap(t *testing.T) {
	busy, instant, idle := task(fd.Const(0), 5, 1), task(fd.Int(1, 9), 0, 7), task(fd.Int(1, 9), 3, 0)
	require.Equal(t, []span{{5, 9}}, starts(t, fd.NoOverlap(busy, instant), instant))
	require.Equal(t, []span{{1, 9}, {1, 9}}, starts(t, fd.Cumulative(fd.Const(1), busy, instant, idle), instant, idle))
}

func TestSchedulesOverHugeDomains(t *testing.T) {
	const limit = fd.MaxInt
	for name, post := range map[string]func(...fd.Task) fd.Constraint{
		"NoOverlap":  fd.NoOverlap,
		"Cumulative": func(tasks ...fd.Task) fd.Constraint { return fd.Cumulative(fd.Const(limit), tasks...) },
	} {
		t.Run(name, func(t *testing.T) {
			long := lo.Times(20, func(int) fd.Task { return task(fd.Int(-limit, limit), limit, limit) })
			require.Empty(t, starts(t, post(long...), long...))
			require.Empty(t, starts(t, post(long[:4]...), long...))
			placed := logic.Conj(post(long[:3]...), fd.Eq(long[0].Start, 0), fd.Lt(long[1].Start, 0))
			require.Equal(t, []span{{-limit, -limit}, {limit, limit}}, starts(t, placed, long[1:3]...))
			fixed := lo.Times(20, func(int) fd.Task { return task(fd.Const(limit), limit, limit) })
			require.Empty(t, starts(t, post(fixed...), fixed...))
		})
	}
	x := fd.Int(0, limit/2)
	require.Empty(t, starts(t, fd.NoOverlap(task(x, 2, 1), task(x.Plus(1), 2, 1)), task(x, 2, 1)))
}
