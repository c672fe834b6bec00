// Package term is the untyped form of terms: their nodes and shapes, and how
// they are compared, keyed, copied and printed. It knows no store and no goal. It
// reads bindings through an [Environment], and asks a [Host] about the rest.
//
// Invariants:
//
//   - A [Node] is a *[Variable], a *[Compound] or a plain Go value. The nil Node is
//     no term, and gives [ErrZero].
//   - Compounds and plain values never change, so any goroutine may read them.
//   - A plain value is ground. A term inside one is hidden: nothing fills it in or
//     renames it, and [Equal] and [Encode] tell their callers of it.
//   - A compound of plain fields and the value that its [Shape] builds of them are
//     one term, with one normal form and so one key.
//   - Depth costs no Go stack, and a cycle no endless loop. Only printing spells
//     out every occurrence of a shared part, up to a limit.
package term
