// Package fd solves constraints over integer variables with finite domains. A
// constraint is a goal, so it may be posted during a search, inside a Disj and under
// any handler; what it has narrowed travels in the branch's bindings. An answer never
// breaks a constraint whose variables are all fixed, and arithmetic is exact or is
// [ErrOverflow].
//
//   - Variables: [Int], [Ints], [OneOf], [Bool], [Const], [Var.Plus].
//   - Linear relations: [Eq], [Ne], [Le], [Lt], [Ge] and [Gt], between ints, Vars and
//     the sums of [Sum], [WeightedSum], [Add] and [Sub]; [In], [Between].
//   - Logic: [All], [Or], [Not], [Reify], [Implies], [Clause].
//   - Arithmetic: [Product], [Quotient], [Remainder], [Abs], [Min], [Max].
//   - Over many variables: [Distinct], [DistinctBounds], [DistinctDomain], [Element],
//     [Count], [Table], [Circuit].
//   - Schedules: [NoOverlap] and [Cumulative], of a [Task] each.
//   - Your own: [Propagator].
//   - Searching: [Label] gives every answer, by a [Branching]. [Minimize] and
//     [Maximize] are models for a bb.Search.
//   - Reading: [Values] and [Value] as terms, [With] and [Solution] as Go values.
//
// # Under other handlers
//
// The constraints go when bindings do: on backtracking, and after a negation or a
// findall. Inside a logic.Apart or a tabled relation the caller's are hidden. A handler
// that posts one for a branch does so by r.Resume(c): like a write to a state.Cell,
// one that is posted beside a continuation conflicts with those posted inside it.
package fd
