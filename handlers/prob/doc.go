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
// 2^-1022 times as likely as the evidence. [Likeliest] and [Learn] never enumerate:
// they treat a plain model as they do the following.
//
// To go further, declare the model's recursive relations with [Shared]. Facts
// and choices are then summed out along the model's structure, in time exponential
// only in its treewidth, or compiled to a decision diagram if that is cheaper.
// Switches are summed by dynamic programming. An effect that such a model does not
// handle itself is an error, unless it can run without, as with search.Step.
//
// To read the source, start with handlers.go, which has the paper's two handlers, and
// plan.go, which lists the methods.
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
// A world also fixes the first, second and later values of each [Switch], all independent,
// as in PRISM. A branch's nth draw of it reads the nth value, and backtracking undoes a
// draw as it does a binding. So each draw on a branch is new, and a goal's probability is
// still that of the worlds in which it has an answer, whatever handlers are in it.
//
// Dynamic programming needs the proofs of an answer to exclude each other, as they do if
// the model draws once and branches on the value. If that cannot be shown, a small model is
// weighed exactly by other means, and a large one is [ErrNotExclusive].
//
// # Families
//
// A [Family] has one fact, choice or switch for each value of a Go key, such as
// the edges of a graph or the rows of a conditional probability table.
package prob
