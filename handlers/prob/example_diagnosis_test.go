package prob_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/logic"
)

// Each disease may cause each symptom, independently: a noisy-or.
func ExampleShared_diagnosis() {
	strength := [][]float64{{0.8, 0.1, 0.3}, {0.2, 0.9, 0.3}} // by symptom and disease
	disease := prob.NewFacts("disease", func(int) float64 { return 0.1 })
	link := prob.NewFacts("link", func(l [2]int) float64 { return strength[l[0]][l[1]] })

	symptom := prob.Shared("symptom", func(s logic.Term[int]) logic.Goal {
		return logic.With(s, func(s int) logic.Goal {
			return logic.Range(0, 3, func(d int) logic.Goal { return logic.Conj(disease.At(d).Holds(), link.At([2]int{s, d}).Holds()) })
		})
	})
	evidence := logic.Conj(symptom(logic.Val(0)), cut.Not(symptom(logic.Val(1))))

	d := logic.Var[int]()
	present := logic.Range(0, 3, func(i int) logic.Goal { return logic.Conj(logic.Eq(d, logic.Val(i)), disease.At(i).Holds()) })
	marginals, err := prob.Distribution(context.Background(), d, present, prob.Given(evidence))
	for _, m := range marginals {
		fmt.Printf("%d: %.3f, ", m.Value, m.Probability)
	}
	fmt.Println(err)
	// Output: 0: 0.759, 1: 0.022, 2: 0.289, <nil>
}
