package state_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/internal/oracle/proptest"
	. "github.com/ramify/ramify/logic"
)

const cellCount = 3

// A world is the cells as plain Go variables.
type world struct {
	values [cellCount]int
	undone [cellCount]bool
}

// A program is a goal, with its meaning in continuation-passing Go. run reports
// whether a cut has ended the search for alternatives.
type program struct {
	goal Goal
	run  func(w *world, k func() bool) bool
}

func write(cells []*state.Cell[int], i, n int) program {
	mix := func(v int) int { return (3*v + n) % 1009 }
	return program{cells[i].Update(mix), func(w *world, k func() bool) bool {
		old := w.values[i]
		w.values[i] = mix(old)
		stop := k()
		if w.undone[i] {
			w.values[i] = old
		}
		return stop
	}}
}

func randomProgram(t *rapid.T, cells []*state.Cell[int], depth int) program {
	kinds := []string{"write", "write", "write", "cut", "fail"}
	if depth > 0 {
		kinds = []string{"and", "or", "and", "or", "scope", "not", "findall", "write"}
	}
	sub := func() program { return randomProgram(t, cells, depth-1) }
	switch rapid.SampledFrom(kinds).Draw(t, "kind") {
	case "write":
		return write(cells, rapid.IntRange(0, cellCount-1).Draw(t, "cell"), rapid.IntRange(1, 9).Draw(t, "n"))
	case "cut":
		return program{cut.Cut(), func(_ *world, k func() bool) bool { k(); return true }}
	case "and":
		a, b := sub(), sub()
		return program{Conj(a.goal, b.goal), func(w *world, k func() bool) bool {
			return a.run(w, func() bool { return b.run(w, k) })
		}}
	case "or":
		a, b := sub(), sub()
		return program{Disj(a.goal, b.goal), func(w *world, k func() bool) bool { return a.run(w, k) || b.run(w, k) }}
	case "scope":
		a := sub()
		return program{cut.Scope(a.goal), func(w *world, k func() bool) (stop bool) {
			a.run(w, func() bool { stop = k(); return stop })
			return stop
		}}
	case "not":
		a := sub()
		return program{cut.Not(a.goal), func(w *world, k func() bool) bool {
			found := false
			a.run(w, func() bool { found = true; return true })
			return !found && k()
		}}
	case "findall":
		a := sub()
		return program{Fresh(func(n Term[int]) Goal { return findall.CountInto(a.goal, n) }), func(w *world, k func() bool) bool {
			a.run(w, func() bool { return false })
			return k()
		}}
	}
	return program{Fail(), func(*world, func() bool) bool { return false }}
}

func TestCellsAgreeWithGoVariables(t *testing.T) {
	proptest.Check(t, 2000, func(t *rapid.T) {
		cells := []*state.Cell[int]{state.NewCell[int](), state.NewCell[int](), state.NewCell[int]()}
		terms := []Term[int]{Var[int](), Var[int](), Var[int]()}
		p := randomProgram(t, cells, 4)
		g := Conj(p.goal, cells[0].Get(terms[0]), cells[1].Get(terms[1]), cells[2].Get(terms[2]))
		var w world
		for i, c := range cells {
			if w.undone[i] = rapid.Bool().Draw(t, "undone"); w.undone[i] {
				g = c.Undo(0, g)
			} else {
				g = c.Keep(0, g)
			}
		}
		want := [][]int{}
		p.run(&w, func() bool {
			seen := w.values
			want = append(want, seen[:])
			return false
		})
		assert.Equal(t, want, answers(t, List(terms...), g))
	})
}
