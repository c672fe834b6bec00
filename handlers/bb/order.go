package bb

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/internal/solve"
)

// Order is the order in which a search takes its nodes. In every order, a node
// inherits its parent's bound where that is tighter than its own, and a search that
// is not stopped ends with a proof.
//
// What is inside another handler, such as a cut.Scope, is searched depth first
// and by one worker, since that handler may depend on the order.
type Order int

// The orders. The last three search in rounds, each of which starts again from the
// root with the best solution so far. They cannot be used with a Share.
const (
	// DepthFirst follows the goal's own order, and takes the least time and memory per node.
	DepthFirst Order = iota
	// BestFirst takes the node with the best bound. It visits few nodes and
	// tightens the bound steadily, but finds solutions late.
	BestFirst
	// BestFirstDive goes depth first from the best node until it reaches a
	// solution or two pruned nodes in a row, and queues the nodes beside that way.
	BestFirstDive
	// Beam goes breadth first, and keeps of each depth only the nodes with the best
	// bounds or guides: one in the first round, and twice as many in each next. What
	// a round drops gives the bound, and one that drops nothing is a proof. After a
	// round as wide as MaxQueue, it goes on depth first.
	Beam
	// Discrepancy trusts the model's order of children. The first round takes only
	// the first child of each node, and later rounds may depart from that ever more often.
	Discrepancy
	// Restarts goes depth first for a budget of nodes, which starts at 128 and grows by half each
	// round. A model that adapts by [Decide] then starts afresh with what it has
	// learned. Every other round also puts off a few of its first choices, by the Seed.
	Restarts
)

// String returns "depth", "best", "dive", "beam", "discrepancy" or "restarts".
func (o Order) String() string { return nameOf(o, orderNames...) }

var orderNames = lo.Map(solve.Orders, func(o solve.Order, _ int) string { return o.Names[0] })

// MarshalText returns the same text as String.
func (o Order) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText reads what String returns, or a longer name such as
// "best-first". With it, [flag.TextVar] makes an Order a flag.
func (o *Order) UnmarshalText(text []byte) error {
	name := strings.ReplaceAll(strings.ToLower(string(text)), "-", "")
	i := slices.IndexFunc(solve.Orders, func(o solve.Order) bool { return slices.Contains(o.Names, name) })
	if last := len(orderNames) - 1; i < 0 {
		return fmt.Errorf("bb: %q is not an order: the orders are %s and %s", text, strings.Join(orderNames[:last], ", "), orderNames[last])
	}
	*o = Order(i)
	return nil
}
