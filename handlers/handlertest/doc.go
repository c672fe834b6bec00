// Package handlertest tests handlers with go test.
//
//   - [Check] holds a [Handler] to the rules that let handlers nest. [Into] adapts
//     one that gathers a result.
//   - [Mix.Programs] generates random goals, for properties of your own.
//   - [SameAnswers] and [SameAnswersInAnyOrder] compare two goals.
//
// It links package testing and rapid, so import it from tests only.
package handlertest
