package main

import (
	"context"
	"fmt"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/logic"
)

// A model has the propagation and the branching of its namesake in Gecode.
type model struct {
	rules []fd.Constraint
	fd.Branching
}

func queens(n int) model {
	q := fd.Ints(n, 0, n-1)
	rising := lo.Map(q, fd.Var.Plus)
	falling := lo.Map(q, func(x fd.Var, i int) fd.Var { return x.Plus(-i) })
	return model{
		[]fd.Constraint{fd.Distinct(q...), fd.Distinct(rising...), fd.Distinct(falling...)},
		fd.Branching{Vars: q, Pick: fd.FirstFail},
	}
}

// golomb is a ruler of at least three marks, no two pairs of which are equally far apart.
func golomb(n int) model {
	marks := fd.Ints(n, 0, n*n)
	rules := []fd.Constraint{fd.Eq(marks[0], 0)}
	var gaps []fd.Var
	for i := range n - 1 {
		rules = append(rules, fd.Lt(marks[i], marks[i+1]))
		for j := i + 1; j < n; j++ {
			gap := fd.Int((j-i)*(j-i+1)/2, n*n)
			gaps, rules = append(gaps, gap), append(rules, fd.Eq(fd.Sub(marks[j], marks[i]), gap))
		}
	}
	return model{append(rules, fd.DistinctBounds(gaps...), fd.Lt(gaps[0], gaps[len(gaps)-1])), fd.Branching{Vars: marks}}
}

// sequence has at each place how often the number of that place occurs in it.
func sequence(n int) model {
	return countedSequence(n, func(x []fd.Var, v int) fd.Constraint { return fd.Count(x, fd.Const(v), x[v]) })
}

// reifiedSequence counts by a Boolean for each place and number.
func reifiedSequence(n int) model {
	return countedSequence(n, func(x []fd.Var, v int) fd.Constraint {
		is := fd.Bools(n)
		rules := lo.Times(n, func(i int) fd.Constraint { return fd.Reify(fd.Eq(x[i], v), is[i]) })
		return fd.All(append(rules, fd.Eq(fd.Sum(is...), x[v]))...)
	})
}

func countedSequence(n int, count func(x []fd.Var, v int) fd.Constraint) model {
	x := fd.Ints(n, 0, n-1)
	rules := lo.Times(n, func(v int) fd.Constraint { return count(x, v) })
	return model{
		append(rules, fd.Eq(fd.Sum(x...), n), fd.Eq(fd.WeightedSum(lo.Range(n), x), n)),
		fd.Branching{Vars: x, Try: fd.Greatest},
	}
}

// line returns n cells from first on, step apart.
func line(cells []fd.Var, n, first, step int) []fd.Var {
	return lo.Times(n, func(i int) fd.Var { return cells[first+i*step] })
}

// square is a magic one.
func square(n int) model {
	cells := fd.Ints(n*n, 1, n*n)
	magic := func(first, step int) fd.Constraint {
		return fd.Eq(fd.Sum(line(cells, n, first, step)...), n*(n*n+1)/2)
	}
	var rules []fd.Constraint
	for i := range n {
		rules = append(rules, magic(i*n, 1), magic(i, n))
	}
	return model{append(rules, magic(0, n+1), magic(n-1, n-1), fd.Distinct(cells...)), fd.Branching{Vars: cells, Pick: fd.FirstFail}}
}

// A partial is a Latin square, row by row, with 0 for a hole.
type partial struct {
	order int
	cells []int
}

func quasigroup(p partial) model {
	n := p.order
	cells := lo.Map(p.cells, func(v, _ int) fd.Var { return lo.Ternary(v == 0, fd.Int(1, n), fd.Const(v)) })
	var rules []fd.Constraint
	for i := range n {
		rules = append(rules, fd.DistinctDomain(line(cells, n, i*n, 1)...), fd.DistinctDomain(line(cells, n, i, n)...))
	}
	return model{rules, fd.Branching{Vars: cells, Pick: fd.FirstFail}}
}

func (m model) labelled() logic.Goal { return logic.Conj(fd.All(m.rules...), fd.Label(m.Branching)) }

// count returns the number of solutions.
func (m model) count(ctx context.Context) (int, error) { return findall.Count(ctx, m.labelled()) }

// shortest returns the least value that the last variable can have.
func (m model) shortest(ctx context.Context) (int, error) {
	best := logic.Var[fd.Solution]()
	search := bb.Search[fd.Solution, int]{Solution: best, Cost: fd.Solution.Cost, Workers: 1}
	out, err := search.Minimize(ctx, logic.Conj(fd.All(m.rules...), fd.Minimize(m.Vars[len(m.Vars)-1], best, m.Branching)))
	if err == nil && out.Status != bb.Optimal {
		err = fmt.Errorf("the search ended as %v", out.Status)
	}
	return out.Cost, err
}

// complete returns how many of squares can be completed.
func complete(ctx context.Context, squares []partial) (int, error) {
	return lo.SumByErr(squares, func(p partial) (int, error) {
		m, cells := quasigroup(p), logic.Var[[]int]()
		found, err := findall.First(ctx, 1, cells, logic.Conj(m.labelled(), fd.Values(m.Vars, cells)))
		if len(found) > 0 && !p.isCompletedBy(found[0]) {
			err = fmt.Errorf("%v does not complete %v", found[0], p.cells)
		}
		return len(found), err
	})
}

func (p partial) isCompletedBy(cells []int) bool {
	inRow, inColumn := map[[2]int]bool{}, map[[2]int]bool{}
	for i, v := range cells {
		if v < 1 || v > p.order || p.cells[i] != 0 && p.cells[i] != v {
			return false
		}
		inRow[[2]int{i / p.order, v}], inColumn[[2]int{i % p.order, v}] = true, true
	}
	return len(inRow) == len(p.cells) && len(inColumn) == len(p.cells)
}
