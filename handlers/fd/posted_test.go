package fd

import (
	"context"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

// Posted returns a propagated Space with xs and c in it, and the views of xs, or nil if c fails.
func Posted(c Constraint, xs []Var) (*engine.Space, []engine.View) {
	s := engine.New()
	views, ok := viewsOf(s, xs)
	if !ok || !c.rule.post(s) || !s.Propagate(context.Background()) {
		return nil, nil
	}
	return s, views
}
