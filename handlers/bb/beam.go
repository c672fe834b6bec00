package bb

import (
	"cmp"
	"math"
	"slices"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/layer"
	"github.com/ramify/ramify/logic"
)

// A beam is the layer that is being expanded, and the next. Most nodes wait as
// subtrees, and learn that they are dominated only when they run; those then do not
// count towards the width. The nodes of one Tree may wait in a flock instead.
type beam[C Number] struct {
	present []layer.Item[subtree[C]] // best first
	room    int64                    // for more of them to be expanded
	next    layer.Layer[subtree[C]]
	flock   flock[C]
	depth   int // of the nodes that the present layer visits
}

// spare is how many times the width of subtrees may wait, since some are dominated.
const spare = 4

func (s *solver[S, C]) beginBeam() {
	b := &s.beam
	b.present, b.flock, b.next.Drop = nil, nil, func(t *subtree[C]) { s.drop(t.bound) }
	b.next.Reset(spare * s.width())
	b.depth = 0
}

func (s *solver[S, C]) width() int { return int(min(s.rounds.size, math.MaxInt32/(4*spare))) }

// rank is less for a better node.
func (s sense[C]) rank(p promise[C]) float64 {
	rank := float64(p.cost)
	if mark := p.tag.Mark(); mark != 0 {
		rank = float64(math.Float32frombits(^mark))
	}
	if s.maximize {
		return -rank
	}
	return rank
}

// guideTag is the tag of a Bound that has a guide. A NaN is none.
func guideTag(guide float64) calls.Tag {
	if guide != guide {
		return 0
	}
	return calls.NewTag(0, ^math.Float32bits(float32(guide)))
}

func (b *beam[C]) add(t subtree[C], rank float64) {
	b.next.Add(&layer.Item[subtree[C]]{Rank: rank, Node: t})
}

// takeFromLayer returns the next task of the present layer, or nil.
func (w *worker[S, C]) takeFromLayer() *task[C] {
	s, b := w.solver, &w.solver.beam
	if b.flock != nil && b.flock.run(w.herder) {
		return &task[C]{bound: s.rounds.floor, covered: true, ofFlock: true}
	}
	for b.room > 0 && len(b.present) > 0 {
		t := b.present[0].Node
		if b.present = b.present[1:]; s.wanted(t.bound) {
			b.room--
			return &task[C]{part: t.part, bound: t.bound, covered: true, ofLayer: true}
		}
	}
	return nil
}

// nextLayer drops what is left of the present layer, and reports whether there is another.
func (s *solver[S, C]) nextLayer() bool {
	b := &s.beam
	for _, item := range b.present {
		s.drop(item.Node.bound)
	}
	b.present, b.room = slices.Clone(b.next.Finish()), s.rounds.size
	slices.SortStableFunc(b.present, func(x, y layer.Item[subtree[C]]) int { return cmp.Compare(x.Rank, y.Rank) })
	b.next.Reset(spare * s.width())
	b.depth++
	s.maxQueue.Update(s.width())
	return b.flock != nil && b.flock.nextLayer(s.drop) || len(b.present) > 0
}

// bounds yields that of each node that waits.
func (b *beam[C]) bounds(yield func(C)) {
	for _, item := range b.present {
		yield(item.Node.bound)
	}
	for t := range b.next.All {
		yield(t.bound)
	}
	if b.flock != nil {
		b.flock.bounds(yield)
	}
}

// join takes over a Tree's node that has been admitted, if the flock is of that Tree.
func (w *worker[S, C]) join(n admitted[C]) (reply logic.Goal) {
	s := w.solver
	s.locked(func() {
		if n.join(&s.beam.flock, w.herder, s.width(), s.Workers, s.needsPaths()) {
			reply = logic.Fail()
		}
	})
	return reply
}

func (w *worker[S, C]) newHerder() *herder[C] {
	s := w.solver
	assess := w.assess
	if w.gauge != nil {
		assess = func(bound, inherited C) (C, bool) {
			label, passes := w.assess(bound, inherited)
			w.gauge.depths.Count(s.beam.depth, 1, !passes)
			return label, passes
		}
	}
	return &herder[C]{
		explorer: w.explorer, credit: &w.credit, maximize: s.maximize, best: s.best, wants: w.wants,
		interrupted: w.walker.interrupted, assess: assess, rank: s.rank,
	}
}

func (j *judge[S, C]) assess(bound, inherited C) (C, bool) {
	s := j.solver
	j.credit--
	switch label := s.tighter(bound, inherited); {
	case !j.wants(label):
		return label, false
	case j.found && s.withinGap(j.best, label):
		j.forgone = s.best(j.forgone, label)
		return label, false
	default:
		return label, true
	}
}
