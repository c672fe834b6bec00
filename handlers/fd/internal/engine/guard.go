package engine

import "github.com/samber/lo"

// PostGuarded posts a rule so that it holds only where the Boolean that it returns is 1. Every
// rule of s must be posted so, with no propagation between, since a rule is simplified by the
// domains that it finds. It reports false only with an error.
func (s *Space) PostGuarded(post func(*Space) bool) (on View, ok bool) {
	on = s.NewVariable(0, 1)
	m := s.Mark()
	rule := &restriction{on: on, possible: post(s)}
	if s.Err != nil {
		return on, false
	}
	// What posting has taken is given back, and is taken again once the rule is on.
	for _, saved := range s.domainTrail[m.domainTrail:] {
		x, ranges := View{ID: saved.id}, []int(nil)
		for first, last := range s.Ranges(x) {
			ranges = append(ranges, first, last)
		}
		rule.views, rule.ranges = append(rule.views, x), append(rule.ranges, ranges)
		s.domains[x.ID] = s.newDomain(s.variables[x.ID].Ranges)
	}
	s.domainTrail, s.wordTrail = s.domainTrail[:m.domainTrail], s.wordTrail[:m.wordTrail]
	restricts := len(rule.views) > 0 || !rule.possible
	for id := int32(m.propagators); int(id) < len(s.propagators); id++ {
		e := &s.propagators[id]
		e.Propagator = &guarded{e.Propagator, on, lo.Ternary(restricts, rule, nil), e.variables}
		s.watchers[on.ID].add(groupOf(id, e.Cost), Raised)
	}
	if !restricts {
		return on, true
	}
	rule.id, rule.pending = int32(len(s.propagators)), s.NewCells(1)
	return on, s.Post(rule, Posting{Cost: Cheap}, Watch{on, Raised})
}

// A restriction takes the values that a rule's posting did.
type restriction struct {
	on       View
	possible bool
	views    []View
	ranges   [][]int
	id       int32
	pending  Cell
}

func (r *restriction) applied(s *Space) bool {
	return r == nil || s.Get(r.pending) == 0
}

func (r *restriction) Propagate(s *Space) bool {
	if s.Min(r.on) == 0 || r.applied(s) {
		return true
	}
	for i, x := range r.views {
		if !s.Keep(x, r.ranges[i]) {
			return false
		}
	}
	s.Set(r.pending, 0)
	return r.possible
}

func (r *restriction) Explain(p *Past, _ Atom) bool {
	p.AtLeast(r.on, 1)
	return true
}

type guarded struct {
	Propagator
	on        View
	rule      *restriction // or nil
	variables []int32
}

// Propagate runs the restriction first, since a propagator may rely on what its posting took.
func (g *guarded) Propagate(s *Space) bool {
	if s.Min(g.on) == 0 {
		return true
	}
	if id := s.running; !g.rule.applied(s) {
		if s.running = g.rule.id; !g.rule.Propagate(s) {
			return false
		}
		s.running = id
	}
	return g.Propagator.Propagate(s)
}

func (g *guarded) Explain(p *Past, a Atom) bool {
	p.AtLeast(g.on, 1)
	p.explainBy(g.Propagator, g.variables, a)
	return true
}

func (g *guarded) Link(s *Space, head, from Side) (Link, bool) {
	if linker, ok := g.Propagator.(Linker); ok && s.Min(g.on) == 1 && g.rule.applied(s) {
		return linker.Link(s, head, from)
	}
	return Link{}, false
}
