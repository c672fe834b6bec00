package junction

import (
	"encoding/binary"
	"slices"
)

// A Tape is small plans written out product by product, for sums that are taken
// again and again. It keeps once each bucket that several plans have, and spends
// memory to save a cursor's work.
//
// It does not rescale, so it is for plans whose messages are at most 1, as in a
// Bayesian network. A product that underflows then cannot show in a sum that is Sure.
type Tape struct {
	entries int // of the factors; the messages follow
	room    int
	runs    []run
	known   map[string]int // where the message of each bucket is

	places         []int32 // for each run and each of its inputs, the entry in each product
	products       []float64
	values, shares []float64
}

// Sure is the least sum on a Tape that is sure to have kept its precision.
const Sure = 0x1p-500

// A run is a bucket, written out.
type run struct {
	message        span
	values, inputs int
	place, product int // its first
}

// NewTape returns a tape for factors with so many entries, on which the products
// may have room factors in all.
func NewTape(entries, room int) *Tape {
	return &Tape{entries: entries, room: room, known: map[string]int{}, values: make([]float64, entries), shares: make([]float64, entries)}
}

// Add returns the place of p's sum. It reports false if there is no room, or if p is
// not all one piece.
func (t *Tape) Add(p *Plan) (sum int, ok bool) {
	needed, pieces := 0, 0
	for _, b := range p.buckets {
		if needed += b.message.length * b.values * len(b.inputs); len(b.over) == 0 {
			pieces++
		}
	}
	if pieces != 1 || len(t.places)+needed > t.room {
		return 0, false
	}
	moved := make(map[int]int, len(p.buckets)) // from each message's start in p
	var key []byte
	for _, b := range p.buckets {
		b.inputs = slices.Clone(b.inputs)
		for i, in := range b.inputs {
			if in.isMessage {
				b.inputs[i].start = moved[in.start]
			}
		}
		key = b.appendKey(key[:0])
		if sum, ok = t.known[string(key)]; !ok {
			sum = t.write(&b)
			t.known[string(key)] = sum
		}
		moved[b.message.start] = sum
	}
	return sum, true
}

func (b *bucket) appendKey(key []byte) []byte {
	add := func(numbers ...int) {
		for _, n := range numbers {
			key = binary.AppendVarint(key, int64(n))
		}
	}
	add(b.values, len(b.over), len(b.inputs))
	add(b.over...)
	add(b.carries...)
	for _, in := range b.inputs {
		add(in.start, in.stride)
	}
	return key
}

func (t *Tape) write(b *bucket) (message int) {
	r := run{span{len(t.values), b.message.length}, b.values, len(b.inputs), len(t.places), len(t.products)}
	var c cursor
	c.start(b, 0)
	products := r.message.length * r.values
	t.places = append(t.places, make([]int32, products*r.inputs)...)
	for i := range r.message.length {
		for in, p := range c.places {
			for x := range r.values {
				t.places[r.place+in*products+i*r.values+x] = int32(p.at + x*p.stride)
			}
		}
		c.advance()
	}
	t.runs, t.products = append(t.runs, r), append(t.products, make([]float64, products)...)
	t.values, t.shares = append(t.values, make([]float64, r.message.length)...), append(t.shares, make([]float64, r.message.length)...)
	return r.message.start
}

// Weigh takes every sum, over the factors' entries. These are not logarithms.
func (t *Tape) Weigh(entries []float64) {
	values := t.values
	copy(values, entries[:t.entries])
	clear(t.shares)
	for _, r := range t.runs {
		products := t.products[r.product:][:r.message.length*r.values]
		gather(products, values, t.places[r.place:], r.inputs)
		for i := range r.message.length {
			sum := 0.0
			for _, product := range products[i*r.values:][:r.values] {
				sum += product
			}
			values[r.message.start+i] = sum
		}
	}
}

func gather(products, values []float64, places []int32, inputs int) {
	for i, place := range places[:len(products)] {
		products[i] = values[place]
	}
	for range inputs - 1 {
		places = places[len(products):]
		for i, place := range places[:len(products)] {
			products[i] *= values[place]
		}
	}
}

// Sum returns what Weigh found for the plan whose sum is at a place. If that is at
// least Sure, it is given a share to divide.
func (t *Tape) Sum(at int, share float64) (_ float64, sure bool) {
	if sure = t.values[at] >= Sure; sure {
		t.shares[at] += share
	}
	return t.values[at], sure
}

// Share divides the shares of the sums as [Plan.Sum] does, and adds them to those
// of the factors' entries.
func (t *Tape) Share(entries []float64) {
	for i := len(t.runs) - 1; i >= 0; i-- {
		r := &t.runs[i]
		parts := t.products[r.product:][:r.message.length*r.values]
		for i := range r.message.length {
			scale := 0.0
			if sum := t.values[r.message.start+i]; sum >= Tiny {
				scale = 1 / sum
			}
			whole, row := t.shares[r.message.start+i], parts[i*r.values:][:r.values]
			for x := range row {
				row[x] = row[x] * scale * whole
			}
		}
		scatter(parts, t.shares, t.places[r.place:], r.inputs)
	}
	for i, share := range t.shares[:t.entries] {
		entries[i] += share
	}
}

func scatter(parts, shares []float64, places []int32, inputs int) {
	for ; inputs >= 2; inputs -= 2 {
		first, second := places[:len(parts)], places[len(parts):][:len(parts)]
		for i, part := range parts {
			shares[first[i]] += part
			shares[second[i]] += part
		}
		places = places[2*len(parts):]
	}
	for i, place := range places[:inputs*len(parts)] {
		shares[place] += parts[i]
	}
}
