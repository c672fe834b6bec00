// Package conformance holds the evidence that the runner and the handlers mean
// what the paper says: random programs, run both as goals and by package
// reference, must give the same answers and effects in the same order.
//
// It is all tests. For a longer search from a random seed, run
//
//	go test ./handlers/internal/oracle/conformance -rapid.seed=0 -rapid.checks=1000
package conformance
