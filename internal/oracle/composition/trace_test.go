package composition

import (
	"io"

	"github.com/ramify/ramify/handlers/trace"
	"github.com/ramify/ramify/logic"
)

// traced names all that is inside it, and what each node does for the handlers around.
func traced(p problem, inside body) logic.Goal {
	p.visit = logic.Named("visit", p.visit)
	return trace.To(io.Discard, logic.Named("model", inside(p)))
}
