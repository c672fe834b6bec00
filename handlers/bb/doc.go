// Package bb finds the best solution of a goal by branch-and-bound, and says
// what it has proven however the search ends.
//
// A model takes one of three forms, each of which is a goal:
//
//   - Your own recursive function, with calls of a [Walk] in it. See [Recursive],
//     or run it with [Search.MinimizeWalk].
//   - A [Tree] of plain values.
//   - Any goal that calls [Bound] where it knows how good the solutions beneath can
//     be, perhaps [Reached] where it may have been before, and [WithBest] or [Decide]
//     to adapt.
//
// Test it with package bbtest, or its bounds and dominance alone with [Search.CheckMinimize].
//
// A [Search] runs a model from Go, and returns an [Outcome]. Its fields choose the
// [Order], the workers, when to stop, a [Checkpoint], a progress [Log] and a
// picture; package watch shows it as a live page.
// [Best] runs a model inside another goal. Package backend is for adding an
// engine, or dividing a search among processes.
//
// For the best few solutions, or all that tie, set a Search's Keep or Ties and read
// [Outcome.Solutions]. [Search.All] and [Search.AllWalk] yield every solution.
//
// For a problem too large to prove, the orders [Beam], [Discrepancy] and [Restarts]
// find good solutions early, and a Search's Neighborhood looks near the best one. A
// [Dominance] drops the nodes that others make needless, in any order.
package bb
