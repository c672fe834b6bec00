package junction

import (
	"math"
	"slices"
)

// A cursor goes through the entries of one bucket's message.
type cursor struct {
	bucket    *bucket
	digits    []int // the values of the message's variables
	places    []place
	terms     []float64 // the products, for each value of the bucket's variable
	underflow bool
}

// A place is where an input's entries are, for the present digits.
type place struct{ at, stride int }

func (c *cursor) start(b *bucket, messages int) {
	c.bucket, c.underflow, c.places = b, false, c.places[:0]
	c.digits = append(c.digits[:0], make([]int, len(b.over))...)
	c.terms = slices.Grow(c.terms[:0], b.values)[:b.values]
	for _, in := range b.inputs {
		if in.isMessage {
			in.start += messages
		}
		c.places = append(c.places, place{in.start, in.stride})
	}
}

func (c *cursor) advance() {
	for level, size := range c.bucket.over {
		if c.digits[level]++; c.digits[level] < size {
			for j, carry := range c.bucket.carries[level*len(c.places):][:len(c.places)] {
				c.places[j].at += carry
			}
			return
		}
		c.digits[level] = 0
	}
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

// multiply finds the terms, and returns their sum.
func (c *cursor) multiply(values []float64) (sum float64) {
	places, terms := c.places, c.terms
next:
	for x := range terms {
		product := 1.0
		for _, p := range places {
			v := values[p.at+x*p.stride]
			if v == 0 {
				terms[x] = 0
				continue next
			}
			product *= v
		}
		if product < Tiny {
			c.underflow = true
		}
		terms[x] = product
		sum += product
	}
	return sum
}

func (c *cursor) sum(values, message []float64) {
	for i := range message {
		message[i] = c.multiply(values)
		c.advance()
	}
}

func (c *cursor) share(values, shares, message []float64) {
	for _, whole := range message {
		if whole != 0 {
			scale := 1 / c.multiply(values)
			for x, term := range c.terms {
				if term == 0 {
					continue
				}
				part := term * scale * whole
				c.underflow = c.underflow || part < Tiny
				for _, p := range c.places {
					shares[p.at+x*p.stride] += part
				}
			}
		}
		c.advance()
	}
}

// multiplyLogs finds the terms as logarithms, and returns their sum or their maximum.
func (c *cursor) multiplyLogs(values []float64, combine func(a, b float64) float64) float64 {
	sum := math.Inf(-1)
	for x := range c.terms {
		c.terms[x] = 0
		for _, p := range c.places {
			c.terms[x] += values[p.at+x*p.stride]
		}
		sum = combine(sum, c.terms[x])
	}
	return sum
}

func (c *cursor) sumLogs(values, message []float64, combine func(a, b float64) float64) {
	for i := range message {
		message[i] = c.multiplyLogs(values, combine)
		c.advance()
	}
}

func (c *cursor) shareLogs(values, shares, message []float64) {
	for _, whole := range message {
		if !math.IsInf(whole, -1) {
			sum := c.multiplyLogs(values, AddLogs)
			for x, term := range c.terms {
				for _, p := range c.places {
					at := p.at + x*p.stride
					shares[at] = AddLogs(shares[at], term-sum+whole)
				}
			}
		}
		c.advance()
	}
}

// AddLogs returns the logarithm of 2^a + 2^b.
func AddLogs(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp2(b-a))/math.Ln2
}
