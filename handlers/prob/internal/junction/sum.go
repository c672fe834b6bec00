package junction

import (
	"errors"
	"math"
	"slices"

	"github.com/ramify/ramify/handlers/prob/internal/weight"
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

// Clear sets values to Zero.
func (t *Tables) Clear(values []float64) {
	zero := t.Zero()
	for i := range values {
		values[i] = zero
	}
}

// Sum returns the sum of the products. If t has Shares, it divides share among the
// assignments in proportion to their products, and adds that to their entries.
func (p *Plan) Sum(t *Tables, share float64) (weight.Weight, error) {
	total, values := weight.One, t.Values[:t.messages+p.entries]
	for i := range p.buckets {
		b := &p.buckets[i]
		message := values[t.messages+b.message.start:][:b.message.length]
		if err := t.sweep(b, message, false); err != nil {
			return weight.Weight{}, err
		}
		if total = total.Times(t.rescale(message, len(b.over) == 0)); total.IsZero() {
			return weight.Weight{}, nil
		}
	}
	if t.Shares == nil {
		return total, nil
	}
	shares := t.Shares[t.messages : t.messages+p.entries]
	t.Clear(shares)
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
			return weight.Weight{}, err
		}
	}
	return total, nil
}

// rescale brings a message's largest entry near 1, and returns what it took out:
// all of it, if the message goes no further.
func (t *Tables) rescale(message []float64, last bool) weight.Weight {
	most := slices.Max(message)
	switch {
	case most == t.Zero():
		return weight.Weight{}
	case last && t.Logs:
		return weight.Exp2(most)
	case last:
		return weight.Of(most)
	case t.Logs:
		whole := math.Ceil(most)
		for i := range message {
			message[i] -= whole
		}
		return weight.Exp2(whole)
	}
	_, exp := math.Frexp(most)
	by := math.Ldexp(1, -exp)
	for i := range message {
		message[i] *= by
	}
	return weight.Scaled(1, exp)
}

// sweep fills in a bucket's message or, going back, hands its shares to the inputs.
func (t *Tables) sweep(b *bucket, message []float64, back bool) error {
	const pollEvery = 1 << 16
	t.start(b, t.messages)
	for len(message) > 0 {
		part := message[:min(len(message), pollEvery)]
		switch values := t.Values[:cap(t.Values)]; {
		case t.maximising:
			t.sumLogs(values, part, math.Max)
		case t.Logs && back:
			t.shareLogs(values, t.Shares[:cap(t.Shares)], part)
		case t.Logs:
			t.sumLogs(values, part, AddLogs)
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

// Max finds an assignment with the greatest product, and returns where each factor's
// entry for it is among the Values. It reports false if every product is 0.
// t must hold logarithms, and have no Shares.
func (p *Plan) Max(t *Tables) (entries []int, possible bool, _ error) {
	t.maximising = true
	defer func() { t.maximising = false }()
	if total, err := p.Sum(t, 0); err != nil || total.IsZero() {
		return nil, false, err
	}
	// A message is the input of one later bucket, which chooses an entry of it.
	chosen := map[int]int{}
	for i := len(p.buckets) - 1; i >= 0; i-- {
		b := &p.buckets[i]
		t.start(b, t.messages)
		t.seek(chosen[b.message.start])
		best := t.multiplyLogs(t.Values[:cap(t.Values)], math.Max)
		value := slices.Index(t.terms, best)
		for j, in := range b.inputs {
			if at := t.places[j].at + value*in.stride; in.isMessage {
				chosen[in.start] = at - t.messages - in.start
			} else {
				entries = append(entries, at)
			}
		}
	}
	return entries, true, nil
}
