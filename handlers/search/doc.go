// Package search changes the order in which a goal is searched, and reports a search
// that a limit has cut short.
//
// A model marks its moves with [Step], [StepCost] or [StepTo]. It then runs
// depth first as it stands, or under [BreadthFirst], [Interleave], [Deepening],
// [Discrepancy], [CheapestFirst] or [DepthLimit]. Between two steps the search
// is depth first, so every loop needs a step. A search that left a branch out
// gives its answers and then ends with [ErrCutOff]; see [IfCutOff].
//
// # Nesting
//
// The nearest strategy orders a step, and an outer one takes turns with the
// inner search as a whole. A DepthLimit counts every step inside it, and may
// stand inside or around another strategy. Other effects pass through.
//
// A cut.Scope, condition, negation, findall or bb.Best rests on the order of its
// goal, so it stays depth first inside: a step there suspends all of it, and a
// step beyond a limit abandons all of it as undecided. CheapestFirst runs it ahead,
// to keep its own order.
//
// A bare cut commits the nearest strategy to the first branch that reaches the
// cut in that strategy's order, and goes no further out.
//
// Pruning by bb.Bound, bb.Reached and [StepTo] stays right under every strategy
// and limit; package history says how.
//
// Waiting branches count towards [logic.MaxPending].
package search
