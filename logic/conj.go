package logic

// Conj runs each goal for every answer of the ones before it. With no goals it
// is [True].
func Conj(goals ...Goal) Goal {
	if len(goals) == 2 {
		return conj2(goals[0], goals[1])
	}
	return conjN(goals)
}

// A conj is a pair, so that what is left of a longer Conj is a goal already.
type conj struct{ first, rest Goal }

func conj2(first, rest Goal) Goal {
	switch {
	case first == nil || rest == nil:
		return nilGoal("Conj")
	case isTrue(first):
		return rest
	case isFail(first) || isTrue(rest):
		return first
	}
	return &conj{first, rest}
}

func conjN(goals []Goal) Goal {
	var last Goal = trueGoal{}
	var pairs []conj // one allocation for all
	for i := len(goals) - 1; i >= 0; i-- {
		switch g := goals[i]; {
		case g == nil:
			return nilGoal("Conj")
		case isTrue(g):
		case isFail(g) || isTrue(last):
			last = g
		default:
			if pairs == nil {
				pairs = make([]conj, i+1)
			}
			pairs[i] = conj{g, last}
			last = &pairs[i]
		}
	}
	return last
}

func (g *conj) run(m *machine) Goal {
	if first, ok := g.first.(*eq); ok { // the commonest start of a clause, and it leaves no choice
		if !m.bindings.Unify(first.a, first.b) {
			return m.failed()
		}
		return m.waking(g.rest)
	}
	m.pending = append(m.pending, g.rest)
	return g.first
}

func (g *conj) String() string { return format(g) }

func (g *conj) describe() description {
	d := call("Conj", g.first)
	for next, ok := g.rest.(*conj); ok; next, ok = g.rest.(*conj) {
		g = next
		d.Args = append(d.Args, g.first)
	}
	d.Args = append(d.Args, g.rest)
	return d
}
