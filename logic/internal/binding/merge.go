package binding

import "slices"

// Merge adds the bindings of ver, a descendant of base, to the present ones,
// and reports whether they agree, as [Bindings.Unify] does.
func (b *Bindings) Merge(ver, base *Version) bool {
	if b.at == base || b.at == Unbound {
		b.Jump(ver)
		return true
	}
	if ver == Unbound || ver == b.at {
		return true
	}
	present := b.Capture()
	shared := commonAncestor(present, ver)
	if shared == present {
		b.Jump(ver)
		return true
	}
	missing := make([]*Version, 0, ver.depth-shared.depth)
	for ; ver != shared; ver = ver.parent {
		missing = append(missing, ver)
	}
	for _, made := range slices.Backward(missing) {
		if _, isMark := made.value.(rank); !b.Unify(made.v, made.value) || isMark && !b.reconcileShadows() {
			b.woken = nil
			return false
		}
	}
	return true
}

// reconcileShadows unifies each settled binding that a new mark has revealed
// with what the variable was bound to while it was hidden.
func (b *Bindings) reconcileShadows() bool {
	for _, i := range b.shadows {
		if e := b.trail[i]; !b.Unify(e.v, e.value) {
			return false
		}
	}
	return true
}
