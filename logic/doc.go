// Package logic is the core of ramify: typed terms, goals, and a runner whose success
// and failure continuations can both be captured as goals.
//
// Goals are immutable values, safe to share between goroutines. A run uses no
// goroutine and no Go stack for depth, and a deterministic loop that captures no
// continuation runs in constant memory. A run that cannot go on ends with an error
// that [errors.Is] recognises, never with what looks like "no more answers".
//
// # Goals
//
//   - Control: [True], [Fail], [When], [Error], [Conj], [Disj], [Range], [Each], [Delay].
//   - Running: [Run] for one plain value, [Solve] for several, or for an answer that
//     holds variables; [MaxSteps], [MaxPending].
//   - Your relations: any Go function from terms to a goal. [Define2] names one, and
//     builds its body only once. [Facts2] indexes rows.
//   - Debugging: [Backtrace] locates an error, and package trace shows a run. Both know
//     defined relations, and any goal that is [Named].
//
// # Terms
//
//   - Making: [Var], [Fresh], [Val], [Nil], [Cons], [List], [PairOf], [Variant2], [Declare2].
//   - Unifying: [Eq], [EqFinite]; [Match] and [MatchList] branch on a shape.
//   - Waiting: [Dif], [WhenBound]; [Waiting] lists what an answer still waits for.
//     [Provided] makes an answer depend on a goal that is run at the end.
//   - To Go code: [With], [Guard], [Apply], [IfBound], [IfGround], [WithCopy], [WithContext].
//   - Reading: [Term.Value], [Term.Copy], [Term.Key], [Term.String].
//   - Lists and numbers: [Member], [Append], [Select], [Length], [Between].
//
// A 2 in a name is the number of arguments or fields; its siblings take others.
//
// # Delimited control
//
//   - [Shift] hands an effect to the nearest [Reset], which gets a [Result], or
//     to the nearest [Intercept], which answers in place. [ShiftOr] needs neither.
//   - [Apart] runs a goal in bindings of its own.
//
// Package handlers teaches how to write a handler with them. The design follows
// "Disjunctive Delimited Control" by Alexander Vandenbroucke and Tom Schrijvers.
//
// # What most programs can skip
//
// The library's handlers use only what this package exports, so it also exports what
// they are built on. No model needs any of the rest, and few handlers do.
//
//   - Resets that capture less, behind packages cut and state: [Commit], [IfFirst],
//     [CommitReset], [Keeper].
//   - For handlers that use up answers or commit to a branch: [CheckProvided], [ShiftChecked].
//   - For handlers that share a goal's work, as packages table and prob do: [Confine],
//     [KeyCache], [CachedKey], [Compact].
//   - Behind package trace: [WatchPorts], [Passage], [Port].
//   - For a handler whose order of answers a checkpoint could not repeat: [IfReplayable].
//
// The tools for writing a scheduler, such as the one behind package bb, are in package explore.
package logic

//go:generate go run ./internal/arity
