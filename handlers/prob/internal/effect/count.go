package effect

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/internal/register"
	"github.com/ramify/ramify/handlers/internal/trie"
	"github.com/ramify/ramify/logic"
)

// Counts is the draws of switches that a branch has made. It is immutable, and nil is none.
type Counts struct {
	before *Counts
	key    Key // of the newest draw; zero at the start of a part
	part   int32
	made   *trie.Map[Variable, int32] // in this part
	total  int
}

// Total returns the number of draws.
func (c *Counts) Total() int { return lo.FromPtr(c).total }

// Keys returns the draws, oldest first.
func (c *Counts) Keys() (keys []Key) {
	for ; c != nil; c = c.before {
		if c.key.N > 0 {
			keys = append(keys, c.key)
		}
	}
	slices.Reverse(keys)
	return keys
}

// A Counter keeps a branch's Counts in its bindings. So backtracking undoes a draw, and
// no handler between a draw and its query can change which value it reads.
type Counter struct{ register register.Register[*Counts] }

// NewCounter returns a Counter for one query.
func NewCounter() Counter { return Counter{register.New[*Counts]()} }

// Start returns g, with a count of none.
func (c Counter) Start(g logic.Goal) logic.Goal { return logic.Conj(c.register.Start(nil), g) }

var hidden = logic.Error(fmt.Errorf("%w: a switch is drawn inside logic.Apart, which hides the draws before it; "+
	"use a family of choices, with a key for each draw", logic.ErrMisuse))

// In returns a branch's counts. Those that it began with stand until it has others.
func (c Counter) In(branch logic.Bindings, began *Counts) *Counts {
	counts, _ := c.register.Value(branch)
	return cmp.Or(counts, began)
}

// Set returns the goal that gives a branch other counts.
func (c Counter) Set(counts *Counts) logic.Goal {
	return c.register.Read(func(_ *Counts, write register.Writer[*Counts]) logic.Goal { return write(counts) }, hidden)
}

// NextPart returns the goal after which each switch is numbered anew.
func (c Counter) NextPart(branch logic.Bindings) logic.Goal {
	now := c.In(branch, nil)
	return c.Set(&Counts{before: now, part: lo.FromPtr(now).part + 1, total: now.Total()})
}

// Number returns a draw of a switch with its Key, and with outcomes that count it. It
// returns any other draw as it is.
func (c Counter) Number(d *Draw, branch logic.Bindings, began *Counts) *Draw {
	if !d.Switch {
		return d
	}
	now, write := c.register.In(branch, hidden)
	now = cmp.Or(now, began)
	next, numbered := lo.FromPtr(now), *d
	made, _ := next.made.Get(d.Variable)
	numbered.Part, numbered.N = next.part, made+1
	next.before, next.key, next.made, next.total = now, numbered.Key, next.made.With(d.Variable, made+1), next.total+1
	numbered.before, numbered.count = now.Total(), write(&next)
	return &numbered
}
