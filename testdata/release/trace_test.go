package release_test

import (
	"context"
	"fmt"
	"log/slog"
	"os"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/handlers/trace"
	"github.com/ramify/ramify/logic"
)

func ExampleTo() {
	type person = logic.Term[string]
	parent := logic.Define2("parent", func(p, c person) logic.Goal {
		return logic.Each([][2]string{{"ann", "bob"}, {"ann", "cat"}, {"cat", "dan"}}, func(row [2]string) logic.Goal {
			return logic.Conj(logic.Eq(p, logic.Val(row[0])), logic.Eq(c, logic.Val(row[1])))
		})
	})
	grandparent := logic.Define2("grandparent", func(g, c person) logic.Goal {
		return logic.Fresh(func(p person) logic.Goal { return logic.Conj(parent(g, p), parent(p, c)) })
	})

	who := logic.Var[string]()
	fmt.Println(findall.All(context.Background(), who, trace.To(os.Stdout, grandparent(logic.Val("ann"), who))))
	// Output:
	// call 1 grandparent(ann, _0)
	//   call 2 parent(ann, _0)
	//   exit 2 parent(ann, bob)
	//   call 2 parent(bob, _0)
	//   fail 2 parent(bob, _0)
	//   redo 2 parent(ann, bob)
	//   exit 2 parent(ann, cat)
	//   call 2 parent(cat, _0)
	//   exit 2 parent(cat, dan)
	// exit 1 grandparent(ann, dan)
	// redo 1 grandparent(ann, dan)
	//   redo 2 parent(ann, cat)
	//   fail 2 parent(ann, _0)
	// fail 1 grandparent(ann, _0)
	// [dan] <nil>
}

func ExampleLog() {
	timeless := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}
	logger := slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: timeless}))

	x := logic.Var[int]()
	answer := logic.Named("answer", logic.Eq(x, logic.Val(42)), x)
	fmt.Println(findall.All(context.Background(), x, trace.Log(logger, slog.LevelInfo, answer)))
	// Output:
	// level=INFO msg=call name=answer goal=answer(_0) depth=1
	// level=INFO msg=exit name=answer goal=answer(42) depth=1
	// [42] <nil>
}
