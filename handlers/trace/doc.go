// Package trace shows what a search does, as a Prolog debugger's four ports: a
// goal's call, each exit with an answer, each redo for another, and its fail.
//
// Put [To] or [Log] around the query, or around any part of it. They show the calls
// of relations made by [logic.Define1] to [logic.Define6], and any goal that
// [logic.Named] has named, and nothing else. Names may stay in a program: with no
// trace around them they change no choice and no stored path, and a last call still
// takes no memory.
//
// A trace only looks on, so answers and their order stay the same under every
// handler. It shows what really runs: a deepening search in each round, a resumed
// search on the way to where it stood, and workers mixed line by line.
// [logic.WatchPorts] says when there is no redo or fail, and takes a function of your
// own, to filter or to count.
//
// A tabled relation's own name appears only in errors. To see each table being
// filled, make its body with logic.Define1 or the like; a table that another needs is
// filled at the same depth as that one. To see every call, define a relation around
// the tabled one, though table.Not cannot take such a call. To see the body of a
// prob.Shared relation, which runs outside the query, put the trace around
// prob.ProbabilityInto.
//
// An error such as [logic.ErrUnbound] inside a trace lists the named goals around
// it. [logic.Backtrace] does that with no trace.
package trace
