package sched

import (
	"context"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/logic"
	"github.com/ramify/ramify/logic/explore"
)

// This file hands a backend.Problem to its engine, and is that engine's backend.Host.

// An Entry is a Problem where the search has come to it.
type Entry struct {
	Space backend.Space
	Label Label
	at    Branch // the way to it, if paths are recorded
	// Depth is that of its first nodes, if an observer counts those.
	Depth int
}

// A Place is some of a search: a branch of the goal, or parts of an Entry.
type Place struct {
	Branch Branch
	Entry  *Entry
	Parts  []backend.Part
}

// Label returns that of the branch, or of the entry.
func (p Place) Label() Label {
	if p.Entry != nil {
		return p.Entry.Label
	}
	return p.Branch.Label()
}

// Stored returns p as a Branch whose path can be stored. For parts of an entry, that is the path to
// the entry, then the length of the encoded parts, then their words.
func (p Place) Stored() Branch {
	if p.Entry == nil {
		return p.Branch
	}
	words := p.Entry.Space.Encode(p.Parts)
	return p.Entry.at.Decided(uint64(len(words))).Decided(words...)
}

// withStoredParts hands f the parts that come next in the path being replayed.
func withStoredParts(space backend.Space, f func([]backend.Part) logic.Goal) logic.Goal {
	var words []uint64
	short := false
	missing := func() uint64 { short = true; return 0 }
	return explore.Decide(missing, func(count uint64) logic.Goal {
		var next logic.Goal
		next = explore.Decide(missing, func(word uint64) logic.Goal {
			if words = append(words, word); uint64(len(words)) < count && !short {
				return next
			}
			parts, err := space.Decode(lo.Ternary(short, nil, words))
			if err != nil {
				return logic.Error(err)
			}
			return f(parts)
		})
		return lo.Ternary(count > 1, next, logic.Error(logic.ErrReplay))
	})
}

// enter takes over a problem, if its solutions are the search's own.
func (w *Worker) enter(p backend.Problem) logic.Goal {
	s, label := w.Scheduler, w.Explorer.Label()
	if !p.Binds(s.Model.Solution(), s.Model.CostFunc()) {
		return nil
	}
	e := &Entry{Space: p.Enter(backend.Root{Direction: s.Direction, Bound: label.Bound, Tag: uint64(label.Tag), All: s.Wish.All}), Label: label}
	if s.Paths {
		e.at = w.Explorer.MarkHere(s.Goal)
	}
	if w.AtRoot {
		w.CheckRoot(label.Bound)
	}
	w.Entry = e
	s.Notify(Event{Kind: Entered, Worker: w, Label: label})
	start := func(parts []backend.Part) logic.Goal {
		s.Locked(func() { w.startEngine(e, parts) })
		w.Explorer.Interrupt()
		return logic.Fail()
	}
	if w.Explorer.Replaying() {
		return withStoredParts(e.Space, start)
	}
	return start([]backend.Part{e.Space.Whole()})
}

func (w *Worker) startEngine(e *Entry, parts []backend.Part) {
	w.Entry, w.inner = e, e.Space.Engine(w)
	w.inner.Start(parts)
}

// Engine returns the inner engine, or nil.
func (w *Worker) Engine() backend.Engine { return w.inner }

// Outer returns the engine that hands the Explorer goals, or nil. SetOuter sets it.
func (w *Worker) Outer() backend.Engine { return w.outer }

// SetOuter sets the engine that feeds the Explorer goals.
func (w *Worker) SetOuter(e backend.Engine) { w.outer = e }

// Keep returns the engine that the worker has under a key, which it makes the first time.
func (w *Worker) Keep(key any, newEngine func() backend.Engine) backend.Engine {
	if w.engines == nil {
		w.engines = map[any]backend.Engine{}
	}
	if w.engines[key] == nil {
		w.engines[key] = newEngine()
	}
	return w.engines[key]
}

// OnInterrupt is for an engine with a fast path of its own to close. Any goroutine may call f.
func (w *Worker) OnInterrupt(f func()) { w.onInterrupt = f }

// Context returns the search's.
func (w *Worker) Context() context.Context { return w.Scheduler.Ctx }

// Interrupted reports whether something that the workers share has changed.
func (w *Worker) Interrupted() bool { return w.alarm.Load() }

// Paused reports whether an engine's Run is to return.
func (w *Worker) Paused() bool { return w.Credit <= 0 || w.Action != Descend || w.alarm.Load() }

// Poll refreshes the worker's view of the shared state, without pausing it. It reports whether the
// search has stopped, and whether the worker should pause, to share work or for a chore.
func (w *Worker) Poll() (stopped, wanted bool) {
	s := w.Scheduler
	s.mu.Lock()
	defer s.mu.Unlock()
	w.alarm.Store(false)
	w.learn()
	return s.stopped, s.choresDue() || s.idle() > s.Queue.Len()
}

// Deferring reports whether the worker has stopped to defer its task.
func (w *Worker) Deferring() bool { return w.Action == deferTask }

// AttendInPlace does the chores of a search's only worker, from inside its engine's Run.
func (w *Worker) AttendInPlace() {
	w.Scheduler.Locked(func() {
		w.flush()
		w.setAside()
		w.Scheduler.doChores()
	})
}

// Incumbent returns the best solution so far, if this worker has it.
func (w *Worker) Incumbent() (solution any, ok bool) {
	if best := w.known; best != nil && !best.Rival {
		return best.Solution, true
	}
	return nil, false
}

// Found takes a solution of the inner engine's.
func (w *Worker) Found(solution any, at backend.Part) error {
	cost, err := w.Scheduler.Model.Price(solution)
	if err != nil {
		return err
	}
	if w.AtRoot = false; w.Wants(cost) {
		better := w.Scheduler.NewIncumbent(solution, cost)
		better.At = Place{Entry: w.Entry, Parts: []backend.Part{at}}
		w.Improve(better, w.Entry.Label)
	}
	return w.Refutes(solution, cost, max(at.Bound(), w.Entry.Label.Bound))
}
