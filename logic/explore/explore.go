// Package explore has the tools for writing a scheduler of searches.
package explore

import (
	"context"

	"github.com/ramify/ramify/logic"
)

// The types.
type (
	Explorer[E comparable]    = logic.Explorer[E]
	Policy[E comparable]      = logic.Policy[E]
	Branch[E comparable]      = logic.Branch[E]
	Site[E comparable]        = logic.Site[E]
	Tree[N any, E comparable] = logic.Tree[N, E]
	Event                     = logic.Event
	Path                      = logic.Path
)

// The events.
const (
	Exhausted   = logic.Exhausted
	Answered    = logic.Answered
	Interrupted = logic.Interrupted
)

// NewExplorer is [logic.NewExplorer].
func NewExplorer[E comparable](ctx context.Context, p Policy[E], opts ...logic.Option) *Explorer[E] {
	return logic.NewExplorer(ctx, p, opts...)
}

// AnswerValue is [logic.AnswerValue].
func AnswerValue[T any, E comparable](x *Explorer[E], t logic.Term[T]) (T, error) {
	return logic.AnswerValue(x, t)
}

// NewBranch is [logic.NewBranch].
func NewBranch[E comparable](g logic.Goal, label E, path Path) Branch[E] {
	return logic.NewBranch(g, label, path)
}

// PackPaths is [logic.PackPaths].
func PackPaths[E comparable](branches []Branch[E]) ([]byte, error) {
	return logic.PackPaths(branches)
}

// UnpackPaths is [logic.UnpackPaths].
func UnpackPaths[E comparable](g logic.Goal, label E, packed []byte) ([]Branch[E], error) {
	return logic.UnpackPaths(g, label, packed)
}

// Handover is [logic.Handover].
func Handover[E any](effect E, otherwise logic.Goal) logic.Goal {
	return logic.Handover(effect, otherwise)
}

// IfFree is [logic.IfFree].
func IfFree[T any](t logic.Term[T], then, otherwise logic.Goal) logic.Goal {
	return logic.IfFree(t, then, otherwise)
}

// Since is [logic.Since].
func Since(version int, g, former logic.Goal) logic.Goal {
	return logic.Since(version, g, former)
}

// AsOf is [logic.AsOf].
func AsOf(version int) logic.Option {
	return logic.AsOf(version)
}

// Decide is [logic.Decide].
func Decide(choose func() uint64, then func(uint64) logic.Goal) logic.Goal {
	return logic.Decide(choose, then)
}
