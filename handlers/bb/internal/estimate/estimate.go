// Package estimate is the observer that says how far a search is, and counts its nodes by
// depth. It samples each worker's path, and package forecast does the arithmetic.
package estimate

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/bb/internal/calls"
	"github.com/ramify/ramify/handlers/bb/internal/checkpoint"
	"github.com/ramify/ramify/handlers/bb/internal/forecast"
	"github.com/ramify/ramify/handlers/bb/internal/sched"
)

// An Estimator is the sched.Observer that estimates a search's progress.
type Estimator struct {
	// Sizes turns on the estimate of the nodes that are left. That needs a search with no rounds,
	// neighbourhoods or Share. Watched says that there are progress reports. Without them, the
	// Estimator only keeps the count of nodes for the checkpoint.
	Sizes, Watched, CountsDepths bool
	// BestFirst says that the queue is taken by bounds.
	BestFirst bool

	Scheduler *sched.Scheduler
	samplers  map[*sched.Worker]*sampler

	trails, families forecast.Growth
	credibility      forecast.Credibility
	// stored has what was expected of a task when it was given away, or saved.
	stored map[*sched.Task]*checkpoint.SubtreeEstimate
	// earlier is the estimate from the checkpoint, for the runs before this one. unknown says that
	// their count of nodes is missing.
	earlier checkpoint.Estimate
	unknown bool
}

const (
	// leastToEstimate is the fewest nodes from which an estimate is made.
	leastToEstimate = 100
	// mostInOrder is the longest queue that may still be treated as a depth-first search.
	mostInOrder = 1 << 13
)

// Observes reports whether it needs to be among a search's observers.
func (e *Estimator) Observes() bool { return e.Watched && (e.Sizes || e.CountsDepths) }

func (e *Estimator) estimating() bool { return e.Watched && e.Sizes && !e.unknown }

func (e *Estimator) expect(t *sched.Task, estimate *checkpoint.SubtreeEstimate) {
	if e.stored == nil {
		e.stored = map[*sched.Task]*checkpoint.SubtreeEstimate{}
	}
	e.stored[t] = estimate
}

func familyOf(t *sched.Task) *forecast.Family {
	family, _ := t.Note.(*forecast.Family)
	return family
}

// Notice implements sched.Observer.
func (e *Estimator) Notice(event sched.Event) {
	switch s, t := e.samplers[event.Worker], event.Task; event.Kind {
	case sched.Started:
		familyOf(t).Take()
		s.startTask(t)
	case sched.Finished:
		s.finishTask(t)
	case sched.Discarded:
		if t != nil {
			familyOf(t).Take()
			e.forget(t, 0)
		}
	case sched.Queued:
		s.queued(t)
	case sched.Splitting:
		if s.beforeSplit = 0; e.estimating() && s.decay == nil {
			s.beforeSplit = s.trailLeft(nil)
		}
	case sched.Split:
		s.split(t)
	case sched.Entered:
		s.Entry.Depth = s.depthOf(event.Label)
		s.pass(s.Entry.Depth)
	}
}

// queued adds a task that the worker has queued to the family of the worker's own task.
func (s *sampler) queued(t *sched.Task) {
	if s.decay != nil && t.Entry == nil {
		if s.family == nil {
			s.family = forecast.NewFamily(familyOf(s.Task))
		}
		t.Note = s.family
		s.family.Queue()
	}
}

// split estimates the size of a task that the worker has given away, as the drop in the worker's
// own estimate.
func (s *sampler) split(t *sched.Task) {
	before, done := s.beforeSplit, float64(s.Nodes()-s.Taken)
	if before <= 0 {
		return
	}
	depth := int(t.Label().Tag.Mark())
	if parts := partsOf(t.Parts); len(parts) > 0 {
		depth = t.Entry.Depth + int(parts[0].Depth)
	}
	s.trail.Divide(depth + 1)
	given := max(before-s.trailLeft(nil), 0)
	if own := s.estimator.stored[s.Task]; own != nil { // it may be too young to know better
		part := max(own.Left-done, 0) * given / before
		own.Left, given = own.Left-part, forecast.Blend(part, done*given/before, given)
	}
	s.estimator.expect(t, &checkpoint.SubtreeEstimate{Left: given})
}

func (s *sampler) finishTask(t *sched.Task) {
	e, nodes := s.estimator, float64(s.Nodes()-s.Taken)
	if s.family == nil {
		e.forget(t, nodes)
		return
	}
	delete(e.stored, t)
	s.family.Finish(nodes, true, &e.families)
	s.family = nil
}

// forget drops the records of a task that has ended without queueing other tasks.
func (e *Estimator) forget(t *sched.Task, nodes float64) {
	delete(e.stored, t)
	familyOf(t).Finish(nodes, false, &e.families)
}

