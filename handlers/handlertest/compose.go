package handlertest

import (
	"fmt"
	"strings"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/handlers/search"
	"github.com/ramify/ramify/handlers/state"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/logic"
)

type layer harness.Layer[answer]

var layers = append(harness.Layers(answer{Result: optional[string]{"forged", true}}), harness.Best(answer.String, strings.Compare))

func (l layer) has(t harness.Trait) bool { return l.Traits&t != 0 }

// step is what a Ping becomes in the goal that l's is compared with. A step stays,
// since the handler under test may count it.
func (l layer) step() logic.Goal {
	if l.has(harness.Orders) {
		return search.Step()
	}
	return logic.True()
}

// around puts l around a body, which is given l's effect.
func (l layer) around(body func(effect logic.Goal) logic.Goal) logic.Goal {
	return logic.Fresh(func(a logic.Term[answer]) logic.Goal {
		return logic.Conj(l.Wrap(a, func(a logic.Term[answer], visit logic.Goal) logic.Goal {
			return packed(body(logic.Conj(visit, l.step())), a)
		}), unpack(a))
	})
}

func (l layer) text(format string) string {
	return fmt.Sprintf(format+", where a Ping stands for an effect of %[1]s", l.Name)
}

func worksInside(h Handler, s sample) verdict {
	l := layer(layers[s.layer])
	alone := observe(h.Wrap(s.goal.with(l.step())))
	if alone.Err != nil {
		return verdict{excused: true}
	}
	want := run{"Wrap(g)", alone}
	if l.has(harness.Selects) {
		want = run{"the best of Wrap(g)", observe(l.around(func(logic.Goal) logic.Goal { return listed(alone) }))}
	}
	got := observe(l.around(func(effect logic.Goal) logic.Goal { return h.Wrap(s.goal.with(effect)) }))
	if l.has(harness.InPlace) {
		return h.compare(run{l.text("%s around Wrap(g)"), got}, want, trace.SameOrder)
	}
	return h.compare(run{l.text("%s around Wrap(g)"), got}, want, trace.SameSet)
}

func worksAround(h Handler, s sample) verdict {
	l := layer(layers[s.layer])
	got := run{l.text("Wrap around %s around g"), observe(h.Wrap(l.around(s.goal.with)))}
	if l.has(harness.InPlace) && !h.NestingMatters {
		return h.compare(got, run{"Wrap(g)", observe(h.Wrap(s.goal.with(logic.True())))}, h.nested())
	}
	// What h's effects mean across l is not known, so only a goal without them has a right answer.
	if v := h.ends(got, state.ErrHidden, bb.ErrCostType, table.ErrEffect, search.ErrChanged); v.broken() || h.NestingMatters && l.has(harness.Orders) {
		return v
	}
	inner := l.around(s.goal.without(own).with)
	answers := observe(inner)
	if answers.Err != nil {
		return verdict{excused: true}
	}
	return h.compare(
		run{l.text("Wrap around %s around g, less the handler's own effects"), observe(h.Wrap(inner))},
		run{"Wrap around a Disj of the answers of " + l.Name, observe(h.Wrap(listed(answers)))}, h.nested())
}
