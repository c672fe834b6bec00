package fd

import (
	"context"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// Posted returns a propagated Space with xs and c in it, and the views of xs, or nil if c fails.
func Posted(c Constraint, xs []Var) (*engine.Space, []engine.View) {
	s := engine.New()
	s.AnyOrder = true
	views, ok := viewsOf(s, xs)
	if !ok || !c.rule.post(s) || !s.Propagate(context.Background()) {
		return nil, nil
	}
	return s, views
}

// Guarded is Posted for a constraint that holds only where the last of the views is 1.
func Guarded(c Constraint, xs []Var) (*engine.Space, []engine.View) {
	s := engine.New()
	views, _ := viewsOf(s, xs)
	on, ok := s.PostGuarded(c.rule.post)
	if !ok || !s.Propagate(context.Background()) {
		return nil, nil
	}
	return s, append(views, on)
}
