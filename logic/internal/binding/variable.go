package binding

import "github.com/ramify/ramify/logic/internal/term"

// settled reports whether v is in the last of a variable's three states, which
// are told apart by Home.
//
//   - A query variable's home is Nowhere. Its bindings are in each store's table.
//   - A local variable's home is the token of the store that made it. That store
//     keeps its binding in Value; every other store uses its table.
//   - A settled variable's home is a mark. It was bound while no choice point and
//     no continuation could know it, so Value is its binding for good and it is
//     on no trail: a loop leaves only garbage. The binding counts wherever the
//     mark, itself a variable, is bound. One trail entry thus stands for all the
//     variables settled between two choice points, and Apart can still hide them.
//
// Once another runner can reach a variable, Home never changes, and that runner
// reads Value only if the variable is settled.
func settled(v *term.Variable) bool { return v.Home.Home != nil }

// A rank is what a mark is bound to. It is the length of the longest chain of
// marks settled under this one, which a lookup may have to follow.
type rank uint8

const maxRank rank = 8

// rankOf returns the rank of v if it is a mark at home in the given store.
func rankOf(v, token *term.Variable) (r rank, isMark bool) {
	if v.Home == token {
		r, isMark = v.Value.(rank)
	}
	return r, isMark
}
