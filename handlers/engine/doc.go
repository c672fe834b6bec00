// Package engine runs a search that hands over one answer each time it is asked.
// Such an engine neither sees nor changes what its caller binds, has no goroutine,
// needs no Close, and forks in constant time.
//
// From Go, [New] makes an [Engine], a pull iterator. Inside a goal, [With] makes
// one and gives a [Handle] to it. Both take a goal and a term, the pattern. The
// answers are the pattern's value each time the goal succeeds, and the argument of each
// [Return], in the order of the search. A cut in the goal is local to it.
//
// An answer costs the same however many came before it, with one exception: when
// more than eight engines that keep binding variables take turns inside one run,
// a Get can take time in proportion to the engine's bindings.
package engine
