// Package fd solves constraints over integer variables with finite domains. A
// constraint is a goal, so it may be posted during a search, inside a Disj and under
// any handler; what it has narrowed travels in the branch's bindings. An answer stands
// for a solution of all its constraints, even if it leaves variables open, and arithmetic
// is exact or is [ErrOverflow].
//
// State the constraints, and then search. [Values] or [Label] gives each solution as an
// answer. For the best, hand [Minimize] to a bb.Search, whose context is its timeout:
//
//	best := logic.Var[fd.Solution]()
//	search := bb.Search[fd.Solution, int]{Solution: best, Cost: fd.Solution.Cost, Workers: 2}
//	out, err := search.Minimize(ctx, logic.Conj(model, fd.Minimize(cost, best, fd.Branching{Vars: xs})))
//	if err == nil && out.Found() {
//		fmt.Println(out.Status, out.Solution.Values(xs))
//	}
//
// If that finds nothing in good time, set the search's Order to bb.Restarts, and Pick to
// [WeightedDegree] and Try to [RandomValue]. With Const(0) for the cost, it stops at
// the first solution.
//
// # Index
//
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
//   - Searching: [Label] gives every answer, by a [Branching]. [Minimize] and
//     [Maximize] are models for a bb.Search.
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
