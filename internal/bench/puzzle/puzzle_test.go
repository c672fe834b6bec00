package puzzle_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ramify/ramify/handlers/findall"
	"github.com/ramify/ramify/internal/bench/puzzle"
	"github.com/ramify/ramify/logic"
)

func ExampleQueens() {
	columns := logic.Var[[]int]()
	fmt.Println(findall.All(context.Background(), columns, puzzle.Queens(4, columns)))
	// Output: [[1 3 0 2] [2 0 3 1]] <nil>
}

func ExampleSendMore() {
	sum := logic.Var[puzzle.Sum]()
	fmt.Println(findall.All(context.Background(), sum, puzzle.SendMore(sum)))
	// Output: [{9567 1085 10652}] <nil>
}

func ExampleZebra() {
	street := logic.Var[[]puzzle.House]()
	for houses, err := range logic.Run(context.Background(), street, puzzle.Zebra(street)) {
		if err != nil {
			fmt.Println(err)
		}
		for _, h := range houses {
			fmt.Println(h)
		}
	}
	// Output:
	// {yellow Norwegian fox water Kools}
	// {blue Ukrainian horse tea Chesterfield}
	// {red English snails milk Old Gold}
	// {ivory Spanish dog orange juice Lucky Strike}
	// {green Japanese zebra coffee Parliament}
}

func TestKnownNumbersOfSolutions(t *testing.T) {
	count := func(g logic.Goal) int {
		n, err := findall.Count(t.Context(), g)
		require.NoError(t, err)
		return n
	}
	for n, want := range []int{1, 1, 0, 0, 2, 10, 4, 40, 92, 352} {
		require.Equal(t, want, count(puzzle.Queens(n, logic.Var[[]int]())), "%d queens", n)
	}
	require.Equal(t, 1, count(puzzle.Zebra(logic.Var[[]puzzle.House]())))
	require.Equal(t, 1, count(puzzle.SendMore(logic.Var[puzzle.Sum]())))
}
