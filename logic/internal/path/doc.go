// Package path holds the way from the root of a search to a branch, as data. It knows
// no goal.
//
// Paths are stored, so these can never change:
//
//   - the bytes of [Path.Encode] and [Pack], and the four kinds of [Move];
//   - [Mix], and the digest that each kind of step adds;
//   - how a skip is written as a choice (see skip.go in package vm);
//   - which choices a goal makes, and their order, unless [Version] goes up and the goal
//     keeps its former choices under explore.Since.
package path

// Version is that of the paths which are recorded now. It goes up when a
// goal of this module changes its choices.
const Version = 3
