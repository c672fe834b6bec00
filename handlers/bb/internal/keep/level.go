package keep

import (
	"reflect"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/sched"
	"github.com/ramify/ramify/handlers/internal/deep"
)

// A level is the solutions of one cost, oldest first.
type level struct {
	cost      sched.Cost
	solutions []hashed
	first     [4]hashed // most levels need no more room
	// byHash is made once there are too many to scan.
	byHash map[uint64][]hashed
}

type hashed struct {
	*sched.Incumbent
	hash uint64
}

const mostScanned = 128

// keyed is bb.Keyed.
type keyed interface{ SolutionKey() string }

// Identity is reflect.DeepEqual for solutions that count as one.
func Identity(solution any) any {
	if k, ok := solution.(keyed); ok {
		return k.SolutionKey()
	}
	return solution
}

// add reports false if the level has the solution already.
func (l *level) add(i *sched.Incumbent) bool {
	id := Identity(i.Solution)
	added, candidates := hashed{i, deep.Hash(id)}, l.solutions
	if l.solutions == nil {
		l.solutions = l.first[:0]
	} else if l.byHash == nil && len(l.solutions) > mostScanned {
		l.byHash = lo.GroupBy(l.solutions, func(s hashed) uint64 { return s.hash })
	}
	if l.byHash != nil {
		candidates = l.byHash[added.hash]
	}
	for _, s := range candidates {
		if s.hash == added.hash && reflect.DeepEqual(id, Identity(s.Solution)) {
			return false
		}
	}
	if l.solutions = append(l.solutions, added); l.byHash != nil {
		l.byHash[added.hash] = append(candidates, added)
	}
	return true
}

// dropNewest is for a level that will gain no more.
func (l *level) dropNewest() {
	l.solutions, l.byHash = slices.Delete(l.solutions, len(l.solutions)-1, len(l.solutions)), nil
}
