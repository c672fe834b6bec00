package cluster

import (
	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/backend"
)

// A ledger accounts for every subtree: it is the root task, with each task that
// has a record replaced by what is left of it.
type ledger[C bb.Number] struct {
	open    map[string]task[C]
	early   map[string]record[C] // of tasks that are not known to be open
	skipped []backend.Place[C]
	nodes   int64
	cutoff  cutoff[C] // the tightest that a record was pruned by
	last    receipt   // of the latest record
}

func newLedger[C bb.Number](root task[C]) *ledger[C] {
	return &ledger[C]{open: map[string]task[C]{root.ID: root}, early: map[string]record[C]{}}
}

func (l *ledger[C]) enter(id string, r record[C]) {
	l.early[id], l.last = r, receipt{id, r.Writer}
	for todo := []string{id}; len(todo) > 0; todo = todo[1:] {
		r, recorded := l.early[todo[0]]
		if _, open := l.open[todo[0]]; !open || !recorded {
			continue
		}
		delete(l.open, todo[0])
		delete(l.early, todo[0])
		if l.nodes += r.Nodes; r.SkippedBound.HasCost {
			l.skipped = append(l.skipped, r.SkippedBound)
		}
		for _, t := range r.Left {
			l.open[t.ID], todo = t, append(todo, t.ID)
		}
	}
}

// unproven returns the subtrees that are open, or that a gap has pruned.
func (l *ledger[C]) unproven() []backend.Place[C] {
	places := append([]backend.Place[C](nil), l.skipped...)
	for _, t := range l.open {
		places = append(places, t.Subtrees...)
	}
	return places
}
