package logic

import (
	"github.com/ramify/ramify/logic/internal/term"
	"github.com/ramify/ramify/logic/internal/vm"
)

// exportInlined is never called. It exists so that the functions it mentions can be inlined into
// generic goals. Those are compiled in the user's package, which cannot import the internal ones,
// and Go inlines an internal function there only if this package has inlined it in code that is not
// generic.
func exportInlined(m *vm.Machine, g Goal) []any {
	return []any{term.NewCompound2(nil, nil, nil), m.Bindings.NewVariable(), m.Bindings.NewVariables(2), m.Records(), vm.IsTrue(g)}
}

var _ = exportInlined
