package term

// An Environment gives the binding of a variable, or nil.
type Environment interface {
	Lookup(v *Variable) Node
}

// Deref returns the end of the chain of bindings from n.
func Deref(env Environment, n Node) Node { return deref(env, n) }

// deref follows n until it is not a bound variable.
func deref(env Environment, n Node) Node {
	for {
		v, ok := n.(*Variable)
		if !ok {
			return n
		}
		if n = env.Lookup(v); n == nil {
			return v
		}
	}
}

// Resolve returns the plain value of n.
func Resolve(env Environment, n Node) (Node, error) {
	if n = deref(env, n); IsPlain(n) {
		return n, nil
	}
	return (&rebuilder{env: env, collapse: true, ground: true}).rebuild(n)
}

// RenameApart returns n with no bound variable and no unbound one in common.
// The new variables carry the disequalities of the old.
func RenameApart(h Host, env Environment, n Node) (Node, error) {
	if n = deref(env, n); IsPlain(n) {
		return n, nil
	}
	r := rebuilder{env: env, rename: NewVariable}
	n, err := r.rebuild(n)
	if err == nil && len(r.watched) > 0 {
		if err = r.copyWaits(h); err != nil {
			return nil, err
		}
	}
	return n, err
}

// Compact returns n with each part that has no variable as a plain value.
func (d *Digests) Compact(h Host, n Node) (Node, error) {
	return (&rebuilder{env: noBindings{}, collapse: true, host: h, known: d}).rebuild(n)
}

// CheckGround returns the error that [Resolve] would, but builds no Go value.
func CheckGround(env Environment, n Node) error {
	_, err := (&rebuilder{env: env, ground: true}).rebuild(n)
	return err
}

// CheckFinite is [CheckGround] for a term that may hold unbound variables.
func CheckFinite(env Environment, n Node) error {
	_, err := (&rebuilder{env: env}).rebuild(n)
	return err
}

// A rebuilder fills in a term's bindings, from the leaves up, on a stack of its
// own. In a large term it rebuilds each shared part once, and so finds cycles.
type rebuilder struct {
	env      Environment
	collapse bool             // turn each part with no variable into a plain value
	ground   bool             // an unbound variable is an error
	rename   func() *Variable // gives an unbound variable's replacement; nil keeps it
	known    *Digests         // if not nil, has slices that need not be built again
	host     Host             // for known

	renamed map[*Variable]*Variable
	watched []*Variable        // those among the renamed that something waits on
	rebuilt map[*Compound]Node // nil while the compound is being rebuilt
	met     int
	open    []openCompound
	done    []Node // the finished fields of the open compounds
}

// An openCompound is a struct, or a whole chain of list cells, being rebuilt.
type openCompound struct {
	first *Compound
	start int       // where its fields begin in done
	cell  *Compound // of a list: the next cell, until the tail is reached
	tail  Node
	// Brent's method finds a chain that loops: it comes back to a landmark
	// that is moved at each power of two.
	landmark *Compound
}

func (r *rebuilder) rebuild(n Node) (Node, error) {
	for r.done = r.done[:0]; ; {
		if err := r.visit(deref(r.env, n)); err != nil {
			return nil, err
		}
		for more := false; !more; {
			if len(r.open) == 0 {
				return r.done[0], nil
			}
			var err error
			if n, more, err = r.nextField(&r.open[len(r.open)-1]); err != nil {
				return nil, err
			}
			if !more {
				r.finish()
			}
		}
	}
}

func (r *rebuilder) visit(n Node) error {
	switch n := n.(type) {
	case nil:
		return ErrZero
	case *Variable:
		if r.ground {
			return ErrUnbound
		}
		r.done = append(r.done, r.replacement(n))
	case *Compound:
		return r.enter(n)
	default:
		r.done = append(r.done, n)
	}
	return nil
}

func (r *rebuilder) replacement(v *Variable) *Variable {
	if r.rename == nil {
		return v
	}
	if r.renamed == nil {
		r.renamed = map[*Variable]*Variable{}
	}
	if r.renamed[v] == nil {
		if r.renamed[v] = r.rename(); v.Home == Watched {
			r.watched = append(r.watched, v)
		}
	}
	return r.renamed[v]
}

func (r *rebuilder) enter(c *Compound) error {
	if result, known := r.rebuilt[c]; known {
		if result == nil {
			return ErrCyclic
		}
		r.done = append(r.done, result)
		return nil
	}
	if r.met++; r.met > rememberAfter {
		if r.rebuilt == nil {
			r.rebuilt = map[*Compound]Node{}
		}
		r.rebuilt[c] = nil
	}
	open := openCompound{first: c, start: len(r.done)}
	if _, isList := c.Shape.(cellShape); isList {
		open.cell, open.landmark = c, c
	}
	r.open = append(r.open, open)
	return nil
}

// nextField returns a struct's next field, or a list's next head or its tail.
func (r *rebuilder) nextField(o *openCompound) (n Node, more bool, err error) {
	finished := len(r.done) - o.start
	switch {
	case o.landmark == nil:
		if finished == len(o.first.Args) {
			return nil, false, nil
		}
		return o.first.Args[finished], true, nil
	case o.cell == nil:
		n, o.tail = o.tail, nil
		return n, n != nil, nil
	}
	head := o.cell.Args[0]
	if o.tail = deref(r.env, o.cell.Args[1]); o.tail == nil {
		return nil, false, ErrZero
	}
	if o.cell, _ = o.tail.(*Compound); o.cell == o.landmark {
		return nil, false, ErrCyclic
	}
	if o.cell != nil && finished&(finished+1) == 0 {
		o.landmark = o.cell
	}
	return head, true, nil
}

func (r *rebuilder) list(s cellShape, heads []Node, tail Node) Node {
	if whole, ok := r.known.rejoin(r.host, heads, tail); ok {
		return whole
	}
	return s.buildList(heads, tail)
}

// finish replaces the fields of the innermost open compound by the whole.
func (r *rebuilder) finish() {
	o := r.open[len(r.open)-1]
	r.open = r.open[:len(r.open)-1]
	fields := r.done[o.start:]
	plainFrom := len(fields)
	for r.collapse && plainFrom > 0 && IsPlain(fields[plainFrom-1]) {
		plainFrom--
	}
	var whole Node
	switch s := o.first.Shape; {
	case o.landmark != nil:
		heads := fields[:len(fields)-1]
		whole = fields[len(heads)]
		if plainFrom < len(heads) {
			heads, whole = heads[:plainFrom], r.list(s.(cellShape), heads[plainFrom:], whole)
		}
		for i := len(heads) - 1; i >= 0; i-- {
			whole = NewCompound2(s, heads[i], whole)
		}
	case plainFrom == 0:
		whole = s.Build(fields)
	default:
		whole = NewCompound(s, fields...)
	}
	if r.rebuilt != nil {
		r.rebuilt[o.first] = whole
	}
	r.done = append(r.done[:o.start], whole)
}
