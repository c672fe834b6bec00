// Package browsertest tests the page of package watch in Chromium. It is a module of
// its own, so that importers of the library get no browser driver. That is slow to
// compile, so the tests need a build tag:
//
//	go -C browsertest test -tags browser .
//
// They skip if there is no chromium on the PATH, unless RAMIFY_NEED_PROGRAMS is set.
package browsertest
