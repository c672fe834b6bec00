package handlertest

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/logic"
)

const mutation = "the handler changes what it has gathered, by an append to a shared slice, a write to a map, or a variable " +
	"outside it. Pass it as an argument and never change it: use a linked list, or copy before you write."

// laws are in an order in which a fault first breaks the law that names its cause.
// Goroutines come late, since a map that two of them write ends the process.
var laws = []law{
	{
		"rule 2: a Reset is shallow, so the handler must stay around all of its goal",
		"r.Alt() or r.Cont() runs without the handler around it. Wrap the handler around whatever runs next. " +
			"If the error is meant, list it in Handler.Errors.",
		[]kind{ping, cutting}, handlesItsEffects,
	},
	{
		"rule 5: its goal can be run twice", mutation,
		[]kind{ping, cutting}, runsTwice,
	},
	{
		"rule 1: other effects pass through",
		"the handler takes a type that is too wide, such as any, or calls logic.Run inside a goal (rule 7). " +
			"Take only your own effect's type, and use a Reset.",
		[]kind{cutting}, passesEffects,
	},
	{
		"rule 5: it can be resumed twice", mutation,
		[]kind{cutting}, func(h Handler, s sample) verdict { return resumesTwice(h, s, inTurns) },
	},
	{
		"rule 4: a handler inside it keeps its alternatives",
		"the handler drops r.Cont() to reject a branch, and the alternatives of a handler that the Shift passed are in there. " +
			"Run r.Resume(logic.Fail()) in its place, and r.Resume(Eq(x, y)) in place of Conj(Eq(x, y), r.Cont()). " +
			"Or it keeps the state of a branch in an argument, which those alternatives then share: use Intercept and a state.Cell under Undo. " +
			"If it puts branches off or resumes them twice, set Handler.Reorders; " +
			"if the difference is meant, Handler.NestingMatters.",
		[]kind{ping, cutting}, keepsAlternatives,
	},
	{
		"rule 6: a cut is local to it, or reaches the enclosing scope",
		"the handler uses logic.Reset where it needs cut.Reset, or takes a cut and keeps the alternatives. " +
			"If it holds alternatives of its own, take the cut with cut.As and drop them.",
		[]kind{ping}, obeysCuts,
	},
	{
		"its meaning: it gives the answers of Handler.Means",
		"a case of the handler leaves out r.Cont() or r.Alt(), or runs one without the handler around it.",
		[]kind{ping, cutting}, hasItsMeaning,
	},
	{
		"rule 5: it can be resumed on two goroutines", mutation,
		[]kind{cutting}, func(h Handler, s sample) verdict { return resumesTwice(h, s, atOnce) },
	},
	{
		"rules 3 and 5: it works inside another handler",
		"the handler keeps something outside its arguments and bindings, or takes an effect that is not its own.",
		[]kind{cutting}, worksInside,
	},
	{
		"rules 3 and 4: it works around another handler",
		"the handler drops or binds before r.Cont(), where it should use r.Resume. If the error is how it refuses " +
			"this nesting, list it in Handler.Errors.",
		[]kind{cutting}, worksAround,
	},
}

func handlesItsEffects(h Handler, s sample) verdict {
	return h.ends(run{"Wrap(g)", observe(h.Wrap(s.goal.Goal()))})
}

// ends requires that a run has no error but a named one.
func (h Handler) ends(r run, named ...error) verdict {
	switch {
	case r.Err == nil:
		return verdict{}
	case h.excuses(r.Err), among(r.Err, named):
		return verdict{excused: true}
	}
	return broke(" got: %s\n      from %s\nwant: no error", r.Beside(trace{}), r.how)
}

func runsTwice(h Handler, s sample) verdict {
	g := h.Wrap(s.goal.Goal())
	first := observe(g)
	return h.compare(run{"a second run of the same Wrap(g)", observe(g)}, run{"the first", first}, trace.SameOrder)
}

func answering(g, reply logic.Goal) logic.Goal {
	return logic.Intercept(g, func(Ping) logic.Goal { return reply })
}

func passesEffects(h Handler, s sample) verdict {
	// An Intercept's reply shifts to the handlers outside it, so it can hold none of h's effects.
	reply := s.replies[0].without(own)
	return h.compare(
		run{fmt.Sprintf("Intercept(Wrap(g), func(Ping) Goal { return %v })", reply), observe(answering(h.Wrap(s.goal.Goal()), reply.Goal()))},
		run{"Wrap(g), with that reply written in place of each Shift(Ping{})", observe(h.Wrap(s.goal.with(reply.Goal())))},
		trace.SameOrder)
}

func keepsAlternatives(h Handler, s sample) verdict {
	if h.NestingMatters {
		return verdict{}
	}
	g := s.goal.Goal()
	return h.compare(run{"Wrap(cut.Scope(g))", observe(h.Wrap(cut.Scope(g)))}, run{"Wrap(g)", observe(h.Wrap(g))}, h.nested())
}

func obeysCuts(h Handler, s sample) verdict {
	beside := func(g logic.Goal) trace { return observe(cut.Scope(logic.Disj(h.Wrap(g), logic.Eq(X, logic.Val(99))))) }
	const besideText = "cut.Scope(Disj(Wrap(%s), Eq(X, Val(99))))"
	if !h.LocalCut && errors.Is(observe(h.Wrap(cut.Cut())).Err, logic.ErrUnhandledShift) {
		var reached atomic.Bool
		got := beside(logic.Intercept(s.goal.Goal(), func(cut.Effect) logic.Goal {
			reached.Store(true)
			return cut.Cut()
		}))
		if !reached.Load() {
			return verdict{}
		}
		want := observe(cut.Scope(h.Wrap(s.goal.Goal())))
		return h.compare(run{fmt.Sprintf(besideText, "g"), got}, run{"cut.Scope(Wrap(g)), since the handler lets a cut out", want}, trace.SameOrder)
	}
	g, text := s.goal.Goal(), "g"
	if h.Reorders || h.NestingMatters {
		// Which branch comes to a cut first is the handler's own affair, unless the cut comes before all else.
		if v := handlesItsEffects(h, s); v.broken() {
			return v
		}
		g, text = logic.Disj(cut.Cut(), logic.Eq(X, logic.Val(1))), "Disj(cut.Cut(), Eq(X, Val(1)))"
	}
	return h.compare(run{fmt.Sprintf(besideText, text), beside(g)}, run{fmt.Sprintf(besideText, "cut.Scope("+text+")"), beside(cut.Scope(g))}, h.nested())
}

func hasItsMeaning(h Handler, s sample) verdict {
	if h.Means == nil {
		return verdict{}
	}
	g := s.goal.Goal()
	return h.compare(run{"Wrap(g)", observe(h.Wrap(g))}, run{"Means(g)", observe(h.Means(g))}, h.nested())
}
