// Package vm is the machine that runs goals: the loop, choice points, continuations,
// their capture, and the recorder of paths. It knows no typed term.
//
// It declares only the goals that the machine must recognise, such as [ConjGoal] and
// [ShiftGoal]. Any other goal is a type in package logic that implements [Goal]. Its
// Step usually ends in [Machine.Proceed], [Machine.Unified] or [Machine.Choose].
package vm
