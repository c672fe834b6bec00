// Package prob gives the exact probability of a goal that draws random values,
// and the distribution of a term over its answers. Results are the same, and in
// the same order, on every run, and a bad weight is an error, never a NaN.
//
// A world fixes every random value, and a proof is one way for a goal to hold.
//
// [Probability] and [Distribution] are called from Go, and [ProbabilityInto] and
// [DistributionInto] are the same as goals. [Given] adds evidence, [LogProbability] does not
// underflow, [Likeliest] explains, and [Sample], [Estimate] and [EstimateDistribution] sample.
// [Learn] fits the weights to observations, and [Using] queries with them. A cut in a
// model is local to it.
//
// # Size
//
// A plain model is enumerated, in time exponential in its draws. Effects other than
// draws pass to the handlers outside, and a branch is dropped once it is 2^-1022 times as
// likely as the evidence. [Likeliest] and [Learn] use the methods below even for a plain model,
// though that can still take exponential time.
//
// For a larger model, declare its relations, recursive or not, with [Shared]. Facts and choices
// are then summed out by variable elimination, in time exponential only in the treewidth,
// or compiled to a decision diagram if that is cheaper. Switches are summed by dynamic
// programming. An effect that such a model does not handle itself is an error, unless
// the effect needs no handler, as search.Step does not.
//
// To read the source, start with handlers.go, which has the two handlers that enumerate,
// and plan.go, which lists the methods.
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
