package prob_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/logic"
)

// Nobody saw the sprinkler, but the grass was wet on more days than it rained.
func ExampleLearn() {
	ctx := context.Background()
	rain, sprinkler := prob.NewFact("rain", 0.5), prob.NewFact("sprinkler", 0.5)
	wet := logic.Disj(rain.Holds(), sprinkler.Holds())

	learned, err := prob.Learn(ctx, []prob.Observation{
		prob.Observe(rain.Holds()).Times(20),
		prob.Observe(logic.Conj(rain.Is(false), wet)).Times(20),
		prob.Observe(cut.Not(wet)).Times(60),
		prob.Observe(wet).Times(10), // on these days nobody looked at the sky
	})
	if err != nil {
		panic(err)
	}
	fmt.Printf("rain %.3f, sprinkler %.3f\n", rain.Learned(learned), sprinkler.Learned(learned))

	p, err := prob.Probability(ctx, rain.Holds(), prob.Given(wet), prob.Using(learned))
	fmt.Printf("rain if wet %.3f %v\n", p, err)
	// Output:
	// rain 0.227, sprinkler 0.294
	// rain if wet 0.500 <nil>
}
