package prob_test

import (
	"context"
	"fmt"

	"github.com/ramify/ramify/handlers/cut"
	"github.com/ramify/ramify/handlers/prob"
	"github.com/ramify/ramify/logic"
)

func ExampleProbability() {
	rain, sprinkler := prob.NewFact("rain", 0.2), prob.NewFact("sprinkler", 0.5)
	wet := logic.Disj(rain.Holds(), sprinkler.Holds())

	p, err := prob.Probability(context.Background(), logic.Conj(wet, cut.Not(rain.Holds())))
	fmt.Println(p, err)
	// Output: 0.4 <nil>
}

func ExampleDistribution() {
	coin := prob.NewSwitch("coin", []int{0, 1}, []float64{0.5, 0.5})
	a, b, heads := logic.Var[int](), logic.Var[int](), logic.Var[int]()
	toss := logic.Conj(coin.Draw(a), coin.Draw(b), logic.Apply2(func(a, b int) int { return a + b }, a, b, heads))

	fmt.Println(prob.Distribution(context.Background(), heads, toss))
	// Output: [{0 0.25} {1 0.5} {2 0.25}] <nil>
}

func ExampleNewSwitch() {
	coin := prob.NewSwitch("coin", []string{"heads", "tails"}, []float64{0.5, 0.5})
	heads, tails := coin.Is("heads"), coin.Is("tails")

	// One branch tosses twice, but two branches both read the first toss.
	fmt.Println(prob.Probability(context.Background(), logic.Conj(heads, tails)))
	fmt.Println(prob.Probability(context.Background(), logic.Disj(heads, tails)))
	fmt.Println(prob.Probability(context.Background(), logic.Disj(heads, heads)))
	// Output:
	// 0.25 <nil>
	// 1 <nil>
	// 0.5 <nil>
}

func ExampleNewChoice() {
	// With probability 0.25 nothing is served.
	drink := prob.NewChoice("drink", []string{"tea", "coffee"}, []float64{0.5, 0.25})

	fmt.Println(prob.Probability(context.Background(), logic.Disj(drink.Is("tea"), drink.Is("coffee"))))
	fmt.Println(prob.Probability(context.Background(), logic.Conj(drink.Is("tea"), drink.Is("coffee"))))
	// Output:
	// 0.75 <nil>
	// 0 <nil>
}

func ExampleNewFacts() {
	next := map[string][]string{"a": {"b", "c"}, "b": {"c"}}
	edge := prob.NewFacts("edge", func([2]string) float64 { return 0.5 })
	var path func(from string, to logic.Term[string]) logic.Goal
	path = func(from string, to logic.Term[string]) logic.Goal {
		return logic.Each(next[from], func(via string) logic.Goal {
			return logic.Conj(edge.At([2]string{from, via}).Holds(), logic.Disj(logic.Eq(to, logic.Val(via)), path(via, to)))
		})
	}

	to := logic.Var[string]()
	fmt.Println(prob.Distribution(context.Background(), to, path("a", to)))
	// Output: [{b 0.5} {c 0.625}] <nil>
}

func ExampleProbabilityInto() {
	sixes := prob.NewFacts("six", func(int) float64 { return 1.0 / 6 })
	throws, p := logic.Var[int](), logic.Var[float64]()
	someSix := logic.With(throws, func(n int) logic.Goal {
		return logic.Range(0, n, func(i int) logic.Goal { return sixes.At(i).Holds() })
	})
	goodBet := logic.Conj(
		logic.Between(1, 10, throws),
		prob.ProbabilityInto(someSix, p),
		logic.Guard(p, func(p float64) bool { return p > 0.5 }))

	for n, err := range logic.Run(context.Background(), throws, cut.Once(goodBet)) {
		fmt.Println(n, err)
	}
	// Output: 4 <nil>
}

func ExampleDistributionInto() {
	sky := prob.NewChoice("sky", []string{"clear", "grey"}, []float64{0.75, 0.25})
	x, outcomes := logic.Var[string](), logic.Var[[]prob.Outcome[string]]()

	for found, err := range logic.Run(context.Background(), outcomes, prob.DistributionInto(x, sky.Draw(x), outcomes)) {
		fmt.Println(found, err)
	}
	// Output: [{clear 0.75} {grey 0.25}] <nil>
}

func ExampleGiven() {
	burglary, quake := prob.NewFact("burglary", 0.01), prob.NewFact("quake", 0.02)
	alarm := logic.Disj(burglary.Holds(), quake.Holds())
	p, err := prob.Probability(context.Background(), burglary.Holds(), prob.Given(alarm))
	fmt.Printf("%.4f %v\n", p, err)
	// Output: 0.3356 <nil>
}

// A ring of three towns, each road open nine days in ten.
func ExampleShared2() {
	open := prob.NewFacts("open", func(int) float64 { return 0.9 })
	var path func(from, to logic.Term[int]) logic.Goal
	path = prob.Shared2("path", func(from, to logic.Term[int]) logic.Goal {
		return logic.Disj(logic.Eq(from, to), logic.With(from, func(town int) logic.Goal {
			after, before := (town+1)%3, (town+2)%3
			return logic.Disj(
				logic.Conj(open.At(town).Holds(), path(logic.Val(after), to)),
				logic.Conj(open.At(before).Holds(), path(logic.Val(before), to)))
		}))
	})

	var diagram prob.Diagram // later queries reuse what earlier ones compiled
	for town := range 3 {
		p, err := prob.Probability(context.Background(), path(logic.Val(town), logic.Val(0)), prob.Compiled(&diagram))
		fmt.Printf("%.3f %v\n", p, err)
	}
	// Output:
	// 1.000 <nil>
	// 0.981 <nil>
	// 0.981 <nil>
}

func ExampleLikeliest() {
	burglary, quake := prob.NewFact("burglary", 0.01), prob.NewFact("quake", 0.02)
	why, err := prob.Likeliest(context.Background(), logic.Disj(burglary.Holds(), quake.Holds()))
	fmt.Printf("%v %.4f %v\n", why.Draws, why.Probability(), err)
	// Output: [burglary=false quake=true] 0.0198 <nil>
}

// Worlds in which the evidence fails give no sample.
func ExampleSample() {
	die := prob.NewChoice("die", []int{1, 3, 6}, []float64{0.25, 0.25, 0.5})
	face := logic.Var[int]()
	faces, err := prob.Sample(context.Background(), 100, face, die.Draw(face), prob.Given(die.Is(6)), prob.Seed(1))
	fmt.Println(faces[:3], len(faces) < 100, err)
	// Output: [6 6 6] true <nil>
}

func ExampleEstimate() {
	coins := prob.NewFacts("heads", func(int) float64 { return 0.01 })
	anyHeads := logic.Range(0, 70, func(i int) logic.Goal { return coins.At(i).Holds() })
	e, err := prob.Estimate(context.Background(), 400, anyHeads, prob.Seed(1))
	fmt.Printf("%.1f ± %.2f %v\n", e.Probability, e.StandardError, err)
	// Output: 0.5 ± 0.02 <nil>
}