// Estimate returns the share of the whole search's nodes that is done, and the nodes that
// are left, for a search that has some open and whose workers are at rest.
func (e *Estimator) Estimate() (searched, left float64, ok bool) {
	nodes := float64(e.Scheduler.Nodes())
	if left, ok = e.nodesLeft(); !ok || nodes == 0 { // with no rate there is no time
		return 0, 0, false
	}
	left = max(left, 1)
	e.credibility.Note(nodes, left)
	done := float64(e.earlier.Nodes) + nodes
	return min(done/(done+left), math.Nextafter(1, 0)), left, e.credibility.Believes(nodes, left)
}

func (e *Estimator) nodesLeft() (left float64, ok bool) {
	earlier, nodes := e.earlier, float64(e.Scheduler.Nodes())
	if !e.estimating() || float64(earlier.Nodes)+nodes < leastToEstimate {
		return 0, false
	}
	var decay forecast.Decay
	for _, w := range e.Scheduler.Pool {
		s := e.samplers[w]
		if s.teach(); s.decay != nil {
			decay.Add(s.decay)
		}
	}
	left, ok = e.nodesQueued(&decay)
	parts, inOrder := e.queuedParts(), 0.0
	for _, w := range e.Scheduler.Pool {
		s := e.samplers[w]
		s.blind = false
		if queued := parts[s.followed]; len(queued) > 0 && (decay.Flat() || s.trail.Age() > w.Nodes()/2) {
			inOrder += s.trailLeft(queued)
		} else {
			left += s.nodesLeft()
		}
		ok = ok && !s.blind
	}
	left = min(max(left, inOrder), forecast.Most)
	// A checkpoint holds only some of what was learned. So start from its estimate, and shift
	// gradually to this run's own.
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

// teach hands the estimator what the worker has learned.
func (s *sampler) teach() {
	s.estimator.trails.Add(&s.growth)
	s.growth = forecast.Growth{}
}

func (s *sampler) trailLeft(queued []*calls.Node) float64 {
	toCome := s.toCome(queued)
	s.teach()
	s.blind = s.trail.Blind(toCome, &s.estimator.trails)
	return s.trail.Left(toCome, &s.estimator.trails)
}

// nodesLeft estimates the nodes that are left in the worker's task.
func (s *sampler) nodesLeft() (left float64) {
	if s.Task != nil && !s.Explorer.Replaying() {
		left = s.trailLeft(nil)
	}
	if stored := s.estimator.stored[s.Task]; stored != nil {
		return forecast.Blend(stored.Left, float64(s.Nodes()-s.Taken), left)
	}
	return left
}

// queuedParts returns the queued parts of each recursion, in reverse depth-first order. A
// best-first search may take them nearly depth first, and they are then estimated from the workers'
// trails.
func (e *Estimator) queuedParts() map[*sched.Entry][]*calls.Node {
	s, parts := e.Scheduler, map[*sched.Entry][]*calls.Node{}
	for _, t := range s.Queue.Tasks {
		if t.Entry != nil && e.BestFirst && s.Wants(t.Bound) && s.Queue.Len() <= mostInOrder {
			parts[t.Entry] = append(parts[t.Entry], partsOf(t.Parts)...)
		}
	}
	for _, nodes := range parts {
		copy(nodes, calls.InOrder(nodes))
		slices.Reverse(nodes)
	}
	return parts
}

// partsOf returns the parts that are calls of a recursion. It leaves out those with no parent,
// which only carry a bound.
func partsOf(parts []backend.Part) []*calls.Node {
	return lo.FilterMap(parts, func(p backend.Part, _ int) (*calls.Node, bool) {
		n, ok := p.(*calls.Node)
		return n, ok && n.Parent != nil
	})
}

func (e *Estimator) nodesQueued(decay *forecast.Decay) (left float64, ok bool) {
	var families []*forecast.Family
	var slacks []float64
	flat := decay.Flat()
	for _, t := range e.Scheduler.Queue.Tasks {
		switch stored, slack := e.stored[t], e.slack(t.Bound); {
		case slack <= 0:
		case stored != nil:
			left += stored.Left
		case flat:
			families = append(families, familyOf(t))
		default:
			slacks = append(slacks, slack)
		}
	}
	if len(slacks) == 0 {
		return left + forecast.Families(families, &e.families), true
	}
	size := decay.Sizes(slices.Max(slacks))
	if size == nil {
		return 0, false
	}
	return left + lo.SumBy(slacks, size), true
}

// slack returns by how much a bound could worsen before it is pruned.
func (e *Estimator) slack(bound sched.Cost) float64 {
	s := e.Scheduler
	switch {
	case !s.HasToBeat:
		return math.Inf(1)
	case !s.Wants(bound):
		return 0
	}
	slack := s.Distance(s.ToBeat, bound)
	if math.IsInf(slack, 0) {
		return slack
	}
	return slack - s.Slack(s.Gap, s.ToBeat)
}
