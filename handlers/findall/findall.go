// Package findall gathers the answers of a goal, in the order of the search.
// A cut in the goal is local to it, and the goal leaves no bindings behind.
//
// [All], [First], [Count], [Fold] and [ForAll] are called from Go. If the run
// ends with an error, they return it with what they had gathered. [Into],
// [FirstInto], [CountInto], [FoldInto] and [Every] are the same as goals. Use those
// inside another goal, whose handlers then get the effects, or with [logic.Run] to
// set limits. From Go each answer must have a value, but Into also copies one that
// holds variables.
package findall

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

var errNilFold = fmt.Errorf("%w: a nil function to fold with", logic.ErrMisuse)

// All returns the value of x in every answer of g.
func All[T any](ctx context.Context, x logic.Term[T], g logic.Goal) ([]T, error) {
	return Fold(ctx, x, g, []T{}, func(all []T, v T) []T { return append(all, v) })
}

// First returns the value of x in the first n answers of g, and searches no
// further.
func First[T any](ctx context.Context, n int, x logic.Term[T], g logic.Goal) ([]T, error) {
	found := []T{}
	if n <= 0 {
		return found, nil
	}
	for v, err := range logic.Run(ctx, x, cut.Scope(g)) {
		if err != nil {
			return found, err
		}
		if found = append(found, v); len(found) == n {
			break
		}
	}
	return found, nil
}

// Count returns the number of answers of g.
func Count(ctx context.Context, g logic.Goal) (int, error) {
	return Fold(ctx, logic.Val(1), g, 0, func(count, one int) int { return count + one })
}

// Fold combines the value of x in each answer of g, starting from initial.
func Fold[T, A any](ctx context.Context, x logic.Term[T], g logic.Goal, initial A, f func(A, T) A) (A, error) {
	if f == nil {
		return initial, errNilFold
	}
	folded := initial
	for v, err := range logic.Run(ctx, x, cut.Scope(g)) {
		if err != nil {
			return folded, err
		}
		folded = f(folded, v)
	}
	return folded, nil
}

// ForAll reports whether test has an answer under every answer of g. Its twin is
// [Every].
func ForAll(ctx context.Context, g, test logic.Goal) (bool, error) {
	count, err := Count(ctx, Every(g, test))
	return count > 0, err
}
