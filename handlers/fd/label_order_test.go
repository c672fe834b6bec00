package fd_test

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/ramify/ramify/handlers/fd"
	"github.com/ramify/ramify/internal/oracle/skip"
	"github.com/ramify/ramify/logic"
)

// A stored path through Label has the number of an answer. By WeightedDegree that rests on
// which propagator finds each failure. The digest is from f857546: never regenerate it.
func TestLabelKeepsTheOrderOfItsAnswers(t *testing.T) {
	skip.IfShort(t)
	digest := fnv.New64()
	for seed := range uint64(600) {
		random, xs, bs := rand.New(rand.NewPCG(seed, 1)), fd.Ints(6, 0, 3), fd.Bools(4)
		x, b := func() fd.Var { return xs[random.IntN(6)] }, func() fd.Var { return bs[random.IntN(4)] }
		atom := func() fd.Constraint {
			switch random.IntN(6) {
			case 0, 1:
				return fd.Eq(x(), random.IntN(4))
			case 2:
				return fd.Ne(x(), random.IntN(4))
			case 3:
				return fd.Lt(x(), x())
			case 4:
				return fd.Eq(x(), x())
			}
			return fd.In(x(), 0, 2)
		}
		var rules []fd.Constraint
		for range 4 + random.IntN(12) {
			switch random.IntN(6) {
			case 0:
				rules = append(rules, fd.Reify(atom(), b()))
			case 1:
				rules = append(rules, fd.Implies(b(), atom()))
			case 2:
				rules = append(rules, fd.Distinct(xs[random.IntN(2)], xs[2+random.IntN(2)], xs[4+random.IntN(2)]))
			case 3:
				rules = append(rules, fd.Or(atom(), atom(), atom()))
			default:
				rules = append(rules, fd.Or(atom(), atom()))
			}
		}
		values := logic.Var[[]int]()
		_, _ = fmt.Fprint(digest, answers(t, values, logic.Conj(fd.All(rules...), fd.Label(fd.Branching{Vars: xs, Pick: fd.WeightedDegree}), fd.Values(xs, values))))
	}
	assert.Equal(t, uint64(0x940ba9ab5130b19e), digest.Sum64())
}
