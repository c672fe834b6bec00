package junction

import (
	"errors"
	"math"
	"slices"
)

// ErrUnderflow reports a product too small for a float64. Sum logarithms instead.
var ErrUnderflow = errors.New("junction: underflow")

// Tiny is the least product that is sure to have kept its precision.
const Tiny = 0x1p-990

// Tables is the numbers of one or more plans, and room to sum them.
type Tables struct {
	// Values has the factors' entries, each from 0 to 1. Shares has as many.
	Values, Shares []float64
	// Logs says that both hold logarithms, to base 2.
	Logs bool

	maximising bool // a message has the greatest term, and not the sum
	messages   int  // where they start
	poll       func() error
	unpolled   int
	cursor
}

// NewTables returns room for factors with so many entries, and for any of plans.
func NewTables(entries int, plans []*Plan, withShares bool, poll func() error) *Tables {
	room := 0
	for _, p := range plans {
		room = max(room, p.entries)
	}
	t := &Tables{Values: make([]float64, entries, entries+room), messages: entries, poll: poll}
	if withShares {
		t.Shares = make([]float64, entries, entries+room)
	}
	return t
}

// Zero returns how t holds 0.
func (t *Tables) Zero() float64 {
	if t.Logs {
		return math.Inf(-1)
	}
	return 0
}

// A Total is Frac × 2^Exp.
type Total struct {
	Frac float64
	Exp  int
}

// Times returns the product.
func (a Total) Times(b Total) Total {
	frac, more := math.Frexp(a.Frac * b.Frac)
	return Total{frac, a.Exp + b.Exp + more}
}

// Power returns 2^log.
func Power(log float64) Total {
	if math.IsInf(log, -1) {
		return Total{}
	}
	whole := math.Floor(log)
	return Total{math.Exp2(log - whole), int(whole)}
}

// Sum returns the sum of the products. If t has Shares, it divides share among the
// assignments in proportion to their products, and adds that to their entries.
func (p *Plan) Sum(t *Tables, share float64) (Total, error) {
	total, values := Total{Frac: 1}, t.Values[:t.messages+p.entries]
	for i := range p.buckets {
		b := &p.buckets[i]
		message := values[t.messages+b.message.start:][:b.message.length]
		if err := t.sweep(b, message, false); err != nil {
			return Total{}, err
		}
		if total = total.Times(t.rescale(message, len(b.over) == 0)); total.Frac == 0 {
			return Total{}, nil
		}
	}
	if t.Shares == nil {
		return total, nil
	}
	shares, zero := t.Shares[t.messages:t.messages+p.entries], t.Zero()
	for i := range shares {
		shares[i] = zero
	}
	if t.Logs {
		share = math.Log2(share)
	}
	for i := len(p.buckets) - 1; i >= 0; i-- {
		b := &p.buckets[i]
		message := shares[b.message.start:][:b.message.length]
		if len(b.over) == 0 {
			message[0] = share
		}
		if err := t.sweep(b, message, true); err != nil {
			return Total{}, err
		}
	}
	return total, nil
}

// rescale brings a message's largest entry near 1, and returns what it took out:
// all of it, if the message goes no further.
func (t *Tables) rescale(message []float64, last bool) Total {
	most := slices.Max(message)
	switch {
	case most == t.Zero():
		return Total{}
	case last && t.Logs:
		return Power(most)
	case last:
		return Total{Frac: most}
	case t.Logs:
		whole := math.Ceil(most)
		for i := range message {
			message[i] -= whole
		}
		return Power(whole)
	}
	_, exp := math.Frexp(most)
	by := math.Ldexp(1, -exp)
	for i := range message {
		message[i] *= by
	}
	return Total{1, exp}
}

// sweep fills in a bucket's message or, going back, hands its shares to the inputs.
func (t *Tables) sweep(b *bucket, message []float64, back bool) error {
	const pollEvery = 1 << 16
	t.start(b, t.messages)
	for len(message) > 0 {
		part := message[:min(len(message), pollEvery)]
		switch values := t.Values[:cap(t.Values)]; {
		case t.maximising:
			t.maxLogs(values, part)
		case t.Logs && back:
			t.shareLogs(values, t.Shares[:cap(t.Shares)], part)
		case t.Logs:
			t.sumLogs(values, part)
		case back:
			t.share(values, t.Shares[:cap(t.Shares)], part)
		default:
			t.sum(values, part)
		}
		if t.underflow {
			return ErrUnderflow
		}
		if message, t.unpolled = message[len(part):], t.unpolled+len(part); t.unpolled >= pollEvery {
			t.unpolled = 0
			if err := t.poll(); err != nil {
				return err
			}
		}
	}
	return nil
}
