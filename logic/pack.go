package logic

import (
	"encoding/binary"
	"slices"
)

// PackPaths returns the paths of branches in a form that can be stored, and
// stays valid in later releases. A prefix that several share is written once, so
// the size and the time grow with the tree that they span. The only error is
// [ErrReplay], for a branch that was made from a malformed [Path].
func PackPaths[E comparable](branches []Branch[E]) ([]byte, error) {
	p := packer{numbers: map[*step]uint64{origin: 0}, written: map[link]uint64{}}
	ends := binary.AppendUvarint(nil, uint64(len(branches)))
	for _, b := range branches {
		t, err := b.trail()
		if err != nil {
			return nil, err
		}
		ends = binary.AppendUvarint(binary.AppendUvarint(ends, p.add(t.last)), uint64(len(t.beside)))
		for _, w := range t.beside {
			ends = binary.AppendUvarint(binary.AppendUvarint(ends, uint64(w.depth)), w.until)
		}
		ends = binary.LittleEndian.AppendUint64(ends, t.digest)
	}
	return slices.Concat(binary.AppendUvarint(nil, uint64(len(p.written))), p.steps, ends), nil
}

// A packer numbers steps from 1, and writes each as how far back its parent is,
// and its move. Steps that are alike are one, even if they were made apart.
type packer struct {
	numbers map[*step]uint64
	written map[link]uint64
	steps   []byte
	fresh   []*step // scratch
}

type link struct {
	parent uint64
	move
}

// add writes what is new of the path to s, and returns the number of s.
func (p *packer) add(s *step) uint64 {
	p.fresh = p.fresh[:0]
	number, known := p.numbers[s]
	for ; !known; number, known = p.numbers[s] {
		p.fresh, s = append(p.fresh, s), s.parent
	}
	for _, s := range slices.Backward(p.fresh) {
		l := link{number, s.move}
		if number, known = p.written[l]; !known {
			number = uint64(len(p.written)) + 1
			p.written[l] = number
			p.steps = s.appendTo(binary.AppendUvarint(p.steps, number-l.parent))
		}
		p.numbers[s] = number
	}
	return number
}

// UnpackPaths returns what [NewBranch] would for each path that [PackPaths] was
// given, in the same order. Their prefixes stay shared. Malformed data gives
// [ErrReplay].
func UnpackPaths[E comparable](g Goal, label E, packed []byte) ([]Branch[E], error) {
	r := pathReader{rest: packed}
	steps := r.steps()
	var branches []Branch[E]
	for n := r.number(); n > 0 && !r.failed; n-- {
		branches = append(branches, along(g, label, r.trail(steps)))
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	return branches, nil
}

// A linkedStep can find any step before it in logarithmic time, by way of skip,
// as in Myers's random-access stack.
type linkedStep struct {
	*step
	before, skip *linkedStep
}

func (s *linkedStep) then(mv move) *linkedStep {
	next := &linkedStep{&step{parent: s.step, move: mv, depth: s.depth + 1}, s, s}
	if s.depth-s.skip.depth == s.skip.depth-s.skip.skip.depth {
		next.skip = s.skip.skip
	}
	return next
}

func (s *linkedStep) at(depth int32) *linkedStep {
	for s.depth > depth {
		if s.skip.depth >= depth {
			s = s.skip
		} else {
			s = s.before
		}
	}
	return s
}

func (r *pathReader) steps() []*linkedStep {
	steps := []*linkedStep{{step: origin}}
	steps[0].skip = steps[0]
	for n := r.number(); n > 0 && !r.failed; n-- {
		back, mv := r.number(), r.move()
		if r.require(back > 0 && back <= uint64(len(steps)) && (mv.size == 0 || mv.until == mv.index+1)) {
			steps = append(steps, steps[uint64(len(steps))-back].then(mv))
		}
	}
	return steps
}

func (r *pathReader) trail(steps []*linkedStep) *trail {
	number := r.number()
	if !r.require(number < uint64(len(steps))) {
		return nil
	}
	last := steps[number]
	t := &trail{last: last.step}
	for n := r.number(); n > 0 && !r.failed; n-- {
		depth, until := r.number(), r.number()
		if r.require(depth < uint64(last.depth)) {
			widened := last.at(int32(depth) + 1)
			r.require(widened.index < until && until <= widened.size)
			t.beside = append(t.beside, widening{int32(depth), until})
		}
	}
	t.digest = r.digest()
	return t
}
