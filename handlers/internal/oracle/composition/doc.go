// Package composition holds the evidence that handlers compose under
// branch-and-bound. Random problems are solved under every handler and every
// nested pair, with any settings, stopped and resumed, and all that a search
// reports is held to brute force.
//
// It is all tests, driven by tables. A new thing joins by a line in one:
//
//	models    ways to write a problem as a goal    model_test.go
//	layers    handlers                             package harness, and layer_test.go
//	settings  fields of a bb.Search                setting_test.go
//	wishes    which solutions a search keeps       several_test.go
//	stops     ways to end a search early           setting_test.go
//	plans     ways to divide the work among calls  plan_test.go
//	refusals  the errors that are legitimate       composition_test.go
//
// For a longer search from a random seed, with so many cases for each nesting, run
//
//	go test ./handlers/internal/oracle/composition -v -rapid.seed=0 -rapid.checks=1000
package composition
