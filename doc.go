// Package ramify is the tour of a library for backtracking search, which lists a
// problem's solutions, finds the best one, or tests code on every small case.
// It has no code: import the packages named below.
//
// # Your own recursion
//
// To optimise, keep your recursive function, and let it call a bb.Walk: Found at
// each solution, and Branch, with a bound, around each recursive call.
//
//	for range w.Branch(cost + extra) { // runs once, or is pruned
//		assign(w, worker+1, cost+extra)
//	}
//
// bb.Search.MinimizeWalk runs it. bb.Recursive makes it a goal like those below.
//
// # Goals
//
// A goal is an immutable value with zero or more answers. Package
// [github.com/ramify/ramify/logic] builds goals over typed terms, and runs
// them depth first. Answers come back as plain Go values.
//
//	front, back := logic.Var[[]int](), logic.Var[[]int]()
//	splits := logic.Append(front, back, logic.Val([]int{1, 2}))
//	for prefix, err := range logic.Run(ctx, front, splits) {
//		fmt.Println(prefix, err) // [], then [1], then [1 2]
//	}
//
// A term is a value that may hold variables, and Eq makes two terms the same by
// binding those. Conj is "and", Disj is "or", and Delay allows recursion. With
// hands a term's value to Go code. A run that a context or a limit cuts short
// ends with an error.
//
// # Handlers
//
// A goal calls Shift to hand a value, its effect, to the nearest Reset for that
// type. The Reset's handler gets two goals: Cont, the rest of the current branch,
// and Alt, all the branches not yet tried. What it does with them is a search
// strategy. Prolog's cut keeps Cont and drops Alt:
//
//	func scope(g logic.Goal) logic.Goal {
//		return logic.Reset(g, func(r logic.Result[cut.Effect]) logic.Goal {
//			switch r.Kind() {
//			case logic.Success:
//				return logic.Disj(r.Cont(), scope(r.Alt()))
//			case logic.Shifted:
//				return scope(r.Cont())
//			}
//			return logic.Fail()
//		})
//	}
//
// The library's handlers use only public packages, so yours can do whatever
// they do:
//
//   - [github.com/ramify/ramify/handlers/findall] gathers, counts and
//     folds answers.
//   - [github.com/ramify/ramify/handlers/cut] has cut, once, negation and
//     if-then-else.
//   - [github.com/ramify/ramify/handlers/bb] finds the best answer by
//     branch-and-bound.
//   - [github.com/ramify/ramify/handlers/fd] has constraints over integers,
//     for puzzles, rosters and schedules.
//   - [github.com/ramify/ramify/handlers/prob] gives probabilities,
//     explanations and samples, and learns weights from data.
//   - [github.com/ramify/ramify/handlers/table] remembers answers, for
//     left recursion and dynamic programming.
//   - [github.com/ramify/ramify/handlers/search] has breadth first,
//     iterative deepening, A* and other orders.
//   - [github.com/ramify/ramify/handlers/engine] gives answers one at
//     a time, on demand.
//   - [github.com/ramify/ramify/handlers/state] has cells that survive
//     backtracking, or are undone by it.
//   - [github.com/ramify/ramify/handlers/trace] shows each call, exit,
//     redo and fail of defined relations, and of goals that you name.
//   - [github.com/ramify/ramify/handlers] has catch and throw, and
//     teaches how to write a handler.
//   - [github.com/ramify/ramify/handlers/history] lets a handler that
//     prunes nest with one that has a limit, or runs its goal again.
//
// # Optimising
//
// A model calls bb.Bound wherever it knows how good the solutions beneath can
// be, and a bb.Search prunes the branches that cannot beat its best so far. A
// search that is stopped returns that solution, and a bound on the optimum. Its
// fields add workers, gaps and checkpoints, and the module
// github.com/ramify/ramify/cluster adds machines. All of that holds for a
// bb.Walk too, and for a bb.Tree, whose nodes are plain values and cost no
// allocation.
//
// Package [github.com/ramify/ramify/handlers/bb/watch] shows a running search
// as a web page, with an estimate of the time left.
//
// Each program in examples keeps its model in a short file.
//
// # Testing
//
// Package [github.com/ramify/ramify/handlers/exhaust] tests any Go code by search:
// every small input, every order of its tasks, and the smallest case that fails.
//
// A wrong bound can prune the optimum, and all sign of it. Package
// [github.com/ramify/ramify/handlers/bb/bbtest] tests a model in one call, and
// [github.com/ramify/ramify/handlers/handlertest] does so for a handler.
//
// # Credit
//
// The design follows "Disjunctive Delimited Control" by Alexander Vandenbroucke
// and Tom Schrijvers, which defines this Reset for Prolog and derives findall,
// cut and branch-and-bound from it.
package ramify
