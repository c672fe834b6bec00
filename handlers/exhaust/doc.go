// Package exhaust tests Go code on every small case, and reports the smallest that fails.
//
// A test is a function that makes choices. [Check] runs it once for each way of making them:
//
//	exhaust.Check(t, func(t *exhaust.T) {
//		list := exhaust.SliceOf(t.Label("list"), 0, 5, func() int { return t.Int(0, 3) })
//		assert.IsNonDecreasing(t, mySort(list))
//	}, exhaust.Options{})
//
// The size of a case is its number of choices. Of two cases of one size, the one that first takes
// an earlier alternative is the smaller. The function must make the same choices whenever it gets
// the same answers, so it makes its own state and ranges over no map.
//
//   - Choices: [T.Int], [T.Bool], [OneOf], [SliceOf], [SubsetOf], [PermutationOf], and [Answer] for
//     the answers of any goal. [T.Label] names one, and [T.Assume] discards a case.
//   - Protocols: [T.Interleave] runs tasks in every order, [T.Await] blocks one, and [T.Seen] prunes
//     states. A [Machine] of plain values needs no replay.
//   - Outside a test: [Run] returns the [Report], and [Goal] makes such a function into a goal.
package exhaust
