package fd

import (
	"cmp"
	"context"
	"errors"

	"github.com/ramify/ramify/handlers/fd/internal/engine"
)

var ErrFailed = errors.New("it has failed")

// PropagationError posts and propagates c with no runner, so that only propagation asks ctx.
func PropagationError(ctx context.Context, c Constraint) error {
	s := engine.New()
	if c.rule.post(s) && s.Propagate(ctx) {
		return nil
	}
	return cmp.Or(s.Err, ErrFailed)
}
