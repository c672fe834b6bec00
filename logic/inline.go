package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// Generic goals are compiled in the user's package, which cannot import the internal
// ones. Go lets it inline one of their functions only if this package has inlined that
// function in code that is not generic. exportInlined is never called, and does so for the
// small functions that are otherwise used only by generic code.
func exportInlined(m *vm.Machine, g Goal) []any {
	return []any{term.NewCompound2(nil, nil, nil), m.Bindings.NewVariable(), m.Bindings.NewVariables(2), m.Records(), vm.IsTrue(g)}
}

var _ = exportInlined
