// Package trace shows what a search does, as a Prolog debugger's four ports: a
// goal's call, each exit with an answer, each redo for another, and its fail.
//
// Name the relations that you want to see with [Relation] to [Relation4], or any
// goal with [logic.Named]. Names may stay in a program: with no trace around them
// they change no choice and no stored path, and a last call still takes no memory.
// Then put [To] or [Log] around the query, or around any part of it.
//
// A trace only looks on, so answers and their order stay the same under every
// handler. It shows what really runs: a table's relation once, a deepening search
// in each round, a resumed search on the way to where it stood, and workers mixed
// line by line. [logic.Watch] says when there is no redo or fail, and takes a
// function of your own, to filter or to count. Inference runs the body of a
// prob.Shared relation outside the query, so to see that, put the trace around
// prob.ProbabilityInto.
//
// An error such as [logic.ErrUnbound] inside a trace lists the named goals around
// it. [logic.Backtrace] does that with no trace.
package trace
