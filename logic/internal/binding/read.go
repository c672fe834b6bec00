package binding

import "github.com/ramify/ramify/logic/internal/term"

// Environment returns the present bindings, to be read until they next change.
func (b *Bindings) Environment() term.Environment {
	b.sync()
	return (*storeReader)(&b.store)
}

// Resolve is [term.Resolve] of a dereferenced term, under the present bindings.
func (b *Bindings) Resolve(n term.Node) (term.Node, error) {
	if c, ok := n.(*term.Compound); ok && b.shallow(c) {
		return c.Shape.Build(b.fields[:len(c.Args)]), nil
	}
	return term.Resolve(b.Environment(), n)
}

// CheckGround is [term.CheckGround] under the present bindings.
func (b *Bindings) CheckGround(n term.Node) error {
	n = b.Deref(n)
	if c, ok := n.(*term.Compound); term.IsPlain(n) || ok && b.shallow(c) {
		return nil
	}
	return term.CheckGround(b.Environment(), n)
}

// shallow reports whether all of c's fields are plain, and leaves them in b.fields.
func (b *Bindings) shallow(c *term.Compound) bool {
	for i, arg := range c.Args {
		if b.fields[i] = b.Deref(arg); !term.IsPlain(b.fields[i]) {
			return false
		}
	}
	return true
}
