package binding

import (
	"reflect"
	"slices"

	"github.com/ramify/ramify/logic/internal/term"
)

// A HiddenError reports a unification that could succeed only by binding the
// terms hidden in a plain value.
type HiddenError struct{ Holder reflect.Type }

func (e *HiddenError) Error() string { return "a plain " + e.Holder.String() + " hides a term" }

// A refusal is the shape of a compound that fits nothing. It waits beneath all
// else that is to be unified, so it is met only if the unification would succeed:
// one that fails whatever the hidden terms are made is no misuse.
type refusal struct {
	holder reflect.Type
	tried  map[[2]term.ID]bool // a hidden variable may be bound to its holder
}

func (*refusal) Name() string                                     { return "hidden" }
func (*refusal) Split(term.Node, []term.Node) ([]term.Node, bool) { return nil, false }
func (*refusal) Build([]term.Node) term.Node                      { return nil }

// tryHidden adds the terms to the unification in progress, above a refusal.
func (b *Bindings) tryHidden(h *term.Hidden) {
	var r *refusal
	if len(b.unifying) > 0 {
		r, _ = b.unifying[0].compound.Shape.(*refusal)
	}
	if r == nil {
		r = &refusal{h.Holder, map[[2]term.ID]bool{}}
		b.unifying = slices.Insert(b.unifying, 0, unequal{&term.Compound{Shape: r}, struct{}{}})
	}
	for _, pair := range h.Pairs {
		x, y := pair[0], pair[1]
		if id := [2]term.ID{term.IDOf(x), term.IDOf(y)}; !r.tried[id] {
			r.tried[id] = true
			b.unifying = append(b.unifying, unequal{term.NewCompound(term.ListShape[term.Node]{}, x), term.NewCompound(term.ListShape[term.Node]{}, y)})
		}
	}
}
