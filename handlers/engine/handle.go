package engine

import (
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/logic"
)

// A Handle is how goals ask the engine that [With] has made. Using it outside
// the body that it was given to ends the run with [logic.ErrUnhandledShift].
type Handle[T any] struct{ cell *state.Cell[position[T]] }

// With makes an engine for g, and runs body with a handle to it.
//
// The engine works as if on a copy of pattern and g, made on entering With. It
// sees every binding made until then, and none that its caller makes later; what
// it binds itself, the caller sees only through the answers.
//
// Backtracking in body does not rewind the engine, but an outer handler that
// resumes body twice has an engine for each time. A cut in body reaches the
// enclosing scope. Other effects of g go to the handlers around the [Handle.Get]
// that is running it, and the run's limits count its steps.
func With[T any](pattern logic.Term[T], g logic.Goal, body func(Handle[T]) logic.Goal) logic.Goal {
	if g == nil || body == nil {
		return logic.Error(misuse("With needs a goal and a body"))
	}
	return logic.Reset(logic.True(), func(now logic.Result[logic.None]) logic.Goal {
		return host(position[T]{pattern, logic.Conj(now.Answer(), enclosed(g))}, body)
	})
}

func host[T any](start position[T], body func(Handle[T]) logic.Goal) logic.Goal {
	h := Handle[T]{state.NewCell[position[T]]()}
	return h.cell.Keep(start, h.whenAsked(logic.True(), logic.Delay(func() logic.Goal { return body(h) })))
}

// Get unifies answer with a copy of the engine's next answer, and fails if there
// is none left. An answer that does not unify is spent all the same. If the
// engine is left by a throw, it stays where it was before the Get.
func (h Handle[T]) Get(answer logic.Term[T]) logic.Goal {
	return h.read(func(p position[T]) logic.Goal {
		// The outcome leaves the Apart as an effect, which binds nothing in there.
		leave := func(then logic.Goal) logic.Goal { return logic.Shift(outcome{then}) }
		step := p.advance(func(x logic.Term[T], in logic.Bindings, next position[T]) logic.Goal {
			detached, err := x.Copy(in)
			if err != nil {
				return logic.Error(err)
			}
			return leave(logic.Conj(h.moveTo(next), logic.Eq(answer, detached)))
		}, leave(logic.Conj(h.moveTo(position[T]{p.pattern, logic.Fail()}), logic.Fail())))

		isolated := logic.Apart(nothing, nothing, h.whenAsked(logic.Error(ErrBusy), step))
		return logic.Reset(isolated, func(r logic.Result[outcome]) logic.Goal { return r.Effect().then })
	})
}

// Fork runs body with a second engine, which starts where h's stands and goes
// on independently.
func (h Handle[T]) Fork(body func(Handle[T]) logic.Goal) logic.Goal {
	if body == nil {
		return logic.Error(misuse("Fork needs a body"))
	}
	return h.read(func(p position[T]) logic.Goal { return host(p, body) })
}

// An outcome is what the caller of a Get does once the engine has stopped.
type outcome struct{ then logic.Goal }

var nothing = logic.Val(struct{}{})

// An ask precedes each use of a handle. It meets the engine's own run, if it
// comes from inside that, before it meets the With. No flag would do, since a
// throw could leave it set.
type ask struct{ handle any }

func (h Handle[T]) whenAsked(reply, g logic.Goal) logic.Goal {
	return logic.Intercept(g, func(a ask) logic.Goal {
		if a.handle != any(h) {
			return logic.Shift(a)
		}
		return reply
	})
}

func (h Handle[T]) read(f func(position[T]) logic.Goal) logic.Goal {
	if h.cell == nil {
		return logic.Error(misuse("a zero Handle"))
	}
	return logic.Fresh(func(p logic.Term[position[T]]) logic.Goal {
		return logic.Conj(logic.Shift(ask{h}), h.cell.Get(p), logic.With(p, f))
	})
}

func (h Handle[T]) moveTo(p position[T]) logic.Goal { return h.cell.Put(logic.Val(p)) }
