package logic

import "github.com/ramify/ramify/logic/internal/vm"

// Commit is g in which each Shift of an E drops the alternatives that g has
// left. It means
//
//	Reset(g, func(r Result[E]) Goal {
//		switch r.Kind() {
//		case Success:
//			return Disj(r.Cont(), Commit[E](r.Alt()))
//		case Shifted:
//			return Commit[E](r.Cont())
//		}
//		return Fail()
//	})
//
// but captures nothing. Package cut is built on it.
func Commit[E any](g Goal) Goal { return vm.Commit[E](g) }

// IfFirst runs then for the first answer of g, or otherwise if g has none. It means
//
//	Reset(g, func(r Result[None]) Goal {
//		if r.Kind() == Success {
//			return Conj(r.Cont(), then)
//		}
//		return otherwise
//	})
//
// but captures nothing. Most programs want cut.If, which adds that a cut in g
// is local.
func IfFirst(g, then, otherwise Goal) Goal { return vm.IfFirst(g, then, otherwise) }
