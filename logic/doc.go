// Package logic runs searches that are immutable values, safe to share between
// goroutines. A run uses no goroutine and no Go stack for depth, and a
// deterministic loop that captures no continuation runs in constant memory. A run
// that cannot go on ends with an error that [errors.Is] recognises, never with
// what looks like "no more answers".
//
// It is the core of ramify: typed terms, goals, and a runner whose success and
// failure continuations can both be captured as goals.
//
// # Goals
//
//   - Control: [True], [Fail], [When], [Error], [Conj], [Disj], [Range], [Each], [Delay].
//   - Running: [Run] for one term, [Solve] for several; [MaxSteps], [MaxPending].
//   - Debugging: [Backtrace] locates an error; [Named] and [Watch] are what package trace is built on.
//
// # Terms
//
//   - Making: [Var], [Fresh], [Val], [Nil], [Cons], [List], [PairOf], [Variant2], [Declare2].
//   - Unifying: [Eq], [EqFinite]; [Match] and [MatchList] branch on a shape.
//   - Waiting: [Dif], [WhenBound]; [Waiting] lists what an answer still waits for.
//   - To Go code: [With], [Guard], [Apply], [IfBound], [IfGround], [WithCopy], [WithContext].
//   - Reading: [Term.Value], [Term.Copy], [Term.Key], [Term.String].
//   - Relations: [Member], [Append], [Select], [Length], [Between]; [Facts2] indexes your own rows.
//   - Speed: [Define2] builds a relation's body once.
//
// # Delimited control
//
//   - [Shift] hands an effect to the nearest [Reset], which gets a [Result], or
//     to the nearest [Intercept], which answers in place. [ShiftOr] needs neither.
//   - [Confine] lets no effect out of a goal unseen.
//   - [Apart] runs a goal in bindings of its own.
//   - [Commit] and [IfFirst] are two common Resets that need capture nothing, and
//     [CommitReset] is a Reset and a Commit in one.
//   - A [Keeper] is a Reset with a state, which effects read and change in place.
//
// # Schedulers
//
// An [Explorer] is a run that can be paused, split into a [Branch] for each
// worker, and stored as a [Path]. It runs a [Tree] at close to the speed of plain
// recursion. Most programs use these through package bb. [IfReplayable] and
// [Since] keep a handler true to the paths that are stored, and [Decide] records a
// choice in one. [Handover] and [IfFree] let the scheduler run a goal by its own means.
//
// The design follows "Disjunctive Delimited Control" by Alexander Vandenbroucke
// and Tom Schrijvers.
package logic
