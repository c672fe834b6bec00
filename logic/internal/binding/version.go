package binding

import (
	"sync/atomic"

	"github.com/ramify/ramify/logic/internal/term"
)

// A Version is an immutable set of bindings: its parent's, and one more.
type Version struct {
	term.Opaque
	parent      *Version
	v           *term.Variable
	value       term.Node
	depth       int
	dropped     atomic.Bool // a hint for a shelf, which changes no binding
	hasProvisos bool
}

// Unbound is the root of all versions.
var Unbound = new(Version)

func (ver *Version) ancestor(depth int) *Version {
	for ver.depth > depth {
		ver = ver.parent
	}
	return ver
}

func commonAncestor(a, b *Version) *Version {
	if a == Unbound || b == Unbound {
		return Unbound
	}
	a = a.ancestor(b.depth)
	b = b.ancestor(a.depth)
	for a != b {
		a, b = a.parent, b.parent
	}
	return a
}

// A versionReader looks variables up in a version with no runner's help. It
// reads from the newest binding back, and no further than it must.
type versionReader struct {
	unread *Version
	read   map[*term.Variable]term.Node
}

func (r *versionReader) Lookup(v *term.Variable) term.Node {
	if settled(v) && r.Lookup(v.Home) != nil {
		return v.Value
	}
	if value, ok := r.read[v]; ok {
		return value
	}
	for r.unread != Unbound {
		ver := r.unread
		r.unread = ver.parent
		if r.read == nil {
			r.read = map[*term.Variable]term.Node{}
		}
		r.read[ver.v] = ver.value
		if ver.v == v {
			return ver.value
		}
	}
	return nil
}
