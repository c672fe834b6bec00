package junction

import (
	"math"
	"slices"
)

// Max finds an assignment with the greatest product, and returns where each factor's
// entry for it is among the Values. It reports false if every product is 0.
// t must hold logarithms, and have no Shares.
func (p *Plan) Max(t *Tables) (entries []int, possible bool, _ error) {
	t.maximising = true
	defer func() { t.maximising = false }()
	if total, err := p.Sum(t, 0); err != nil || total.Frac == 0 {
		return nil, false, err
	}
	// A message is the input of one later bucket, which chooses an entry of it.
	chosen := map[int]int{}
	for i := len(p.buckets) - 1; i >= 0; i-- {
		b := &p.buckets[i]
		t.start(b, t.messages)
		t.seek(chosen[b.message.start])
		best := t.maxTerm(t.Values[:cap(t.Values)])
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

// seek moves the places from the first entry of the message to another.
func (c *cursor) seek(entry int) {
	for j := range c.places {
		rest, moved := entry, 0
		for level, size := range c.bucket.over {
			stride := c.bucket.carries[level*len(c.places)+j] + moved
			c.places[j].at += rest % size * stride
			rest, moved = rest/size, moved+stride*(size-1)
		}
	}
}

// maxTerm finds the terms, as logarithms, and returns the greatest.
func (c *cursor) maxTerm(values []float64) float64 {
	best := math.Inf(-1)
	for x := range c.terms {
		term := 0.0
		for _, p := range c.places {
			term += values[p.at+x*p.stride]
		}
		c.terms[x], best = term, max(best, term)
	}
	return best
}

func (c *cursor) maxLogs(values, message []float64) {
	for i := range message {
		message[i] = c.maxTerm(values)
		c.advance()
	}
}
