package harness

import "pgregory.net/rapid"

var bit = rapid.Bool()

// Below draws a number below n, which is at most 128. It is near uniform, where
// rapid's ranges favour their ends, and shrinks to 0.
func Below(t *rapid.T, n int) int {
	drawn, of := 0, 1
	for ; of%n != 0 && of < 128; of *= 2 {
		if drawn *= 2; bit.Draw(t, "bit") {
			drawn++
		}
	}
	return drawn * n / of
}

// Pick draws one of xs, as Below does.
func Pick[X any](t *rapid.T, xs ...X) X { return xs[Below(t, len(xs))] }
