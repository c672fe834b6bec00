// Package compile turns the body of a defined relation into instructions over
// registers, and runs them on the machine. A goal may be part of a compiled body if
// the [Compiler] knows its type, or if it has a Compile method.
package compile
