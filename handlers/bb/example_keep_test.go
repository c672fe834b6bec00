package bb_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/bb"
)

// The three cheapest ways to give each worker a job. The model is that of MinimizeWalk's example.
func ExampleSearch_keep() {
	ctx, root := context.Background(), func(w *bb.Walk[[3]int, int]) { assign(w, 0, 0, 0, [3]int{}) }
	search := bb.Search[[3]int, int]{Cost: totalPrice, Keep: 3}
	out, err := search.MinimizeWalk(ctx, root)
	for _, jobs := range out.Solutions() {
		fmt.Println(jobs, totalPrice(jobs))
	}
	fmt.Println(out.Status, err)
	// Output:
	// [1 0 2] 9
	// [1 2 0] 10
	// [0 1 2] 14
	// optimal <nil>
}

// placeQueens puts a queen in each column that is left. The masks have the rows that are attacked.
func placeQueens(w *bb.Walk[[8]int, int], rows [8]int, column, level, rising, falling int) {
	if column == len(rows) {
		w.Found(rows)
		return
	}
	for row := range rows {
		if bit := 1 << row; (level|rising|falling)&bit == 0 {
			rows[column] = row
			for range w.Branch(0) { // there is no cost, so any bound will do
				placeQueens(w, rows, column+1, level|bit, (rising|bit)<<1, (falling|bit)>>1)
			}
		}
	}
}

// Every way to place eight queens, on two workers.
func ExampleSearch_AllWalk() {
	ctx, root := context.Background(), func(w *bb.Walk[[8]int, int]) { placeQueens(w, [8]int{}, 0, 0, 0, 0) }
	search, count := bb.Search[[8]int, int]{Workers: 2}, 0
	for _, err := range search.AllWalk(ctx, root) {
		if err != nil {
			panic(err)
		}
		count++
	}
	fmt.Println(count)
	// Output: 92
}
