package release_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/ramify/ramify/handlers/bb"
	"github.com/ramify/ramify/handlers/bb/watch"
)

func Example_watch() {
	search := bb.Search[int, int]{Cost: func(x int) int { return (x - 7) * (x - 7) }}
	mux := http.NewServeMux()

	page := watch.Attach(&search, func(x int) string { return fmt.Sprint("x = ", x) })
	page.Title = "Nearest to seven"
	mux.Handle("/search", page)

	_, err := search.MinimizeWalk(context.Background(), func(w *bb.Walk[int, int]) {
		for x := range 10 {
			w.Found(x)
		}
	})
	var file strings.Builder
	fmt.Println(err, page.WriteHTML(&file))
	fmt.Println(strings.Contains(file.String(), "x = 7"), strings.Contains(file.String(), "Nearest to seven · optimal"))
	// Output:
	// <nil> <nil>
	// true true
}

func ExamplePage() {
	page := &watch.Page[[]int, int]{
		Title:      "Purchases",
		Show:       func(items []int) string { return fmt.Sprint(items) },
		FormatCost: func(cents int) string { return fmt.Sprintf("$%.2f", float64(cents)/100) },
	}
	page.Solution([]int{3, 5}, 1250)
	page.Progress(bb.Progress[int]{Elapsed: time.Second, Best: 1250, Found: true})

	var text strings.Builder
	fmt.Println(page.WriteJSON(&text), strings.Contains(text.String(), `"best":{"cost":"1250","text":"$12.50"}`))
	// Output: <nil> true
}
