package puzzle

import "github.com/ramify/ramify/logic"

// A House is one of the five in the zebra puzzle.
type House struct{ Color, Nation, Pet, Drink, Smoke string }

var house = logic.Declare5("house",
	func(color, nation, pet, drink, smoke string) House { return House{color, nation, pet, drink, smoke} },
	func(h House) (string, string, string, string, string, bool) {
		return h.Color, h.Nation, h.Pet, h.Drink, h.Smoke, true
	})

// Zebra holds when street, from left to right, meets the clues of the zebra puzzle.
func Zebra(street logic.Term[[]House]) logic.Goal {
	type home = logic.Term[House]
	return logic.Fresh3(func(second, fourth, fifth home) logic.Goal {
		first, third := like(House{Nation: "Norwegian"}), like(House{Drink: "milk"})
		houses := logic.List(first, second, third, fourth, fifth)
		neighbors := logic.List(
			logic.PairOf(first, second), logic.PairOf(second, third), logic.PairOf(third, fourth), logic.PairOf(fourth, fifth))

		there := func(h House) logic.Goal { return logic.Member(like(h), houses) }
		leftOf := func(a, b House) logic.Goal { return logic.Member(logic.PairOf(like(a), like(b)), neighbors) }
		nextTo := func(a, b House) logic.Goal { return logic.Disj(leftOf(a, b), leftOf(b, a)) }
		return logic.Conj(
			logic.Eq(street, houses),
			there(House{Nation: "English", Color: "red"}),
			there(House{Nation: "Spanish", Pet: "dog"}),
			there(House{Color: "green", Drink: "coffee"}),
			there(House{Nation: "Ukrainian", Drink: "tea"}),
			leftOf(House{Color: "ivory"}, House{Color: "green"}),
			there(House{Smoke: "Old Gold", Pet: "snails"}),
			there(House{Smoke: "Kools", Color: "yellow"}),
			nextTo(House{Smoke: "Chesterfield"}, House{Pet: "fox"}),
			nextTo(House{Smoke: "Kools"}, House{Pet: "horse"}),
			there(House{Smoke: "Lucky Strike", Drink: "orange juice"}),
			there(House{Nation: "Japanese", Smoke: "Parliament"}),
			nextTo(House{Nation: "Norwegian"}, House{Color: "blue"}),
			there(House{Pet: "zebra"}),
			there(House{Drink: "water"}))
	})
}

// like returns h as a term, with a new variable for each field that is left out.
func like(h House) logic.Term[House] {
	field := func(s string) logic.Term[string] {
		if s == "" {
			return logic.Var[string]()
		}
		return logic.Val(s)
	}
	return house.Of(field(h.Color), field(h.Nation), field(h.Pet), field(h.Drink), field(h.Smoke))
}
