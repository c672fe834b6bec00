package bb

import (
	"math"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/forecast"
)

// An outlook is what a search knows of its size, beyond its workers' gauges.
type outlook[C Number] struct {
	trails, families forecast.Growth
	credibility      forecast.Credibility
	// stored has what was expected of a task when it was given away, or saved.
	stored map[*task[C]]*checkpoint.Course
	// earlier is of the calls before this one, unless their nodes are unknown.
	earlier checkpoint.Estimate
	unknown bool
}

// leastToEstimate is the nodes before which a tree has shown nothing of its shape.
const leastToEstimate = 100

// mostInOrder is a longer queue than any that is taken nearly depth first.
const mostInOrder = 1 << 13

// estimable reports whether the search goes over its tree once, and alone.
func (s *solver[S, C]) estimable() bool {
	return !s.Order.inRounds() && s.Neighborhood == nil && s.Share == nil
}

func (s *solver[S, C]) estimating() bool {
	return s.OnProgress != nil && s.estimable() && !s.outlook.unknown
}

// queue adds a part of the worker's task to the queue.
func (w *worker[S, C]) queue(t *task[C]) *task[C] {
	if w.solver.queue.add(t); w.gauge != nil && w.gauge.decay != nil && t.entry == nil {
		if w.gauge.family == nil {
			w.gauge.family = forecast.NewFamily(w.task.family)
		}
		t.family = w.gauge.family
		t.family.Queue()
	}
	return t
}

// beforeSharing returns the nodes that the worker has left, if what it gives away is to be sized by that.
func (w *worker[S, C]) beforeSharing() float64 {
	if !w.solver.estimating() || w.gauge.decay != nil {
		return 0
	}
	return w.trailLeft(nil)
}

// shared notes that children at a depth have gone to t.
func (w *worker[S, C]) shared(t *task[C], depth int, before float64) {
	if before > 0 {
		w.gauge.trail.Divide(depth + 1)
		given := max(before-w.trailLeft(nil), 0)
		if own := w.solver.outlook.stored[w.task]; own != nil { // it may be too young to know better
			part := max(own.Left-float64(w.nodes()-w.taken), 0) * given / before
			own.Left, given = own.Left-part, forecast.Blend(part, float64(w.nodes()-w.taken)*given/before, given)
		}
		w.solver.outlook.stored[t] = &checkpoint.Course{Left: given}
	}
}

// finishTask tells the outlook that the worker is through with its task.
func (w *worker[S, C]) finishTask() {
	o, g, nodes := &w.solver.outlook, w.gauge, float64(w.nodes()-w.taken)
	if g.family == nil {
		o.forget(w.task, nodes)
		return
	}
	delete(o.stored, w.task)
	g.family.Finish(nodes, true, &o.families)
	g.family = nil
}

// forget is for a task that has ended without queueing any.
func (o *outlook[C]) forget(t *task[C], nodes float64) {
	delete(o.stored, t)
	t.family.Finish(nodes, false, &o.families)
}

// estimate fills in p's estimate.
func (s *solver[S, C]) estimate(p *Progress[C]) {
	switch {
	case s.err != nil:
		return
	case p.Open == 0:
		p.Searched, p.Estimated = 1, true
		return
	}
	left, ok := s.nodesLeft()
	if !ok || p.Nodes == 0 { // with no rate there is no time
		return
	}
	left = max(left, 1)
	if s.outlook.credibility.Note(float64(p.Nodes), left); !s.outlook.credibility.Believes(float64(p.Nodes), left) {
		return
	}
	done := float64(s.outlook.earlier.Nodes) + float64(p.Nodes)
	p.Searched, p.Left, p.Estimated = min(done/(done+left), math.Nextafter(1, 0)), math.MaxInt64, true
	if wait := left / p.Rate * float64(time.Second); wait < math.MaxInt64 {
		p.Left = time.Duration(wait)
	}
}

// nodesLeft is for a search whose workers are at rest.
func (s *solver[S, C]) nodesLeft() (left float64, ok bool) {
	earlier, nodes := s.outlook.earlier, float64(s.nodes())
	if !s.estimating() || float64(earlier.Nodes)+nodes < leastToEstimate {
		return 0, false
	}
	var decay forecast.Decay
	for _, w := range s.workers {
		if w.teach(); w.gauge.decay != nil {
			decay.Add(w.gauge.decay)
		}
	}
	left, ok = s.nodesQueued(&decay)
	parts, inOrder := s.queuedParts(), 0.0
	for _, w := range s.workers {
		w.gauge.blind = false
		if queued := parts[w.lastEntry]; len(queued) > 0 && (decay.Flat() || w.gauge.trail.Age() > w.nodes()/2) {
			inOrder += w.trailLeft(queued)
		} else {
			left += w.nodesLeft()
		}
		ok = ok && !w.gauge.blind
	}
	left = min(max(left, inOrder), forecast.Most)
	// A checkpoint holds only some of what was learned, so this call's own view takes over by degrees.
	switch carried := earlier.Left - nodes; {
	case earlier.Left == 0:
		ok = ok && nodes >= float64(earlier.Nodes)/8
	case carried > 0:
		trust := min(1, 2*nodes/min(earlier.Left, float64(earlier.Nodes)))
		if !ok {
			return carried, trust < 1
		}
		left = math.Pow(max(left, 1), trust) * math.Pow(carried, 1-trust)
	}
	return left, ok && left == left
}

