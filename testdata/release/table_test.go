package release_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/table"
	"github.com/ramify/ramify/logic"
)

// Reachability on a graph with a cycle, by left recursion.
func ExampleRelation2() {
	roads := map[string][]string{"a": {"b"}, "b": {"c", "a"}, "d": {"a"}}
	edge := func(from, to logic.Term[string]) logic.Goal {
		return logic.With(from, func(town string) logic.Goal { return logic.Member(to, logic.Val(roads[town])) })
	}
	var path func(from, to logic.Term[string]) logic.Goal
	path = table.Relation2("path", func(from, to logic.Term[string]) logic.Goal {
		return logic.Fresh(func(via logic.Term[string]) logic.Goal {
			return logic.Disj(logic.Conj(path(from, via), edge(via, to)), edge(from, to))
		})
	})

	to := logic.Var[string]()
	fmt.Println(findall.All(context.Background(), to, table.Scope(path(logic.Val("a"), to))))
	// Output: [b c a] <nil>
}

// A left-recursive grammar, expr = expr "-" digit | digit, that computes the
// value of the text from start up to end.
func ExampleRelation3() {
	const text = "9-3-2"
	type position = logic.Term[int]
	symbol := func(among string, start, end position, index logic.Term[int]) logic.Goal {
		return logic.With(start, func(i int) logic.Goal {
			if i == len(text) || !strings.Contains(among, text[i:i+1]) {
				return logic.Fail()
			}
			return logic.Conj(logic.Eq(end, logic.Val(i+1)), logic.Eq(index, logic.Val(strings.IndexByte(among, text[i]))))
		})
	}
	const digits = "0123456789"
	var expr func(start, end position, value logic.Term[int]) logic.Goal
	expr = table.Relation3("expr", func(start, end position, value logic.Term[int]) logic.Goal {
		difference := logic.Fresh4(func(minus, after position, a, b logic.Term[int]) logic.Goal {
			return logic.Conj(
				expr(start, minus, a), symbol("-", minus, after, logic.Val(0)), symbol(digits, after, end, b),
				logic.Apply2(func(a, b int) int { return a - b }, a, b, value))
		})
		return logic.Disj(difference, symbol(digits, start, end, value))
	})

	value := logic.Var[int]()
	fmt.Println(findall.All(context.Background(), value, table.Scope(expr(logic.Val(0), logic.Val(len(text)), value))))
	// Output: [4] <nil>
}

// Edit distance: the textbook's recurrence, in quadratic time.
func ExampleMin() {
	type words struct{ a, b string }
	var distance func(logic.Term[words], logic.Term[int]) logic.Goal
	distance = table.Min("distance", func(key logic.Term[words], d logic.Term[int]) logic.Goal {
		edit := func(cost int, a, b string) logic.Goal {
			return logic.Fresh(func(rest logic.Term[int]) logic.Goal {
				return logic.Conj(distance(logic.Val(words{a, b}), rest), logic.Apply(func(n int) int { return n + cost }, rest, d))
			})
		}
		return logic.With(key, func(w words) logic.Goal {
			switch {
			case w.a == "" || w.b == "":
				return logic.Eq(d, logic.Val(len(w.a)+len(w.b)))
			case w.a[0] == w.b[0]:
				return edit(0, w.a[1:], w.b[1:])
			}
			return logic.Disj(edit(1, w.a[1:], w.b), edit(1, w.a, w.b[1:]), edit(1, w.a[1:], w.b[1:]))
		})
	})

	d := logic.Var[int]()
	fmt.Println(findall.All(context.Background(), d, table.Scope(distance(logic.Val(words{"kitten", "sitting"}), d))))
	// Output: [3] <nil>
}

// From a and b the game goes on for ever: moving to c would lose it.
func ExampleNot_table() {
	moves := map[string][]string{"a": {"b"}, "b": {"a", "c"}, "c": {"d"}}
	var win func(logic.Term[string]) logic.Goal
	win = table.Relation("win", func(position logic.Term[string]) logic.Goal {
		return logic.With(position, func(p string) logic.Goal {
			return logic.Each(moves[p], func(next string) logic.Goal { return table.Not(win(logic.Val(next))) })
		})
	})

	truth := logic.Var[table.Truth]()
	for _, position := range []string{"a", "c", "d"} {
		fmt.Println(findall.All(context.Background(), truth, table.Scope(table.TruthOf(win(logic.Val(position)), truth))))
	}
	fmt.Println(findall.Count(context.Background(), table.Scope(win(logic.Val("a")))))
	// Output:
	// [undefined] <nil>
	// [true] <nil>
	// [false] <nil>
	// 0 table: an answer is undefined: one of win(a); ask for it with table.TruthOf
}

// A position is won if some move leads to one that is not.
func ExampleStore() {
	moves := map[string][]string{"a": {"b"}, "b": {"c"}, "x": {"y"}, "y": {"x"}}
	var win func(logic.Term[string]) logic.Goal
	win = table.Relation("win", func(position logic.Term[string]) logic.Goal {
		return logic.With(position, func(p string) logic.Goal {
			return logic.Each(moves[p], func(next string) logic.Goal { return cut.Not(win(logic.Val(next))) })
		})
	})

	var tables table.Store // kept from one query to the next
	for _, position := range []string{"a", "b", "c", "x"} {
		fmt.Println(findall.Count(context.Background(), tables.Scope(win(logic.Val(position)))))
	}
	// Output:
	// 0 <nil>
	// 1 <nil>
	// 0 <nil>
	// 0 table: recursion is not stratified: win(y) -> win(x) -> win(y), where the first call goes through negation, findall or another handler
}
