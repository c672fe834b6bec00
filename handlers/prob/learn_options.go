package prob

import "github.com/ramify/ramify/handlers/prob/internal/effect"

// learning is the settings that only Learn reads.
type learning struct {
	pseudoCount float64
	maxRounds   int
	tolerance   float64
	fixed       []Declared
	onRound     func(Round)
}

var defaultLearning = learning{maxRounds: 1000, tolerance: 1e-8}

// PseudoCount makes [Learn] count each value of each variable that the
// observations reach as seen n more times, so that none ends with a weight of 0.
// A weight that is declared as 0 then starts just above it. Having no value counts
// as a value only for a choice whose weights leave room for it. The default is 0.
func PseudoCount(n float64) Option { return Option{func(s *settings) { s.pseudoCount = n }} }

// MaxRounds stops [Learn] after it has improved the weights n times, which is no
// error. With 0 it only weighs the observations. The default is 1000.
func MaxRounds(n int) Option { return Option{func(s *settings) { s.maxRounds = n }} }

// Tolerance stops [Learn] after a round that moves no weight by more than t, and
// multiplies none by more than 1+√t, as a tiny one on its way up would be. The
// default is 1e-8. Where progress is slow, many times t may be left to go.
func Tolerance(t float64) Option { return Option{func(s *settings) { s.tolerance = t }} }

// Fixed makes [Learn] leave the weights of some variables, or of whole families,
// as they are. Several are taken together.
func Fixed(variables ...Declared) Option {
	variables = append([]Declared(nil), variables...)
	return Option{func(s *settings) { s.fixed = append(s.fixed, variables...) }}
}

// OnRound makes [Learn] call report with each round as it ends, on the goroutine
// that called Learn.
func OnRound(report func(Round)) Option { return Option{func(s *settings) { s.onRound = report }} }

// Declared is a [Fact], a [Choice], a [Switch] or a [Family].
type Declared interface{ identity() Variable }

func (r random[T]) identity() Variable    { return r.variable }
func (f Family[K, V]) identity() Variable { return everyMember(f.declared) }

func everyMember(family *effect.Declaration) Variable {
	type everyKey struct{}
	return Variable{effect.Variable{Declared: family, Member: everyKey{}}}
}
