package binding

import "github.com/ramify/ramify/logic/internal/term"

// Bindings is the part of a runner that knows what its variables stand for. It
// needs [Bindings.Init], and must not be copied after that.
type Bindings struct {
	store
	// at is the present version, or nil if a binding was made since the last
	// freeze. When stale, the store has yet to move there: it does so at the
	// next lookup, so that a handler that only resumes costs no move at all.
	at    *Version
	stale bool
	// spares are stores left at other versions, so that switching between a
	// few deep ones, as an engine and its caller do, does not rebuild each.
	spares []store
	shelf  *shelf     // nil until the spares overflow
	wasted int        // bindings undone in long moves since the last spare was made
	route  []*Version // scratch

	// The clock ticks at each choice point and capture. A local variable born
	// at or after floor is known to neither, and is settled when it is bound.
	clock, floor uint64
	captured     uint64         // the clock at the last capture
	mark         *term.Variable // what variables are settled under since floor, if any

	lease *Lease
	lent  bool

	host     term.Host
	refusal  error
	woken    []*term.Variable     // the watched variables that have just been bound
	fields   [maxFields]term.Node // scratch
	unifying []unequal            // scratch
}

const (
	maxFields = 6
	maxSpares = 8
	// spareWorth is how much rebuilding a spare store must save.
	spareWorth = 64
	// maxSettle caps the trail that a cut goes over, keeping nested cuts linear.
	maxSettle = 64
)

// Init makes the zero Bindings ready, at [Unbound].
func (b *Bindings) Init(h term.Host) { b.store, b.at, b.host = newStore(), Unbound, h }

// NewVariable returns a local variable.
func (b *Bindings) NewVariable() *term.Variable { return &term.Variable{Home: b.token, Born: b.clock} }

// NewVariables returns n local variables, in one allocation.
func (b *Bindings) NewVariables(n int) []term.Variable {
	vs := make([]term.Variable, n)
	for i := range vs {
		vs[i].Home, vs[i].Born = b.token, b.clock
	}
	return vs
}

// Scratch returns room for the fields of a term, good until b is next used.
func (b *Bindings) Scratch() []term.Node { return b.fields[:0] }

func (b *Bindings) young(v *term.Variable) bool { return v.Home == b.token && v.Born >= b.floor }

// Deref follows n until it is not a bound variable.
func (b *Bindings) Deref(n term.Node) term.Node {
	if v, ok := n.(*term.Variable); ok {
		return b.follow(v)
	}
	return n
}

func (b *Bindings) follow(v *term.Variable) term.Node {
	b.sync()
	for {
		var n term.Node
		switch v.Home {
		case b.token, b.mark:
			n = v.Value
		case term.Nowhere:
			n = b.table.get(v)
		default:
			n = b.lookupElsewhere(v)
		}
		next, ok := n.(*term.Variable)
		switch {
		case n == nil:
			return v
		case !ok:
			return n
		}
		v = next
	}
}

// bind gives a value to a variable that Deref has just returned.
func (b *Bindings) bind(v *term.Variable, value term.Node) {
	if b.young(v) {
		v.Value, v.Home = value, b.currentMark()
		return
	}
	if b.at = nil; v.Home == term.Watched {
		b.woken = append(b.woken, v)
	}
	b.push(entry{v: v, value: value})
}

func (b *Bindings) currentMark() *term.Variable {
	if b.mark == nil {
		b.mark, b.at = b.NewVariable(), nil
		b.push(entry{v: b.mark, value: rank(0)})
	}
	return b.mark
}

// Capture returns the present version, which other runners may then see.
func (b *Bindings) Capture() *Version {
	if b.at == nil {
		b.at = b.freeze()
	}
	b.Tick()
	b.captured = b.clock
	return b.at
}

// Jump makes ver the present version, in constant time. Each [Point] that is yet
// to be restored must have a version, or be an ancestor of ver.
func (b *Bindings) Jump(ver *Version) {
	if b.at != ver {
		b.at, b.stale = ver, true
	}
}
