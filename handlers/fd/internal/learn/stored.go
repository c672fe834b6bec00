package learn

import (
	"fmt"
	"math"

	"github.com/samber/lo"

	"github.com/ramify/ramify/handlers/bb/backend"
	"github.com/ramify/ramify/handlers/fd/internal/engine"
	"github.com/ramify/ramify/logic"
)

// This file is a stored format. Each number is a word, and signed ones are zigzag-encoded.
//
//	parts:   0, then 0 and a value for each variable: a solution
//	         0, then 1, a list of cubes and a list of nogoods
//	cube:    its bound, a list of atoms that hold, and a list of atoms that do not all hold, or none
//	nogood:  1 and the cost that it assumes is beaten, or 0; its glue; a list of atoms
//	atom:    the variable times 8 plus the operator, its first value, and how far its last is past that
//	list:    its length, and its items

const (
	pointKind, cubesKind = 0, 1
	// mostStoredAtoms caps the nogoods in a checkpoint, or in a cluster's task.
	mostStoredAtoms = 1 << 13
)

type writer []uint64

func (w *writer) number(n int) { *w = append(*w, uint64(n)<<1^uint64(int64(n)>>63)) }
func (w *writer) count(n int)  { *w = append(*w, uint64(n)) }

func (w *writer) atoms(atoms []engine.Atom) {
	w.count(len(atoms))
	for _, a := range atoms {
		w.count(int(a.ID)<<3 | int(a.Op))
		w.number(a.First)
		w.count(a.Last - a.First)
	}
}

// Encode implements backend.Space.
func (m *Model) Encode(parts []backend.Part) []uint64 {
	if p, ok := parts[0].(point); ok {
		w := writer{0, pointKind}
		lo.ForEach(p.values, func(v, _ int) { w.number(v) })
		return w
	}
	w := writer{0, cubesKind, uint64(len(parts))}
	for _, p := range parts {
		w.number(backend.NumberOf[int](p.Bound(), m.direction()))
		w.atoms(p.(cube).atoms)
		w.atoms(p.(cube).unless)
	}
	lemmas := m.exchange.best(mostStoredAtoms)
	w.count(len(lemmas))
	for _, l := range lemmas {
		if w.count(lo.Ternary(l.cutoff == noCutoff, 0, 1)); l.cutoff != noCutoff {
			w.number(backend.NumberOf[int](l.cutoff, m.direction()))
		}
		w.count(int(l.glue))
		w.atoms(l.atoms)
	}
	return w
}

type reader struct {
	words     []uint64
	variables int
	malformed bool
}

func (r *reader) word(most uint64) uint64 {
	if r.malformed = r.malformed || len(r.words) == 0 || r.words[0] > most; r.malformed {
		return 0
	}
	word := r.words[0]
	r.words = r.words[1:]
	return word
}

func (r *reader) length() int { return int(r.word(uint64(len(r.words)))) }

func (r *reader) number() int {
	word := r.word(math.MaxUint64)
	return int(int64(word>>1) ^ -int64(word&1))
}

func (r *reader) value() int {
	v := r.number()
	r.malformed = r.malformed || v < -engine.Limit-1 || v > engine.Limit+1
	return v
}

func (r *reader) atoms() []engine.Atom {
	return lo.Times(r.length(), func(int) engine.Atom {
		head := r.word(uint64(r.variables)<<3 - 1)
		a := engine.Atom{ID: int32(head >> 3), Op: engine.Op(head & 7), First: r.value()}
		a.Last = a.First + int(r.word(lo.Ternary[uint64](a.Op > engine.AtMost, 2*engine.Limit, 0)))
		r.malformed = r.malformed || a.Op == engine.Never || a.Op > engine.Outside
		return a
	})
}

// Decode also hands the stored nogoods to the model's workers.
func (m *Model) Decode(words []uint64) (parts []backend.Part, _ error) {
	r := &reader{words: words, variables: m.Learning.Variables()}
	var lemmas []lemma
	if r.word(0); r.word(cubesKind) == pointKind {
		values := lo.Times(m.Original.Variables(), func(int) int { return r.value() })
		parts = append(parts, point{values, m.costOf(values)})
	} else {
		for range r.length() {
			bound := backend.CostOf(r.number(), m.direction())
			parts = append(parts, cube{r.atoms(), r.atoms(), bound})
		}
		lemmas = lo.Times(r.length(), func(int) lemma {
			l := lemma{cutoff: noCutoff}
			if r.word(1) == 1 {
				l.cutoff = backend.CostOf(r.number(), m.direction())
			}
			l.glue, l.atoms = int32(r.word(math.MaxInt32)), r.atoms()
			return l
		})
	}
	if r.malformed || len(r.words) > 0 || len(parts) == 0 {
		return nil, fmt.Errorf("%w: it is not a part of this fd.Problem", logic.ErrReplay)
	}
	m.exchange.addNew(lemmas)
	return parts, nil
}
