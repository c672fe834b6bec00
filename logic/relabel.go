package logic

// A relabel gives a captured branch the label that it had, where it is resumed with the
// one that its Reset began with. So an Explorer's label follows a branch through a handler.
type relabel struct {
	from, to shifter
	then     Goal
}

// relabeled returns g for a branch whose label was to, in a Reset that began with from.
func relabeled(g Goal, from, to shifter) Goal {
	if from == to {
		return g
	}
	return &relabel{from, to, g}
}

func (g *relabel) run(m *machine) Goal {
	if m.explorer != nil && m.explorer.sameLabel(m.label, g.from) {
		m.label = g.to
	}
	return g.then
}

func (g *relabel) String() string        { return format(g) }
func (g *relabel) describe() description { return g.then.describe() }

func (*Explorer[E]) sameLabel(a, b shifter) bool {
	other, ok := b.(*shift[E])
	return ok && labelOf[E](a) == other.effect
}
