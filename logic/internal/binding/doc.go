// Package binding holds what the variables of a run stand for: a store to search
// with, versions to keep, and unification. It knows no goal.
//
// Invariants:
//
//   - A [Bindings] belongs to one goroutine. Others reach it only by its [Lease].
//   - A [Version] never changes. Any Bindings may jump to it or merge it, and any
//     goroutine may read it, during the run that made it or afterwards.
//   - A binding is made in place, off the trail, only if no [Point] and no Version
//     can know the variable. So restoring a Point or jumping to a Version gives
//     exactly the bindings that held then, and a loop leaves only garbage.
//   - A chain of variables ends. A compound may contain itself, and still unifies
//     in finite time.
//   - A failed unification leaves some bindings behind, for the caller to undo.
//   - What waits on a variable is a binding of it, to a [term.Watched] one. After a
//     unification or a merge that succeeds, the caller must check [Bindings.Woken].
//   - Saving a Point and jumping take constant time, and a capture that long for
//     each binding that is new. The store moves only when it is next read.
package binding
