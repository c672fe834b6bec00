package handlertest

import (
	"fmt"

	"pgregory.net/rapid"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/internal/harness"
	"github.com/ramify/ramify/logic"
)

// A Mix says what a [Program] may hold besides choices, failure, bindings of [X]
// and [Y], and cut.Scope, cut.Once and cut.Not with cuts inside them.
type Mix struct {
	// Effects, if set, draws goals that shift your own effects.
	Effects *rapid.Generator[logic.Goal]
	// Pings allows shifts of a [Ping].
	Pings bool
	// Cuts allows cuts that have no scope in the program.
	Cuts bool
}

// Programs generates finite goals. They shrink by losing branches and conjuncts.
func (m Mix) Programs() *rapid.Generator[Program] { return joined(disj, m.branches(2), 8) }

// joined draws a slice, since rapid shrinks those best.
func joined(k kind, part *rapid.Generator[Program], most int) *rapid.Generator[Program] {
	return rapid.Map(rapid.SliceOfN(part, 1, most), func(parts []Program) Program { return join(k, parts) })
}

func (m Mix) branches(depth int) *rapid.Generator[Program] {
	if depth == 0 {
		return joined(conj, rapid.Custom(m.leaf), 3)
	}
	scoped := m
	scoped.Cuts = true
	choice, scopedChoice := joined(disj, m.branches(depth-1), 3), joined(disj, scoped.branches(depth-1), 3)
	return joined(conj, rapid.Custom(func(t *rapid.T) Program {
		switch harness.Below(t, 16) {
		case 14:
			return choice.Draw(t, "choice")
		case 15:
			return join(harness.Pick(t, scope, scope, once, not), []Program{scopedChoice.Draw(t, "scoped")})
		}
		return m.leaf(t)
	}), 3)
}

func (m Mix) leaf(t *rapid.T) Program {
	switch n := harness.Below(t, 16); {
	case n == 5:
		return Program{kind: plain, leaf: logic.Fail(), text: "Fail()"}
	case n == 4 && harness.Below(t, 2) == 1:
		return Program{kind: plain, leaf: logic.Eq(X, Y), text: "Eq(X, Y)"}
	case n == 4:
		return binding(t, "Y", Y)
	case n == 6 && m.Cuts:
		return Program{kind: cutting, leaf: cut.Cut(), text: "cut.Cut()"}
	case n >= 8 && n < 12 && m.Pings:
		return pinging
	case n >= 12 && m.Effects != nil:
		return effect(t, m.Effects)
	}
	return binding(t, "X", X)
}

var pinging = Program{kind: ping, leaf: logic.Shift(Ping{}), text: "Shift(Ping{})"}

func effect(t *rapid.T, effects *rapid.Generator[logic.Goal]) Program {
	g := effects.Draw(t, "effect")
	if g == nil {
		g = logic.Error(fmt.Errorf("%w: Effects drew a nil goal", logic.ErrMisuse))
	}
	return Program{kind: own, leaf: g}
}

func binding(t *rapid.T, name string, x logic.Term[int]) Program {
	n := 1 + harness.Below(t, 4)
	return Program{kind: plain, leaf: logic.Eq(x, logic.Val(n)), text: fmt.Sprintf("Eq(%s, Val(%d))", name, n)}
}
