// Package explore has the tools for writing a scheduler: code that decides which part
// of a search runs next, and where. Package bb is built on it. A model needs none of
// it, and nor does a handler that can be written with [logic.Reset].
//
//   - An [Explorer] is a run that can be paused. Its [Policy] answers the effects that
//     reach it, [Explorer.Next] reports each [Event], and [AnswerValue] reads an answer.
//   - A [Branch] is a part of the search, to be queued or given to another Explorer. It
//     is stored as a [Path], or with others by [PackPaths] and [UnpackPaths].
//   - A scheduler may run a goal by faster means of its own: [Tree], [Handover], [Site],
//     [IfFree].
//   - A handler stays true to stored paths with [Decide], [Since], [AsOf] and
//     [logic.IfReplayable].
package explore
