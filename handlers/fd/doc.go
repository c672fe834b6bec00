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
// If there is no solution, [Problem.Explain] names the rules to blame. Arithmetic is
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
// The constraints go when bindings do: on backtracking, and after a negation or a
// findall. Inside a logic.Apart the caller's are hidden. So they are in a tabled relation,
// and a variable that both it and its caller use is logic.ErrMisuse. A handler
// that posts one for a branch does so by r.Resume(c): like a write to a state.Cell,
// one that is posted beside a continuation conflicts with those posted inside it.
package fd
