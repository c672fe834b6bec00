package forecast

import (
	"math"
	"math/bits"
)

// A Trail follows a depth-first search by samples of its path. A path is the rank
// of the running child at each level. Time is counted in nodes.
type Trail struct {
	levels   []level
	children []child // the finished ones of each level in turn
	now      int64
	// partial counts the top levels that have given children to other tasks. Their sizes are
	// incomplete, so nothing is learned from them.
	partial int
}

// A level is a node on the path.
type level struct {
	rank, first  int64 // of the running child, and of the first in this task
	born, turned int64 // when it began, and when the running child did
	children     int   // where its own start
}

// leastSamples is the size below which a subtree's shape is mostly chance.
const leastSamples = 4

// Reset starts a task at a time.
func (t *Trail) Reset(now int64) {
	t.levels, t.children, t.now, t.partial = t.levels[:0], t.children[:0], now, 0
}

// Empty reports whether the task has no path yet.
func (t *Trail) Empty() bool { return len(t.levels) == 0 }

// Enter says that the task begins at path, and has nothing of what lies before.
func (t *Trail) Enter(path []int64) {
	for _, rank := range path {
		t.levels = append(t.levels, level{rank: rank, first: rank, born: t.now, turned: t.now})
	}
	t.partial = len(path)
}

// Divide says that other tasks have children of the first so many levels.
func (t *Trail) Divide(levels int) { t.partial = max(t.partial, levels) }

// Sample moves on to path, and teaches g what has been finished on the way.
func (t *Trail) Sample(path []int64, now int64, g *Growth) {
	same := 0
	for same < len(path) && same < len(t.levels) && path[same] == t.levels[same].rank {
		same++
	}
	step := now - t.now
	then := now - step/2
	if len(t.levels) == 0 {
		then = t.now
	}
	t.now = now
	keep := min(same+1, len(path), len(t.levels))
	for i := len(t.levels) - 1; i >= keep; i-- {
		l := &t.levels[i]
		if size := then - l.born; i >= t.partial && size >= leastSamples*max(step, 1) {
			g.learn(append(t.children[l.children:], child{l.rank, float64(then - l.turned)}), float64(size))
		}
		t.children = t.children[:l.children]
	}
	if keep < len(t.levels) {
		t.levels, t.partial = t.levels[:keep], min(t.partial, keep)
	}
	if same < keep {
		l := &t.levels[same]
		if len(t.children)-l.children < ranks+horizon {
			t.children = append(t.children, child{l.rank, float64(then - l.turned)})
		}
		l.rank, l.turned = path[same], then
	}
	for _, rank := range path[keep:] {
		t.levels = append(t.levels, level{rank: rank, born: then, turned: then, children: len(t.children)})
	}
}

// Left estimates the nodes that the task has left, given how many ranks are still
// to come at each level of the last sample.
func (t *Trail) Left(toCome []int64, g *Growth) (left float64) {
	for i := min(len(t.levels), len(toCome)) - 1; i >= 0; i-- {
		l := t.levels[i]
		if i > 0 && t.levels[i-1].turned == l.born && l.born == t.levels[len(t.levels)-1].born {
			left += float64(toCome[i]) // too young to have a size
			continue
		}
		if elders := l.turned - l.born; elders > 0 && l.rank > l.first {
			expected := float64(elders) * (g.factor(l.rank-l.first-1, 1) - 1)
			left = Blend(expected, float64(t.now-l.turned), left)
		}
		through := float64(t.now-l.born) + left
		left = min(left+max(through*(g.factor(l.rank-l.first, toCome[i])-1), float64(toCome[i])), Most)
	}
	return left
}

// Blend estimates the nodes left in a subtree from two sources: the size that was expected
// beforehand, and left, an estimate from the nodes done so far. While few are done, left tends to
// be too low, so the expected size weighs more.
func Blend(expected, done, left float64) float64 {
	rest := expected - done
	if rest <= left {
		return left
	}
	trust := done / (done + expected/4)
	return math.Pow(max(left, 1), trust) * math.Pow(rest, 1-trust)
}

// Age returns the nodes since the task began.
func (t *Trail) Age() int64 {
	if t.Empty() {
		return 0
	}
	return t.now - t.levels[0].born
}

// Blind reports whether an estimate would rest on a long first dive that the search
// has not come back to. In an irregular tree, the siblings beside it may all be
// pruned at once, or each double the work.
func (t *Trail) Blind(toCome []int64, g *Growth) bool {
	untouched := 0
	for i, l := range t.levels[:min(len(t.levels), len(toCome))] {
		if l.rank == l.first && toCome[i] > 0 {
			untouched++
		}
	}
	return untouched > 24+3*bits.Len64(uint64(t.Age())) && !g.regular()
}

// Precedes reports whether a search that is all but depth first could go on to path.
func (t *Trail) Precedes(path []int64) bool {
	for i, l := range t.levels[:min(len(t.levels), len(path))] {
		if l.rank != path[i] {
			return l.rank < path[i] || t.now-l.born < t.Age()/4
		}
	}
	return true
}

// A Mark is the stored form of a level: rank, first, the age of the node, and the age of its
// running child.
type Mark [4]int64

const mostMarks = 1 << 10

// Marks returns the upper levels.
func (t *Trail) Marks() (marks []Mark) {
	for _, l := range t.levels[:min(len(t.levels), mostMarks)] {
		marks = append(marks, Mark{l.rank, l.first, t.now - l.born, t.now - l.turned})
	}
	return marks
}

// Restore goes on from marks, after a Reset.
func (t *Trail) Restore(marks []Mark) {
	for _, m := range marks {
		t.levels = append(t.levels, level{rank: m[0], first: m[1], born: t.now - m[2], turned: t.now - m[3]})
	}
	t.partial = len(marks)
}
