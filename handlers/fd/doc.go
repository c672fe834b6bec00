// Package fd solves constraints over integer variables with finite domains. State the
// rules and what to optimise as a [Problem]. Its search learns from its failures, needs
// no advice, and takes the context as its timeout:
//
//	problem := fd.Problem{Rules: rules, Objectives: []fd.Objective{{Var: cost}}}
//	out, err := problem.Solve(ctx)
//	if err == nil && out.Found() {
//		fmt.Println(out.Status, out.Solution.Values(xs))
//	}
//
// If there is no solution, [Problem.Explain] finds the rules to blame. Arithmetic is
// exact, or is [ErrOverflow].
//
// A constraint is also a goal, so it may be posted during a search, inside a Disj and
// under any handler; what it has narrowed travels in the branch's bindings. [Values] or
// [Label] then gives each solution as an answer. An answer stands for a solution of all
// its constraints, even if it leaves variables open.
//
// # Index
//
//   - Solving: [Problem], with each [Objective] in order of priority; [Problem.Solve],
//     [Problem.Explain], [Statistics], and [Problem.Prepare] for a cluster.
//   - More than one solution: [Problem.All], the Pareto front by [Problem.Front], and the
//     best few by the Keep and Ties of a Problem's Search.
//   - Variables: [Int], [Ints], [OneOf], [Bool], [Const], [Var.Plus].
//   - Linear relations: [Eq], [Ne], [Le], [Lt], [Ge] and [Gt], between ints, Vars and
//     the sums of [Sum], [WeightedSum], [Var.Times], [Add] and [Sub]; [In], [Between].
//   - Logic: [All], [Or], [Not], [Reify], [Implies], [Clause].
//   - Arithmetic: [Product], [Quotient], [Remainder], [Abs], [Min], [Max].
//   - Over many variables: [Distinct], [DistinctBounds], [DistinctDomain], [Element],
//     [Count], [Table], [Circuit].
//   - Schedules: [NoOverlap] and [Cumulative], of a [Task] each, which may be optional.
//   - Packing: [BinPacking], and [NoOverlap2D] of a [Rectangle] each.
//   - Your own: [Propagator].
//   - Labelling, in an order of your own and with no learning: [Label] gives every
//     answer, by a [Branching]. [Minimize] and [Maximize] are models for a bb.Search.
//   - Reading: [Values] and [Value] as terms, [With] and [Solution] as Go values.
//
// # Under other handlers
//
// Constraints are undone when bindings are: on backtracking, and after a negation or a
// findall. If variables are still unlabelled when an answer leaves a run or a findall, or
// decides a negation or a cut, a search first checks that the constraints have a solution.
// A branch that posts a constraint after another branch has done so copies the store.
//
//   - Inside logic.Apart, a tabled relation or a prob.Shared relation, only values come
//     out, so give it variables of its own. The first two hide the caller's constraints. A
//     variable that both a tabled relation and its caller use is logic.ErrMisuse.
//   - [Label] under a bb.Search runs depth first on one worker, and counts no nodes.
//   - A goal after [Minimize], or a handler around it, gives the right result, but each
//     node then propagates again from the root.
//   - The goal of [Problem.Prepare] has only the problem's rules. A constraint before it,
//     or one of its variables after it, is logic.ErrMisuse. With any other goal after it,
//     or a handler around it, it is still right but learns nothing.
//   - A handler posts a constraint c for a branch by r.Resume(c). Like a write to a
//     state.Cell, one that is posted beside a continuation conflicts with those inside it.
//
// A labelling's checkpoint holds decisions, and resuming propagates them again. It
// therefore needs the same constraints in the same order.
//
// # Slow propagation
//
// Bounds that shrink step by step around a cycle of linear relations, as under
// x < y and y < x over huge domains, fail at once. Any other such cycle, as through a [Product]
// or a [Propagator], counts as one step and stops with the context.
//
// A variable may appear twice in one constraint. The result is right, but propagation may
// be weaker.
package fd
