// Package harness is what package handlertest shares with this module's own tests
// of how handlers compose: the table of handlers, bounded runs, and fair draws.
package harness
