package puzzle

import "github.com/ramify/ramify/logic"

// A Sum is the three numbers of SEND + MORE = MONEY.
type Sum struct{ Send, More, Money int }

// The letters, in the order in which adding from the right meets them.
const (
	d = iota
	e
	y
	n
	r
	o
	s
	m
	letters
)

// SendMore holds when sum spells SEND + MORE = MONEY with a different digit for
// each letter, and no leading zero. It checks each column as soon as it can.
func SendMore(sum logic.Term[Sum]) logic.Goal { return spell(0, 0, 0, sum) }

// spell gives a digit that is not in the set used to each letter from next on.
func spell(next int, so digits, used uint, sum logic.Term[Sum]) logic.Goal {
	if next == letters {
		return logic.Eq(sum, logic.Val(so.sum()))
	}
	return logic.Range(0, 10, func(digit int) logic.Goal {
		if used&(1<<digit) != 0 || !so.with(next, digit).fits(next) {
			return logic.Fail()
		}
		return spell(next+1, so.with(next, digit), used|1<<digit, sum)
	})
}

// digits has four bits for each letter.
type digits uint32

func (ds digits) of(letter int) int             { return int(ds >> (4 * letter) & 15) }
func (ds digits) with(letter, digit int) digits { return ds | digits(digit)<<(4*letter) }

// fits checks the column that last has completed, if any.
func (ds digits) fits(last int) bool {
	units := ds.of(d) + ds.of(e)
	tens := ds.of(n) + ds.of(r) + units/10
	switch last {
	case y:
		return units%10 == ds.of(y)
	case r:
		return tens%10 == ds.of(e)
	case o:
		return (ds.of(e)+ds.of(o)+tens/10)%10 == ds.of(n)
	case m:
		sum := ds.sum()
		return ds.of(s) != 0 && ds.of(m) != 0 && sum.Send+sum.More == sum.Money
	}
	return true
}

func (ds digits) sum() Sum {
	return Sum{ds.number(s, e, n, d), ds.number(m, o, r, e), ds.number(m, o, n, e, y)}
}

func (ds digits) number(word ...int) (number int) {
	for _, letter := range word {
		number = 10*number + ds.of(letter)
	}
	return number
}
