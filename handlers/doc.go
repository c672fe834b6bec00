// Package handlers holds two small general handlers, [Catch] and [ConjReset], and
// a guide to writing your own. It and the packages beneath it use only the public
// packages of the core, so a program can write whatever they can.
//
// # Writing a handler
//
// An effect is a value that a goal hands to a handler with [logic.Shift]. It goes
// to the nearest handler that takes its type. Keep the type unexported, and export
// a function that shifts it.
//
// A handler that replies at once is one call of [logic.Intercept]. To remember
// something for each branch, such as a log, it replies with a write to a cell under
// state.Cell.Undo. Any other handler is a [logic.Reset] and one switch, and keeps
// in an argument what it remembers across branches. This one lets a whole search
// spend only so much:
//
//	func ration(left int, g logic.Goal) logic.Goal {
//		return logic.Reset(g, func(r logic.Result[spend]) logic.Goal {
//			switch r.Kind() {
//			case logic.Success:
//				return logic.Disj(r.Cont(), ration(left, r.Alt()))
//			case logic.Shifted:
//				if cost := int(r.Effect()); cost <= left {
//					return ration(left-cost, logic.Disj(r.Cont(), r.Alt()))
//				}
//				return ration(left, logic.Disj(r.Resume(logic.Fail()), r.Alt()))
//			}
//			return logic.Fail()
//		})
//	}
//
// It keeps the rules that let handlers nest:
//
//   - A Reset handles one outcome, so the handler wraps itself around whatever it
//     runs next.
//   - Nothing runs unless the handler says so. Leaving out r.Alt() is a cut.
//   - It rejects a branch with r.Resume(logic.Fail()). The alternatives of a
//     handler that the Shift passed are inside r.Cont(), and would be lost with it.
//   - It changes nothing that it has gathered, since an outer handler may resume
//     it twice. An append to a shared slice is such a change.
//   - A cut from inside passes through it, and spares its alternatives. To keep it
//     local, use cut.Reset in place of logic.Reset.
//
// The handler's goal starts from the bindings that the Reset began with. Read
// the branch's with term.Value(r), and reply with r.Resume(logic.Eq(term, value)).
// Never call [logic.Run] from a handler: the run's limits and its other
// handlers would not reach inside.
//
// Package handlertest checks a handler against these rules, on random goals. One that
// runs its goal again, or drops branches at a limit, also needs package history.
// Package exhaust tests any Go code, on every small case.
package handlers
