// Package prob gives the exact probability of a goal that draws random values,
// and the distribution of a term over its answers. Results are the same, and in
// the same order, on every run, and a bad weight is an error, never a NaN.
//
// [Probability] and [Distribution] are called from Go. Each has a twin that is a
// goal. [Given] adds evidence, [LogProbability] does not underflow, [Likeliest]
// explains, and [Sample], [Estimate] and [EstimateDistribution] sample. [Learn] fits the
// weights to observations, and [Using] queries with them. A cut in a model is local to it.
//
// # Size
//
// A plain model is enumerated, as in the paper, in time exponential in its
// draws. Other effects pass through that, and it leaves a branch once that is
// 2^-1022 times as likely as the evidence.
//
// To go further, declare the model's recursive relations with [Shared]. Facts
// and choices are then summed out along the model's structure, in time exponential
// only in its treewidth, or compiled to a decision diagram if that is cheaper.
// Switches are summed by dynamic programming. An effect that such a model does not
// handle itself is an error, unless it can run without, as with search.Step.
//
// # Facts and choices
//
// A [Fact] or a [Choice] keeps one value within a world, as in ProbLog. A goal's
// probability is that of the worlds in which it has an answer, so proofs that
// overlap count once. Negation, cut and findall mean in each world what they
// always mean.
//
// # Switches
//
// A [Switch] takes a new, independent value at each draw, as in PRISM. A goal's
// probability is summed over its branches, which must exclude each other: they
// must differ in the nth draw of some switch. Branches that overlap are
// [ErrNotExclusive], except that one which only adds to another counts once, and
// so do the proofs of evidence. docs/probabilities.md says how far each method
// can tell. The safe form draws once, and branches on the value.
//
// A handler that stops at its first answer, such as cut.Once or cut.Not, tries
// its branches in turn, each with draws of its own. So on a fair coin, heads or
// tails has probability 1, but cut.Once of that has 3/4.
//
// # Both in one model
//
// The sum over a model's switches is taken within each world, and must be
// exclusive there. So put cut.Once around a condition with overlapping proofs
// if a switch is drawn after it.
//
// # Families
//
// A [Family] has one fact, choice or switch for each value of a Go key, such as
// the edges of a graph or the rows of a conditional probability table.
package prob
