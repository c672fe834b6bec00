// Package table makes relations remember their answers. A tabled relation ends
// on left recursion, mutual recursion and cyclic data, as long as its calls and
// answers are finitely many, and gives each answer once up to renaming.
//
// Declare one with [Relation], or with [Min], [Max] or [Best] to keep only the
// best answer for each key, and call it inside a [Scope] or a [Store.Scope].
// Tables belong to those, and nothing is global. A table is kept only once it is
// whole, so an error or a cancellation never leaves a partial one.
//
// # What a relation's goal may do
//
// It sees its arguments and no other binding, and runs once for all its callers.
// So an effect that it does not handle itself would reach one caller and not the
// rest, and is refused with [ErrEffect].
//
// It may call tabled relations inside negation, findall, a condition or any other
// handler, or cut after such a call, provided that the call does not lead back
// to it. If it does, no order of evaluation is right, and the run ends with an
// [ErrCycle] that lists the calls. A cut is local to the relation.
//
// [Not] is the negation that may lead back. It gives the well-founded model, in
// which an answer may be [Undefined], and [TruthOf] reads that.
package table
