package findall

import (
	"math"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

// Into unifies list with a copy of x from each answer of g. Variables left in
// an answer are renamed apart.
func Into[T any](x logic.Term[T], g logic.Goal, list logic.Term[[]T]) logic.Goal {
	return FirstInto(math.MaxInt, x, g, list)
}

// FirstInto is [Into] for the first n answers.
func FirstInto[T any](n int, x logic.Term[T], g logic.Goal, list logic.Term[[]T]) logic.Goal {
	// A list and not a slice, since an outer handler may resume this one twice.
	type gathered struct {
		newest logic.Term[T]
		older  *gathered
	}
	return gather(g, n, (*gathered)(nil),
		func(older *gathered, answer logic.Bindings) (*gathered, error) {
			newest, err := x.Copy(answer)
			return &gathered{newest, older}, err
		},
		func(all *gathered) logic.Goal {
			items := logic.Nil[T]()
			for ; all != nil; all = all.older {
				items = logic.Cons(all.newest, items)
			}
			return logic.Eq(list, items)
		})
}

// CountInto unifies count with the number of answers of g.
func CountInto(g logic.Goal, count logic.Term[int]) logic.Goal {
	return FoldInto(logic.Val(1), g, 0, func(sum, one int) int { return sum + one }, count)
}

// FoldInto unifies result with what [Fold] returns. f must not change its
// arguments, since the goal may be run or resumed again.
func FoldInto[T, A any](x logic.Term[T], g logic.Goal, initial A, f func(A, T) A, result logic.Term[A]) logic.Goal {
	if f == nil {
		return logic.Error(errNilFold)
	}
	return gather(g, math.MaxInt, initial,
		func(folded A, answer logic.Bindings) (A, error) {
			v, err := x.Value(answer)
			if err != nil {
				return folded, err
			}
			return f(folded, v), nil
		},
		func(folded A) logic.Goal { return logic.Eq(result, logic.Val(folded)) })
}

// Every succeeds, binding nothing, if test has an answer under every answer of g.
func Every(g, test logic.Goal) logic.Goal {
	return cut.Not(logic.Conj(cut.Scope(g), cut.Not(test)))
}

// gather is the paper's findall, as a fold over at most n answers.
func gather[A any](g logic.Goal, n int, sofar A, add func(A, logic.Bindings) (A, error), done func(A) logic.Goal) logic.Goal {
	if n <= 0 {
		return done(sofar)
	}
	return cut.Reset(g, func(r logic.Result[logic.None]) logic.Goal {
		if r.Kind() == logic.Failure {
			return done(sofar)
		}
		more, err := add(sofar, r)
		if err != nil {
			return logic.Error(err)
		}
		return gather(r.Alt(), n-1, more, add, done)
	})
}