// teach hands the search what the worker has learned.
func (w *worker[S, C]) teach() {
	w.solver.outlook.trails.Add(&w.gauge.growth)
	w.gauge.growth = forecast.Growth{}
}

func (w *worker[S, C]) trailLeft(queued []*calls.Node[C]) float64 {
	toCome := w.toCome(queued)
	w.teach()
	w.gauge.blind = w.gauge.trail.Blind(toCome, &w.solver.outlook.trails)
	return w.gauge.trail.Left(toCome, &w.solver.outlook.trails)
}

// nodesLeft is of the worker's task.
func (w *worker[S, C]) nodesLeft() (left float64) {
	if w.task != nil && !w.explorer.Replaying() {
		left = w.trailLeft(nil)
	}
	if stored := w.solver.outlook.stored[w.task]; stored != nil {
		return forecast.Blend(stored.Left, float64(w.nodes()-w.taken), left)
	}
	return left
}

// queuedParts returns those of each recursion, the next one last. A best-first order
// may take them nearly depth first, and then each worker's trail sees its share of them.
func (s *solver[S, C]) queuedParts() map[*entry[C]][]*calls.Node[C] {
	parts := map[*entry[C]][]*calls.Node[C]{}
	for _, t := range s.queue.tasks {
		if t.entry != nil && s.Order != DepthFirst && s.wanted(t.bound) && len(s.queue.tasks) <= mostInOrder {
			parts[t.entry] = append(parts[t.entry], t.calls...)
		}
	}
	for e, nodes := range parts {
		// One with no parent is a bound, and no more.
		parts[e] = calls.InOrder(slices.DeleteFunc(nodes, func(n *calls.Node[C]) bool { return n.Parent == nil }))
		slices.Reverse(parts[e])
	}
	return parts
}

func (s *solver[S, C]) nodesQueued(decay *forecast.Decay) (left float64, ok bool) {
	var families []*forecast.Family
	var slacks []float64
	flat := decay.Flat()
	for _, t := range s.queue.tasks {
		switch stored, slack := s.outlook.stored[t], s.slack(t.bound); {
		case slack <= 0:
		case stored != nil:
			left += stored.Left
		case flat:
			families = append(families, t.family)
		default:
			slacks = append(slacks, slack)
		}
	}
	if len(slacks) == 0 {
		return left + forecast.Families(families, &s.outlook.families), true
	}
	size := decay.Sizes(slices.Max(slacks))
	if size == nil {
		return 0, false
	}
	return left + lo.SumBy(slacks, size), true
}

// slack returns by how much a bound could worsen before it is pruned.
func (s *solver[S, C]) slack(bound C) float64 {
	switch {
	case s.incumbent == nil:
		return math.Inf(1)
	case !s.wanted(bound):
		return 0
	}
	best := s.incumbent.cost
	if slack := distance(best, bound); math.IsInf(slack, 0) {
		return slack
	}
	return distance(best, bound) - max(float64(s.AbsoluteGap), s.RelativeGap*math.Abs(float64(best)))
}

// storeEstimate returns what a checkpoint holds of the outlook.
func (s *solver[S, C]) storeEstimate() *checkpoint.Estimate {
	if !s.estimable() || s.outlook.unknown {
		return nil
	}
	stored := &checkpoint.Estimate{Nodes: s.outlook.earlier.Nodes + s.nodes()}
	if left, ok := s.nodesLeft(); ok && s.outlook.credibility.Believes(float64(s.nodes()), left) {
		stored.Left, stored.Growth = max(left, 1), &s.outlook.trails
	}
	return stored
}

// course returns what a checkpoint holds of the worker's way through its task.
func (w *worker[S, C]) course(parts int) *checkpoint.Course {
	switch s := w.solver; {
	case !s.estimating() || parts == 0:
		return nil
	case w.explorer.Replaying():
		return s.outlook.stored[w.task]
	default:
		left := w.nodesLeft()
		return &checkpoint.Course{Left: left / float64(parts), Trail: w.gauge.trail.Marks()}
	}
}

// enqueueStored queues a checkpoint's subtrees, with what it says of their size.
func (s *solver[S, C]) enqueueStored(open []subtree[C], earlier *checkpoint.Estimate) {
	o := &s.outlook
	if o.unknown = !earlier.Sound(); !o.unknown {
		o.earlier, o.trails = *earlier, lo.FromPtr(earlier.Growth)
	}
	rest := forecast.NewFamily(nil)
	for _, part := range open {
		t := part.task()
		switch s.queue.add(t); {
		case !s.estimating():
		case part.course.Sound():
			o.stored[t] = part.course
		default:
			t.family = rest
			rest.Queue()
		}
	}
}
